import type { IncomingMessage, RequestListener, ServerResponse } from "node:http";
import * as z from "zod";
import type { Pages } from "../assets/load.js";
import { HttpError, quoted, toHttpError } from "./errors.js";
import { checkSender, checkToken } from "./guard.js";
import { openApiDocument } from "./openapi.js";
import { type Reply, type Route, route } from "./route.js";
import { activityRoutes } from "./routes/activities.js";
import { computeRoutes } from "./routes/compute.js";
import { mapRoutes } from "./routes/map.js";
import { modelRoutes } from "./routes/model.js";
import { resultRoutes } from "./routes/results.js";
import type { State } from "./state.js";
import { readJson, sendReply, validate } from "./transfer.js";

const ROUTES: Route[] = [
  ...modelRoutes,
  ...activityRoutes,
  ...computeRoutes,
  ...resultRoutes,
  ...mapRoutes,
  route({
    name: "describeApi",
    method: "get",
    path: "/v1/openapi.json",
    summary: "Gives this document.",
    open: true,
    replies: { 200: ["OpenAPI 3.1.", ["application/json"]] },
    handle: () => ({ json: openApiDocument(ROUTES) }),
  }),
];

const NO_INPUT = z.strictObject({});
const SCRIPT = "text/javascript; charset=utf-8";
const FILES: Record<string, [keyof Pages, string]> = {
  "/": ["page", "text/html; charset=utf-8"],
  "/page.css": ["style", "text/css; charset=utf-8"],
  "/page.js": ["live", SCRIPT],
  "/maplibre.js": ["maplibre", SCRIPT],
  "/maplibre-worker.js": ["worker", SCRIPT],
};

const PATTERNS = ROUTES.map(({ path }) => {
  const pattern = path.replaceAll(".", "\\.").replace(/\{(\w+)\}/g, "(?<$1>[^/]+)");
  return new RegExp(`^${pattern}$`);
});

function findRoute(method: string, path: string): { found: Route; parameters?: object } {
  const here = ROUTES.flatMap((found, index) => {
    const match = PATTERNS[index].exec(path);
    return match ? [{ found, parameters: match.groups }] : [];
  });
  const match = here.find(({ found }) => found.method.toUpperCase() === method);
  if (match) return match;
  if (here.length === 0) {
    throw new HttpError(404, `There is nothing at ${quoted(path)}; see /v1/openapi.json.`);
  }
  const Allow = [...new Set(here.map(({ found }) => found.method.toUpperCase()))].join(", ");
  throw new HttpError(405, `${quoted(path)} takes ${Allow}, not ${method}.`, { Allow });
}

function readQuery(query: URLSearchParams, { input }: Route): object {
  const entries = [...new Set(query.keys())].map((name) => {
    const values = query.getAll(name);
    const schema = input?.shape[name];
    const isList = schema instanceof z.ZodOptional && schema.unwrap() instanceof z.ZodArray;
    return [name, isList || values.length > 1 ? values : values[0]];
  });
  return Object.fromEntries(entries);
}

export function createApp(state: State, pages: Pages): RequestListener {
  const { token, baseMap } = state.setup;
  const baseMapOrigin = new URL(baseMap.tiles).origin;
  const headers = {
    "Content-Security-Policy": `default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data: blob: ${baseMapOrigin}; connect-src 'self' ${baseMapOrigin}; base-uri 'none'; form-action 'none'; frame-ancestors 'none'`,
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "strict-origin",
    "Cache-Control": "no-store",
  };

  async function answer(
    incoming: IncomingMessage,
    outgoing: ServerResponse,
    signal: AbortSignal,
  ): Promise<Reply | undefined> {
    checkSender(incoming, token);
    const [path, ...query] = (incoming.url ?? "").split("?");
    const method = incoming.method === "HEAD" ? "GET" : String(incoming.method);
    if (method === "GET" && Object.hasOwn(FILES, path)) {
      const [name, type] = FILES[path];
      return { body: pages[name], headers: { "Content-Type": type } };
    }
    const { found, parameters } = findRoute(method, path);
    if (!found.open) checkToken(incoming, token);
    const given = { ...readQuery(new URLSearchParams(query.join("?")), found), ...parameters };
    const input = validate(found.input ?? NO_INPUT, given, "URL");
    const body = found.body && validate(found.body, await readJson(incoming), "body");
    const send = (reply: Reply): Promise<undefined> => sendReply(outgoing, reply);
    return found.handle({ state, incoming, input, body, signal, send });
  }

  return async (incoming, outgoing) => {
    const gone = new AbortController();
    outgoing.on("close", () => outgoing.writableFinished || gone.abort());
    for (const [name, value] of Object.entries(headers)) outgoing.setHeader(name, value);
    const reply = await answer(incoming, outgoing, gone.signal).catch((thrown) => {
      if (gone.signal.aborted || incoming.socket.destroyed) return undefined;
      const { status, headers, body } = toHttpError(thrown, state.report);
      return { status, headers, json: { error: body } };
    });
    if (reply && !outgoing.headersSent) await sendReply(outgoing, reply);
  };
}
