import type { Streets } from "@hierx/map/internal";
import type { ModelInfo } from "@hierx/model";
import type { Activity } from "../backend/types.js";
import type { SharedIds } from "./shared-ids.js";

export interface ServerLimits {
  /** Of an uploaded activity. Default 128 MiB. */
  uploadBytes: number;
  /** Fields and scenarios that are waiting or running. Default 64. */
  jobs: number;
  /** Of computed fields, and a quarter of it for uploaded activities. Default 1 GiB. */
  cacheBytes: number;
}

export const DEFAULT_LIMITS: ServerLimits = {
  uploadBytes: 128 * 2 ** 20,
  jobs: 64,
  cacheBytes: 2 ** 30,
};

export const FIXED_LIMITS = {
  jsonBytes: 2 ** 20,
  connections: 1024,
  fields: 128,
  activities: 256,
  finishedJobs: 1024,
  uploadsAtOnce: 4,
  downloadsAtOnce: 8,
  choresAtOnce: 1024,
  tiles: 8192,
  tileBytes: 64 * 2 ** 20,
  /** Node's 5 s would close connections under clients that only pause to compute or to wait. */
  idleMs: 120_000,
  /** A client that reads nothing of a download for this long loses it. */
  stalledMs: 60_000,
  /** What is left of a refused body is read and dropped for this long. */
  refusedBodyMs: 30_000,
};

/** All that the HTTP thread starts with. */
export interface Setup {
  host: string;
  port: number;
  token?: string;
  baseMap: { tiles: string; attribution: string };
  limits: ServerLimits;
  painters: number;
  /** A folder of the server's own, for uploads and downloads on their way. */
  scratch: string;
  name: string;
  info: ModelInfo;
  attribution?: string;
  /** The median cost of an edge. */
  edgeCost: number;
  /** For a request that gives none. */
  decay: string;
  activities: Activity[];
  ids: SharedIds;
  streets?: Streets;
}

/** Between the HTTP thread and its owner, beside the calls on the backend. */
export type Lifecycle =
  | { kind: "listening"; port: number }
  | { kind: "cannot-listen"; code?: string; message: string }
  | { kind: "fault"; error: Error }
  | { kind: "stop" }
  | { kind: "stopped" };
