import type { Graph } from "@hierx/graph";
import type { Hierarchy, HierarchySummary } from "@hierx/hierarchy";
import type { CostSource } from "@hierx/hierarchy/internal";
import type { Network, ReadOptions } from "@hierx/io";
import type { Direction, Settings } from "../settings.js";

export type ByDirection<Value> = Partial<Record<Direction, Value>>;

/** Part of an open file. Its sections are read, and checked, when it is first asked for. */
export interface Unread<Value> {
  read(options: ReadOptions): Promise<Value>;
  readNow(): Value;
}

export type CostsSummary = Pick<HierarchySummary, "entries" | "nodesExplored" | "bytes" | "layers">;

/** What an open model can still get from its file. */
export interface ModelFile {
  path: string;
  graphs: ByDirection<Unread<Graph>>;
  sources: ByDirection<Unread<CostSource>>;
  hierarchies: ByDirection<Unread<Hierarchy> & { summary: CostsSummary }>;
  /** Checks all that has not been read. */
  verify(options: ReadOptions): Promise<void>;
  close(): void;
}

/** Everything of a model that is saved. */
export interface Contents {
  network: Network;
  /** The built-in or named travel profile, when one was asked for. */
  profile?: string;
  settings: Settings;
  /** Stored costs in memory that serve any activity. An undirected network has only `from`. */
  hierarchies: ByDirection<Hierarchy>;
  /** Of an opened model. */
  file?: ModelFile;
}
