import { type RunOptions, sharedArray } from "@hierx/graph";
import type { Session } from "@hierx/parallel";
import { rootsOf } from "../groups/tree.js";
import { zonesPerTask } from "../store/blocks.js";
import { type AdaptiveCosts, type Chunk, LANES, type Ratios } from "../store/costs.js";
import { calibrate, TRIALS_PER_LEVEL } from "./calibrate.js";
import type { Stored, StoreTask } from "./job.js";
import { cellOffsetsOf, Detours } from "./offsets.js";
import { cellRange, type Pending, type Trees } from "./pairs.js";
import { zonesIn } from "./split.js";

/** The roots of the origin tree, in blocks, each facing the destinations on its islands. */
export function topBlocks({ origins, destinations }: Trees, island: Int32Array): Pending[] {
  const facing = new Map<number, number[]>();
  for (const root of rootsOf(destinations)) {
    const key = island[destinations.node[root]];
    if (!facing.get(key)?.push(root)) facing.set(key, [root]);
  }
  const islandOf = (root: number): number => island[origins.node[root]];
  const roots = rootsOf(origins).sort((a, b) => islandOf(a) - islandOf(b));
  const groups: number[][] = [];
  for (const root of roots) {
    const last = groups.at(-1);
    // A large root stands alone, or small ones would be dragged through all of its levels.
    const fits = last && last.length < LANES && zonesIn(origins, [...last, root]) <= LANES * LANES;
    if (fits) last.push(root);
    else groups.push([root]);
  }
  const lists = new Map<string, Uint32Array>();
  return groups.map((cells) => {
    const islands = [...new Set(cells.map(islandOf))];
    const key = islands.join();
    const open =
      lists.get(key) ?? Uint32Array.from(islands.flatMap((one) => facing.get(one) ?? []));
    lists.set(key, open);
    return { cells, parents: cells.map(() => -1), open, probes: [], bound: Infinity };
  });
}

function joined<T extends Int32Array | Uint32Array | Float32Array>(
  Type: { new (buffer: ArrayBuffer): T; BYTES_PER_ELEMENT: number },
  parts: T[],
): T {
  const whole = sharedArray(
    Type,
    parts.reduce((sum, part) => sum + part.length, 0),
  );
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

interface Descended
  extends Pick<
    AdaptiveCosts,
    "rows" | "chunks" | "reach" | "rowOffsets" | "cellOffsets" | "entries"
  > {
  nodesExplored: number;
}

/** Runs the blocks in waves: large ones by themselves, then the subtrees that fit one task each. */
export async function descend(
  session: Session<StoreTask, Stored>,
  { origins, destinations }: Trees,
  options: RunOptions & { top: Pending[]; ratios: Ratios; compact: boolean },
): Promise<Descended> {
  const { top, ratios, compact, signal, onProgress } = options;
  const zonesOfTask = (blocks: Pending[]): number =>
    blocks.reduce((sum, { cells }) => sum + zonesIn(origins, cells), 0);
  const total = zonesOfTask(top);
  const limit = zonesPerTask(total);
  const detours = new Detours(destinations.end.length);
  const trials = new Detours(destinations.end.length);
  const common = { ratios, compact, trialsPerZone: TRIALS_PER_LEVEL / total };
  const parts: Stored[] = [];
  const chunks: Chunk[] = [];
  let rowCount = 0;
  let done = 0;

  for (let pending = top; pending.length > 0; ) {
    const tasks: StoreTask[] = [];
    const isLarge = ({ cells }: Pending): boolean => zonesIn(origins, cells) > limit;
    const large = pending.filter(isLarge);
    // Small blocks wait for the last wave, which then has enough tasks to keep every worker busy.
    const waiting = large.length > 0 ? pending.filter((block) => !isLarge(block)) : [];
    for (const block of large) tasks.push({ ...common, blocks: [block], deep: false });
    let room = 0;
    for (const block of large.length > 0 ? [] : pending) {
      const zones = zonesIn(origins, block.cells);
      if (zones > room) {
        tasks.push({ ...common, blocks: [], deep: true });
        room = limit;
      }
      tasks[tasks.length - 1].blocks.push(block);
      room -= zones;
    }
    const results = await session.run(tasks, {
      signal,
      onResult: (_, index) => {
        if (tasks[index].deep) done += zonesOfTask(tasks[index].blocks);
        onProgress?.({ stage: "Storing costs", done, total });
      },
    });
    pending = waiting;
    for (const part of results) {
      const { parent } = part;
      for (let row = 0; row < parent.length; row++) {
        parent[row] = parent[row] >= 0 ? rowCount + parent[row] : -2 - parent[row];
      }
      for (const block of part.below) {
        pending.push({ ...block, parents: block.parents.map((row) => -2 - (rowCount + row)) });
      }
      for (const chunk of part.chunks) {
        chunks.push({ ...chunk, firstBlock: chunk.firstBlock + rowCount / LANES });
      }
      detours.add(part.detours);
      trials.add(part.trials);
      rowCount += parent.length;
      parts.push(part);
    }
    pending.sort((a, b) => a.cells[0] - b.cells[0]);
  }

  const all = <Key extends keyof Stored>(key: Key): Stored[Key][] => parts.map((part) => part[key]);
  const probeStart = joined(Uint32Array, [new Uint32Array(1), ...all("probeCounts")]);
  for (let block = 1; block < probeStart.length; block++)
    probeStart[block] += probeStart[block - 1];
  const range = sharedArray(Float32Array, destinations.end.length);
  for (let cell = 0; cell < range.length; cell++)
    range[cell] = cellRange(destinations, cell, ratios);
  const offsets = cellOffsetsOf(destinations, detours);
  calibrate(offsets, destinations, trials);
  return {
    rows: { node: joined(Int32Array, all("node")), parent: joined(Int32Array, all("parent")) },
    chunks,
    reach: joined(Float32Array, all("reach")),
    rowOffsets: {
      arrive: joined(Float32Array, all("arrive")),
      depart: joined(Float32Array, all("depart")),
      range: joined(Float32Array, all("range")),
      probeStart,
      probes: joined(Uint32Array, all("probes")),
    },
    cellOffsets: { ...offsets, range },
    entries: all("entries").reduce((sum, count) => sum + count, 0),
    nodesExplored: all("nodesExplored").reduce((sum, count) => sum + count, 0),
  };
}
