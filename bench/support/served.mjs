// A `hierx serve` of the benchmark's own on loopback, and the requests that the map page makes.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";

const CLI = fileURLToPath(new URL("../../apps/cli/dist/hierx.js", import.meta.url));
/** The map beside the panel in a window of 1,600 by 900. */
const SCREEN = [1284, 900];
const BROWSER_CONNECTIONS = 6;

export async function withServer(args, use) {
  const child = spawn(process.execPath, [CLI, "serve", ...args, "--port", "0", "--json", "-q"], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  const ended = once(child, "close");
  try {
    let printed = "";
    for await (const text of child.stdout.iterator({ destroyOnReturn: false })) {
      printed += text;
      if (printed.endsWith("\n}\n")) break;
    }
    if (!printed) throw new Error("The server did not start.");
    const api = client(JSON.parse(printed).url);
    await use({ ...api, model: await api.json("model") });
  } finally {
    child.kill("SIGTERM");
    child.stdout.resume();
    await ended;
  }
}

/** Once `signal` is aborted, requests hang up, which cancels their work. */
export function client(url, signal) {
  async function bytes(path, body, type = "application/json") {
    const init = body && { method: "POST", body, headers: { "Content-Type": type } };
    const reply = await fetch(`${url}/v1/${path}`, { ...init, signal });
    const content = Buffer.from(await reply.arrayBuffer());
    if (reply.ok) return content;
    throw Object.assign(new Error(`${path}: ${content}`), { status: reply.status });
  }
  const json = async (...request) => JSON.parse(await bytes(...request));
  const compute = (settings) =>
    json(
      settings.changes ? "scenarios" : "fields",
      JSON.stringify({ ...settings, check: 0, evaluation: "stored" }),
    );
  async function upload(name, values) {
    const reply = await json(`activities?name=${name}`, values, "application/octet-stream");
    return reply.activities[0].id;
  }
  async function paint(field, tiles) {
    const left = [...tiles];
    const connection = async () => {
      while (left.length > 0) await bytes(`fields/${field.id}/tiles/${left.pop()}`);
    };
    await Promise.all(Array.from({ length: BROWSER_CONNECTIONS }, connection));
  }
  return { url, bytes, json, compute, upload, paint };
}

/** The zoom at which the whole network fits the screen. */
export function overviewZoom({ frame: [left, top, right, bottom] }) {
  return Math.round(
    Math.log2(Math.min(SCREEN[0] / (right - left), SCREEN[1] / (bottom - top)) / 512),
  );
}

/** The tiles on a screen that is centred on the network, or on a point of the unit square. */
export function screenOfTiles({ frame }, zoom, ending, centre) {
  const [columns, rows] = [0, 1].map((axis) => {
    const middle = (centre?.[axis] ?? (frame[axis] + frame[axis + 2]) / 2) * 2 ** zoom;
    const reach = SCREEN[axis] / 1024;
    const first = Math.floor(Math.max(middle - reach, frame[axis] * 2 ** zoom));
    const last = Math.floor(Math.min(middle + reach, frame[axis + 2] * 2 ** zoom));
    return Array.from({ length: last - first + 1 }, (_, step) => first + step);
  });
  return columns.flatMap((x) => rows.map((y) => `${zoom}/${x}/${y}${ending}`));
}

export async function milliseconds(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export function report(what, times, limit) {
  const sorted = times.toSorted((a, b) => a - b);
  const [median, worst] = [sorted[sorted.length >> 1], sorted.at(-1)];
  const share = limit ? `, ${(worst / limit).toFixed(2)} of the ${limit} ms allowed` : "";
  const figures = `median ${median.toFixed(0)} ms, worst ${worst.toFixed(0)} ms of ${times.length}`;
  console.log(`  ${what.padEnd(46)}${figures}${share}`);
}
