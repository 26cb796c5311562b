import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createConnection } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { buildModel, InputError } from "@hierx/model";
import { checkServerOptions, startServer } from "@hierx/server";
import { afterAll, beforeEach, describe, expect, test } from "vitest";
import { networkOf, temporaryFolder } from "../../../packages/map/test/support/networks.js";
import { Cache } from "../src/http/bounded.js";
import { connect, send } from "./support/client.js";

const folder = temporaryFolder();
const network = networkOf({ x: [10, 10.001, 10.002], y: [50, 50, 50], from: [0, 1], to: [1, 2] });
network.columns = [{ name: "jobs", values: Float64Array.of(1, 2, 3) }];
const faults = [];
let beforeAccess = null;
let requestCount = 0;

/** A request that no cache can answer. */
const fresh = () => ({ activity: "jobs", check: 0, decay: `step:cutoff=${++requestCount}` });

const model = await buildModel(network, { workers: 1 });
const access = model.access.bind(model);
model.access = async (options) => {
  await beforeAccess?.(options);
  return access(options);
};
const limits = { uploadBytes: 1000, jobs: 3, cacheBytes: 100 };
const server = await startServer(model, {
  port: 0,
  limits,
  onError: (error) => faults.push(error),
});
const api = await connect(server.url);

beforeEach(() => {
  beforeAccess = null;
});
afterAll(async () => {
  await server.close();
  await model.close();
});

/** Makes the model's next call wait until it is cancelled. Resolves once that call has begun. */
function holdNextCall() {
  return new Promise((begun) => {
    beforeAccess = async ({ signal, onProgress }) => {
      beforeAccess = null;
      onProgress({ stage: "Holding", done: 1, total: 4 });
      const cancelled = once(signal, "abort");
      begun({ cancelled });
      await cancelled;
    };
  });
}

describe("who may ask", () => {
  test.each([
    [{ Host: "localhost:1234" }, 200],
    [{ Host: "[::1]:1234", Origin: "http://[::1]:1234" }, 200],
    [{ "Sec-Fetch-Site": "same-origin" }, 200],
    [{ Host: "other.example" }, 403],
    [{ Host: "localhost.other.example" }, 403],
    [{ Host: "127.0.0.1.other.example" }, 403],
    [{ Origin: "http://other.example" }, 403],
    [{ Origin: "http://127.0.0.1:1" }, 403],
    [{ Origin: "null" }, 403],
    [{ "Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "image" }, 403],
  ])("the headers %j get %i, on the API and the page", async (headers, status) => {
    expect((await api.call("model", { headers })).status).toBe(status);
    expect((await send(`${server.url}/`, { headers })).status).toBe(status);
  });

  test("the default address is loopback, and any other needs a token", async () => {
    expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
    for (const host of ["0.0.0.0", "::", "", "example"]) {
      await expect(checkServerOptions({ host })).rejects.toThrow(/needs a token/);
    }
    await expect(checkServerOptions({ token: "short" })).rejects.toThrow(/16 or more/);
  });

  test("with a token, only the page's code, the document and the health check are open", async () => {
    const token = "sixteen-letters-long";
    const guarded = await startServer(model, { port: 0, token });
    const { call, document } = await connect(guarded.url);
    for (const [path, methods] of Object.entries(document.paths)) {
      for (const method of Object.keys(methods)) {
        const { status } = await call(path.slice(4).replace(/\{\w+\}/g, "0"), { method });
        expect(status, path).toBe(/health|openapi/.test(path) ? 200 : 401);
      }
    }
    const statusWith = async (headers) => (await call("model", { headers })).status;
    const Authorization = `Bearer ${token}`;
    expect(await statusWith({ Authorization: `${Authorization}x` })).toBe(401);
    expect(await statusWith({ Authorization, Host: "maps.example" })).toBe(200);
    expect(await statusWith({ Authorization, Origin: "http://other.example" })).toBe(403);
    await guarded.close();
  });

  test("a port in use is refused in a sentence", async () => {
    const error = await startServer(model, { port: Number(new URL(server.url).port) }).catch(
      (e) => e,
    );
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(/port is in use/);
  });
});

describe("bad requests", () => {
  test.each([
    ["{", /not JSON/],
    ["[]", /The body is not valid/],
    [{}, /"activity"/],
    [{ activity: "nope" }, /no activity "nope"; use "jobs"/],
    [{ activity: "jobs", decai: "step:cutoff=1" }, /decai/],
    [{ activity: "jobs", decay: "c => 1 / c" }, /unknown/],
    [{ activity: "jobs", decay: "power:exponent=2" }, /infinite at cost 0/],
    [{ activity: "jobs", decay: { name: "table", costs: [1], weights: [] } }, /table/],
    [{ activity: "jobs", check: 1e9 }, /"check"/],
    [{ activity: "jobs", measure: "2sfca" }, /demand/],
  ])("the body %j gets 400 and the reason", async (body, message) => {
    const { status, json } = await api.post("fields", body);
    expect([status, json.error.message]).toEqual([400, expect.stringMatching(message)]);
  });

  test("no request can have a file read, though the file is there", async () => {
    const file = join(folder, "table.csv");
    writeFileSync(file, "cost,weight,action,from,to,id,jobs\n0,1,close,1000,1001,1000,1\n");
    const replies = [
      await api.post("fields", { activity: "jobs", decay: `table:file=${file}` }),
      await api.call(`decay?spec=${encodeURIComponent(`table:file=${file}`)}`),
      await api.post("fields", { activity: file }),
      await api.post("fields", { activity: { file } }),
      await api.post("fields", { activity: "jobs", origins: { file } }),
      await api.post("scenarios", { activity: "jobs", changes: file }),
      ...(await Promise.all(
        ["file", "areas", "crs"].map((name) =>
          api.upload(`${name}=${encodeURIComponent(file)}`, "text/csv", "id,jobs\n1000,1\n"),
        ),
      )),
    ];
    expect(replies.map(({ status }) => status)).toEqual(replies.map(() => 400));
  });

  test.each([
    "tiles/1/2/0.png",
    "tiles/23/0/0.mvt",
    "tiles/a/0/0.png",
    "point?x=&y=1",
    "point?x=1&y=91",
    "values.exe",
  ])("%s gets 400", async (path) => {
    const { id } = (await api.post("fields", fresh())).json;
    expect((await api.call(`fields/${id}/${path}`)).status).toBe(400);
  });

  test("a wrong path, method or type is told apart", async () => {
    expect((await send(`${server.url}/v1/nothing`)).json.error.code).toBe("not_found");
    expect((await api.call("jobs/nothing")).status).toBe(404);
    expect(await send(`${server.url}/v1/fields`)).toMatchObject({
      status: 405,
      headers: { allow: "POST" },
    });
    expect(
      (await api.post("fields", {}, { headers: { "Content-Type": "text/plain" } })).status,
    ).toBe(415);
  });

  test("a body over the limit gets 413, with or without a stated length", async () => {
    const replies = [
      await api.upload("", "text/csv", "x".repeat(1001)),
      await api.upload("", "text/csv", ["x".repeat(600), "x".repeat(600)]),
      await api.post("fields", " ".repeat(2 ** 20 + 1)),
      await api.upload("", "text/csv", Buffer.alloc(2 ** 24)),
    ];
    for (const { status, json } of replies) {
      expect([status, json.error.message]).toEqual([413, expect.stringMatching(/limit of 1,0/)]);
    }
  });

  test("a client that sends all before it reads, as Python's does, still gets its refusal", async () => {
    const { hostname, port, host } = new URL(server.url);
    const socket = createConnection(Number(port), hostname).pause();
    const head = [
      "POST /v1/activities HTTP/1.1",
      `Host: ${host}`,
      "Connection: close",
      "Content-Type: text/csv",
      `Content-Length: ${2 ** 26}`,
    ];
    socket.on("error", () => {}).write(`${head.join("\r\n")}\r\n\r\n`);
    expect(await new Promise((sent) => socket.write(Buffer.alloc(2 ** 26), sent))).toBeFalsy();
    expect(String(Buffer.concat(await socket.toArray()))).toMatch(/^HTTP\/1.1 413 .*limit of/s);
  });

  test("a fault of the server's goes to its log and not to the client", async () => {
    beforeAccess = () => Promise.reject(new Error("secret"));
    const { status, bytes } = await send(`${server.url}/v1/fields`, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(fresh()),
    });
    expect([status, String(bytes)]).toEqual([500, expect.not.stringContaining("secret")]);
    await expect.poll(() => faults.map(({ message }) => message)).toEqual(["secret"]);
  });
});

describe("long work", () => {
  test("health and tiles are answered while the model's thread is blocked", async () => {
    const { id } = (await api.post("fields", fresh())).json;
    let statuses = "";
    beforeAccess = () => {
      const script =
        "for (const url of process.argv.slice(1)) console.log((await fetch(url)).status)";
      const urls = ["health", `fields/${id}/tiles/0/0/0.png`].map(
        (path) => `${server.url}/v1/${path}`,
      );
      const args = ["--input-type=module", "-e", script, ...urls];
      statuses = String(execFileSync(process.execPath, args, { timeout: 60_000 }));
    };
    await api.post("fields", fresh());
    expect(statuses.match(/200/g)).toHaveLength(2);
  });

  test("jobs report progress, fill the queue, and are cancelled one by one", async () => {
    const held = holdNextCall();
    const start = async (body) => (await api.post("fields?async=true", body)).json;
    const shared = fresh();
    const [running, twin, waiting] = [
      await start(shared),
      await start(shared),
      await start(fresh()),
    ];
    const { cancelled } = await held;
    await expect
      .poll(async () => (await api.call(`jobs/${running.id}`)).json)
      .toMatchObject({ status: "running", progress: { stage: "Holding", done: 1, total: 4 } });
    const full = await api.post("fields", fresh());
    expect(full).toMatchObject({ status: 429, headers: { "retry-after": "1" } });
    expect(full.json.error.message).toMatch(/3 jobs/);

    const cancel = async ({ id }) =>
      (await api.call(`jobs/${id}`, { method: "DELETE" })).json.status;
    expect(await cancel(waiting)).toBe("cancelled");
    expect((await start(fresh())).status).toBe("queued");
    expect(await cancel(running)).toBe("cancelled");
    await cancelled;
    expect((await api.call(`jobs/${twin.id}?wait=60`)).json.status).toBe("done");
    await expect.poll(async () => (await api.call("health")).json.jobs).toBe(0);
  });

  test("a client that pauses for longer than Node's default keeps its connection", async () => {
    const { hostname, port, host } = new URL(server.url);
    const socket = createConnection(Number(port), hostname).pause();
    const ask = (connection) =>
      socket.write(`GET /v1/health HTTP/1.1\r\nHost: ${host}\r\nConnection: ${connection}\r\n\r\n`);
    ask("keep-alive");
    await sleep(7000);
    ask("close");
    expect(String(Buffer.concat(await socket.toArray())).match(/HTTP\/1.1 200/g)).toHaveLength(2);
  });

  test("hanging up cancels a request", async () => {
    const held = holdNextCall();
    const controller = new AbortController();
    const reply = api.post("fields", fresh(), { signal: controller.signal });
    const { cancelled } = await held;
    controller.abort();
    await expect(reply).rejects.toThrow(/abort/);
    await cancelled;
    expect((await api.post("fields", fresh())).status).toBe(200);
  });

  test("closing cancels the work, tells its client and frees the port", async () => {
    const other = await startServer(model, { port: 0 });
    const held = holdNextCall();
    const reply = (await connect(other.url)).post("fields", fresh());
    await held;
    await other.close();
    expect((await reply).status).toBe(503);
    await (await startServer(model, { port: Number(new URL(other.url).port) })).close();
  });
});

describe("caches", () => {
  test("a field that was dropped says so, and comes back under the same id", async () => {
    const first = fresh();
    const { id } = (await api.post("fields", first)).json;
    for (let more = 0; more < 4; more++) await api.post("fields", fresh());
    expect((await api.call("health")).json.fields).toBe(3);
    expect((await api.call(`fields/${id}`)).json.error.message).toMatch(/compute it again/);
    expect((await api.post("fields", first)).json.id).toBe(id);
  });

  test("the entry used longest ago goes first, by count or by bytes", () => {
    const cache = new Cache({ entries: 3, bytes: 10 });
    const kept = () => [..."abcde"].filter((key) => cache.get(key)).join("");
    for (const key of "abc") cache.set(key, true, 1);
    cache.get("a");
    cache.set("d", true, 1);
    expect(kept()).toBe("acd");
    cache.set("e", true, 99);
    expect(kept()).toBe("e");
  });
});
