import { mkdtemp, rm } from "node:fs/promises";
import { isIPv6 } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { InputError, type RunOptions } from "@hierx/graph";
import { credits, indexStreets, positiveMedian } from "@hierx/map/internal";
import type { ActivitySource, Column, Model } from "@hierx/model";
import { parseDecay } from "@hierx/operator";
import { answerCalls } from "@hierx/parallel/internal";
import { createBackend } from "./backend/backend.js";
import { shareActivities } from "./backend/uploads.js";
import { isLoopback } from "./http/loopback.js";
import { DEFAULT_LIMITS, type Lifecycle, type ServerLimits, type Setup } from "./http/setup.js";
import { shareIds } from "./http/shared-ids.js";

export interface ServerOptions extends RunOptions {
  /** Default `127.0.0.1`. Any address but loopback needs a `token`. */
  host?: string;
  /** Default 8080; 0 for any free port. */
  port?: number;
  /** At least 16 characters. Clients send it as `Authorization: Bearer TOKEN`. */
  token?: string;
  /** The activities on offer. Default: the node table's columns that are never negative. */
  columns?: readonly Column[];
  activity?: ActivitySource;
  /** For requests that give none, and for the page at first. */
  decay?: string;
  /** What the page calls the model. */
  name?: string;
  /** For the activities' source, shown on every map after the network's own credit. */
  credit?: string;
  /** Raster tiles that the page offers as a base map. Default: OpenStreetMap's. */
  baseMap?: { tiles: string; attribution: string };
  limits?: Partial<ServerLimits>;
  /** Hears of the server's own faults, which clients see only as status 500. */
  onError?: (error: Error) => void;
}

export interface Server {
  /** Such as `http://127.0.0.1:8080`. */
  url: string;
  /** The total of each activity on offer, and the part of it that is on the network. */
  activities: { name: string; input: number; assigned: number }[];
  /** About the activities that were placed. */
  warnings: string[];
  /** Resolves after `close`; rejects if the HTTP thread dies. */
  closed: Promise<void>;
  /** Cancels all work and frees the port. The model stays open. */
  close(): Promise<void>;
}

const OPENSTREETMAP = {
  tiles: "https://tile.openstreetmap.org/{z}/{x}/{y}.png",
  attribution: "© OpenStreetMap contributors",
};
const MOST_PAINTERS = 4;

/** Refuses wrong options, so that a caller can hear of them before it builds a model. */
export async function checkServerOptions(options: ServerOptions): Promise<void> {
  const { host = "127.0.0.1", port = 0, token, baseMap, limits = {}, decay } = options;
  if (token === undefined && !isLoopback(host)) {
    throw new InputError(
      `Listening on "${host}" lets other machines in, so it needs a token; give one, or listen on 127.0.0.1.`,
    );
  }
  if (token !== undefined && !/^[\w.~+/=-]{16,}$/.test(token)) {
    throw new InputError("A token must be 16 or more letters, digits or signs among -._~+/=.");
  }
  if (!(Number.isInteger(port) && port >= 0 && port <= 65_535)) {
    throw new InputError(`A port must be a whole number from 0 to 65535, but is ${port}.`);
  }
  const template = /^https?:\/\/[\w.:[\]-]+\/(?=.*\{z\})(?=.*\{x\})(?=.*\{y\})/;
  if (baseMap && !(template.test(baseMap.tiles) && URL.canParse(baseMap.tiles))) {
    throw new InputError(
      `The base map "${baseMap.tiles}" is not a web address with {z}, {x} and {y} in its path.`,
    );
  }
  for (const [name, limit] of Object.entries(limits)) {
    if (limit === undefined || (Number.isSafeInteger(limit) && limit >= 1)) continue;
    throw new InputError(`\`limits.${name}\` must be a whole number from 1, but is ${limit}.`);
  }
  if (decay !== undefined) await parseDecay(decay);
}

/**
 * Serves the HTTP API and the map page for a model, which is built first if need be. The model works on the calling thread and its
 * scheduler; requests are answered by another thread, and tiles are drawn by yet others.
 */
export async function startServer(model: Model, options: ServerOptions = {}): Promise<Server> {
  await checkServerOptions(options);
  const { host = "127.0.0.1", port = 8080, token, activity, onProgress, signal } = options;
  const { network } = model;
  const counts = network.columns.filter(({ values }) => values.every((value) => value >= 0));
  const columns = options.columns ?? (activity ? [] : counts.map(({ name }) => name));
  const placed =
    columns.length > 0 || activity
      ? await model.place({ columns, activity, onProgress, signal })
      : { columns: [], warnings: [] };
  await model.build({ onProgress, signal });
  const streets = network.coordinates && indexStreets(network);
  const { cost } = network.edges;
  const edgeCost = positiveMedian(cost.length, (edge) => cost[edge]) ?? 1;
  const offset = network.costUnit === "seconds" ? 300 : Number((30 * edgeCost).toPrecision(1));
  const { uploadBytes, jobs, cacheBytes } = options.limits ?? {};
  const { entry } = await import("./http/thread.js");
  signal?.throwIfAborted();
  const setup: Setup = {
    host,
    port,
    token,
    streets,
    edgeCost,
    name: options.name ?? "hierx",
    decay: options.decay ?? `power:offset=${offset},exponent=2`,
    baseMap: options.baseMap ?? OPENSTREETMAP,
    limits: {
      uploadBytes: uploadBytes ?? DEFAULT_LIMITS.uploadBytes,
      jobs: jobs ?? DEFAULT_LIMITS.jobs,
      cacheBytes: cacheBytes ?? DEFAULT_LIMITS.cacheBytes,
    },
    painters: Math.min(MOST_PAINTERS, model.scheduler.workers),
    info: model.info(),
    attribution: credits(network, options.credit),
    activities: shareActivities(placed.columns),
    ids: shareIds(network.ids),
    scratch: await mkdtemp(join(tmpdir(), "hierx-server-")),
  };

  const thread = new Worker(new URL(entry), { workerData: { hierxServer: setup }, execArgv: [] });
  const stopCalls = answerCalls(thread, createBackend(model, setup));
  let onListening: (port: number) => void;
  const listening = new Promise<number>((resolve) => {
    onListening = resolve;
  });
  const closed = new Promise<void>((resolve, reject) => {
    thread.on("error", reject);
    thread.on("exit", () => reject(new Error("The server's HTTP thread ended.")));
    thread.on("message", (message: Lifecycle) => {
      if (message.kind === "listening") onListening(message.port);
      else if (message.kind === "cannot-listen") reject(cannotListen(message, setup));
      else if (message.kind === "fault") options.onError?.(message.error);
      else if (message.kind === "stopped") resolve();
    });
  }).finally(async () => {
    await Promise.all([stopCalls(), thread.terminate()]);
    await rm(setup.scratch, { recursive: true, force: true });
  });

  const bound = await Promise.race([listening, closed]);
  return {
    url: `http://${isIPv6(host) ? `[${host}]` : host}:${bound}`,
    warnings: placed.warnings,
    activities: placed.columns.map(({ name, input, assigned }) => ({ name, input, assigned })),
    closed,
    close(): Promise<void> {
      thread.postMessage({ kind: "stop" } satisfies Lifecycle);
      return closed;
    },
  };
}

function cannotListen(cause: { code?: string; message: string }, { host, port }: Setup): Error {
  const why = {
    EADDRINUSE: "the port is in use; choose another, or 0 for any free one",
    EACCES: "permission was denied; choose a port above 1023",
    EADDRNOTAVAIL: "that is not an address of this machine",
    ENOTFOUND: "that name is unknown",
  }[cause.code ?? ""];
  const start = `Cannot listen on ${host}, port ${port}`;
  return why ? new InputError(`${start}: ${why}.`) : new Error(`${start}: ${cause.message}.`);
}
