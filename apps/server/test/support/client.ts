import { request } from "node:http";
import { Ajv2020 } from "ajv/dist/2020.js";
import { expect } from "vitest";

/** With node:http, since fetch does not let a caller set Host or Origin. */
export function send(
  url,
  { method = "GET", headers = {}, body = undefined, signal = undefined } = {},
) {
  return new Promise((resolve, reject) => {
    const outgoing = request(url, { method, headers, signal, agent: false }, async (incoming) => {
      const bytes = Buffer.concat(await incoming.toArray());
      const isJson = incoming.headers["content-type"] === "application/json" && bytes.length > 0;
      const { statusCode: status, headers } = incoming;
      resolve({ status, headers, bytes, json: isJson ? JSON.parse(String(bytes)) : undefined });
    });
    outgoing.on("error", reject);
    // A list of pieces goes out chunked, with no stated length.
    for (const piece of Array.isArray(body) ? body : []) outgoing.write(piece);
    outgoing.end(Array.isArray(body) ? undefined : body);
  });
}

/** A client that holds every reply to the server's own OpenAPI document. */
export async function connect(url) {
  const document = (await send(`${url}/v1/openapi.json`)).json;
  const ajv = new Ajv2020({ strict: false }).addSchema(document, "api");
  const templates = Object.keys(document.paths).sort((a, b) => a.endsWith("}") - b.endsWith("}"));
  const used = new Set();

  async function call(path, options = {}) {
    const reply = await send(`${url}/v1/${path}`, options);
    const template = templates.find((each) =>
      new RegExp(`^${each.replace(/\{\w+\}/g, "[^/]+")}$`).test(`/v1/${path.split("?")[0]}`),
    );
    const operation = document.paths[template][(options.method ?? "GET").toLowerCase()];
    const declared = operation.responses[reply.status];
    expect(declared, `${reply.status} from ${path}: ${reply.bytes.subarray(0, 300)}`).toBeDefined();
    if (reply.status < 300) used.add(operation.operationId);
    if (reply.status === 204) return reply;
    const { schema } = declared.content[reply.headers["content-type"].split(";")[0]];
    if (schema) expect(ajv.validate(`api${schema.$ref}`, reply.json), ajv.errorsText()).toBe(true);
    return reply;
  }

  const upload = (query, type, body) =>
    call(`activities?${query}`, { method: "POST", headers: { "Content-Type": type }, body });
  const post = (path, json, options = {}) =>
    call(path, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: typeof json === "string" ? json : JSON.stringify(json),
      ...options,
    });
  async function values(field) {
    const { bytes } = await call(`fields/${field.id}/values.bin`);
    return new Float64Array(new Uint8Array(bytes).buffer);
  }
  return { document, used, call, post, upload, values };
}

/** The largest difference, as a share of the largest expected value. */
export function difference(actual, expected) {
  expect(actual.length).toBe(expected.length);
  const largest = (list) => list.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return largest(Array.from(actual, (value, at) => value - expected[at])) / largest(expected);
}
