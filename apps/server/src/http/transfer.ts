import type { IncomingMessage, ServerResponse } from "node:http";
import { finished, pipeline } from "node:stream/promises";
import type * as z from "zod";
import { HttpError, quoted } from "./errors.js";
import type { Reply } from "./route.js";
import { FIXED_LIMITS } from "./setup.js";

/** The body's media type, which must be one of `accepted`. */
export function mediaType({ headers }: IncomingMessage, accepted: readonly string[]): string {
  const type = (headers["content-type"] ?? "").split(";")[0].trim().toLowerCase();
  if (!accepted.includes(type)) {
    throw new HttpError(415, `The Content-Type is ${quoted(type)}; send ${accepted.join(" or ")}.`);
  }
  if ((headers["content-encoding"] ?? "identity") !== "identity") {
    throw new HttpError(415, "The body has a Content-Encoding; send it uncompressed.");
  }
  return type;
}

/** The body, piece by piece. It is counted as it comes, since a stated length may be absent. */
export async function* bodyChunks(incoming: IncomingMessage, most: number): AsyncGenerator<Buffer> {
  const check = (bytes: number): void => {
    if (!(bytes > most)) return;
    const limit = most.toLocaleString("en");
    throw new HttpError(413, `The body is over the limit of ${limit} bytes; send less.`);
  };
  check(Number(incoming.headers["content-length"]));
  let bytes = 0;
  // Left open on a refusal, or the client would see a reset and not the reason.
  for await (const chunk of incoming.iterator({ destroyOnReturn: false })) {
    bytes += chunk.length;
    check(bytes);
    yield chunk;
  }
}

export async function readJson(incoming: IncomingMessage): Promise<unknown> {
  mediaType(incoming, ["application/json"]);
  const chunks: Buffer[] = [];
  for await (const chunk of bodyChunks(incoming, FIXED_LIMITS.jsonBytes)) chunks.push(chunk);
  try {
    return JSON.parse(new TextDecoder().decode(Buffer.concat(chunks)));
  } catch (error) {
    throw new HttpError(400, `The body is not JSON (${(error as Error).message}).`);
  }
}

export function validate<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  where: string,
): z.output<Schema> {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  const part = path.length > 0 ? `${quoted(path.join("."))} in the ${where}` : `The ${where}`;
  const reason = message.replace(/^Invalid input: /, "").slice(0, 200);
  throw new HttpError(400, `${part} is not valid (${reason}); see /v1/openapi.json.`);
}

/**
 * Ending a reply may close the connection, and a client that is still sending a refused body would
 * see a reset and not the reason. So the reply goes out whole, and ends once the rest is dropped.
 */
async function endAfterRequest(outgoing: ServerResponse, body: string): Promise<void> {
  outgoing.setHeader("Content-Length", Buffer.byteLength(body));
  outgoing.write(body);
  const signal = AbortSignal.timeout(FIXED_LIMITS.refusedBodyMs);
  await finished(outgoing.req.resume(), { signal }).then(
    () => outgoing.end(),
    () => outgoing.destroy(),
  );
}

/** Sends at the client's pace, and returns when all is sent or the client has gone. */
export async function sendReply(outgoing: ServerResponse, reply: Reply): Promise<undefined> {
  const {
    status = 200,
    json,
    body = json === undefined ? undefined : JSON.stringify(json),
  } = reply;
  outgoing.statusCode = status;
  if (json !== undefined) outgoing.setHeader("Content-Type", "application/json");
  for (const [name, value] of Object.entries(reply.headers ?? {})) outgoing.setHeader(name, value);
  outgoing.setTimeout(FIXED_LIMITS.stalledMs, () => outgoing.destroy());
  if (typeof body === "string" && !outgoing.req.complete) {
    await endAfterRequest(outgoing, body);
  } else if (body === undefined || typeof body === "string" || body instanceof Uint8Array) {
    outgoing.end(body);
  } else {
    // After the headers a failure can only be told by cutting the connection, as pipeline does.
    await pipeline(body, outgoing).catch(() => {});
  }
}
