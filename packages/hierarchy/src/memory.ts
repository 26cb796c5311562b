import { type Graph, InputError } from "@hierx/graph";
import type { Settings } from "./settings.js";

// Everything but the stored costs and their weights, from peak memory on road networks.
const BYTES_PER_NODE = 330;
const BYTES_PER_ARC = 50;
const BYTES_PER_NODE_AND_WORKER = 70;

const size = (bytes: number): string =>
  bytes < 1e9 ? `${Math.ceil(bytes / 1e6)} MB` : `${(bytes / 1e9).toFixed(1)} GB`;

/** Bytes for one column of a block: costs and column index, and the same again in an operator. */
export const columnBytes = (compact: boolean): number => 2 * (compact ? 18 : 34);

/**
 * Refuses a build that will not fit. `advice` gets the bytes that there is room for in place of
 * `storedBytes`, and names a setting that needs no more.
 */
export async function checkMemory(
  graph: Graph,
  { maxMemory = Infinity, scheduler, pinnedNodes }: Settings,
  {
    storedBytes,
    advice,
  }: { storedBytes: number; advice?(room: number): Promise<string | undefined> },
): Promise<void> {
  const pinBytes = 8 * pinnedNodes.length * graph.nodeCount * (graph.directed ? 2 : 1);
  const fixed =
    graph.nodeCount * (BYTES_PER_NODE + BYTES_PER_NODE_AND_WORKER * scheduler.workers) +
    graph.head.length * BYTES_PER_ARC +
    pinBytes;
  const needed = fixed + storedBytes;
  if (needed <= maxMemory) return;
  const setting = fixed < maxMemory ? await advice?.(maxMemory - fixed) : undefined;
  const remedy = setting
    ? `${setting} would fit`
    : pinBytes > needed / 3
      ? 'pin fewer nodes, or use `method: "exact"`'
      : 'clip the network, or use `method: "exact"`, which stores no costs';
  throw new InputError(
    `This build needs ${storedBytes > 0 ? "about" : "more than"} ${size(needed)} of memory and the limit (\`maxMemory\`) is ${size(maxMemory)}: ${remedy}.`,
  );
}
