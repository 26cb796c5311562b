import { type RunOptions, sharedCopy } from "@hierx/graph";
import type { Repair } from "@hierx/graph/internal";
import type { Scheduler } from "@hierx/parallel";
import { type Chunk, type Forest, type Hierarchy, LANES } from "../hierarchy.js";
import { taskOptions } from "../settings.js";
import { blockCount } from "../store/blocks.js";
import { type Checked, updateJob } from "./job.js";
import { type RecomputePlan, STORED_SLACK } from "./recompute.js";
import type { Refined } from "./refine.js";
import { type Tears, withTears } from "./tears.js";

export interface Damage {
  repair: Repair;
  rows: Forest;
  cells: Forest;
  /** Nodes whose costs must be found again wherever they represent a group. */
  suspects: number[];
  mayReconnect: boolean;
}

/** The blocks near enough to the change to be looked at, chunk by chunk. */
function blocksAtRisk(
  chunks: readonly Chunk[],
  { rows, cells, toChange, fromChange, reach, contraction, rowOffsets }: RecomputePlan,
  { suspects, mayReconnect }: Damage,
): number[][] {
  const { nodeToPlace } = contraction;
  const isSuspect = (cell: number): boolean =>
    fromChange[nodeToPlace[cells.node[cell]]] === -Infinity;
  const probesSuspect = (block: number): boolean =>
    !!rowOffsets &&
    block >= 0 &&
    rowOffsets.probes
      .subarray(rowOffsets.probeStart[block], rowOffsets.probeStart[block + 1])
      .some(isSuspect);
  const suspectProbes =
    suspects.length > 0
      ? reach.map((_, block) => Number(probesSuspect(block)))
      : new Float32Array(reach.length);
  return chunks.map((chunk) => {
    const anySuspect = suspects.length > 0 && chunk.cells.some(isSuspect);
    const blocks: number[] = [];
    for (let block = chunk.firstBlock; block < chunk.firstBlock + blockCount(chunk); block++) {
      const limit = reach[block] * STORED_SLACK;
      let atRisk =
        mayReconnect ||
        suspectProbes[block] > 0 ||
        suspectProbes[rows.parent[block * LANES] >> 3] > 0;
      for (let row = block * LANES; !atRisk && row < (block + 1) * LANES; row++) {
        atRisk = rows.node[row] >= 0 && toChange[nodeToPlace[rows.node[row]]] <= limit;
      }
      const first = chunk.blockStart[block - chunk.firstBlock];
      const end = chunk.blockStart[block - chunk.firstBlock + 1];
      for (let column = first; anySuspect && !atRisk && column < end; column++) {
        atRisk = isSuspect(chunk.cells[chunk.columns[column]]);
      }
      if (atRisk) blocks.push(block);
    }
    return blocks;
  });
}

function planOf(
  old: Hierarchy,
  { repair, rows, cells, suspects, mayReconnect }: Damage,
): RecomputePlan {
  const { contraction, crossing } = repair;
  const toChange = sharedCopy(Float32Array, repair.toChange);
  for (let place = 0; place < toChange.length; place++) toChange[place] += crossing;
  const fromChange = sharedCopy(Float32Array, repair.fromChange);
  for (const node of suspects) {
    toChange[contraction.nodeToPlace[node]] = fromChange[contraction.nodeToPlace[node]] = -Infinity;
  }
  const plan = {
    contraction,
    rows,
    cells,
    toChange,
    fromChange,
    mayReconnect,
    reach: sharedCopy(Float32Array, old.reach),
  };
  if (old.method === "layered") return plan;
  const [arrive, depart, probeCosts] = (["arrive", "depart", "probeCosts"] as const).map((key) =>
    sharedCopy(Float32Array, old.rowOffsets[key]),
  );
  return { ...plan, rowOffsets: { ...old.rowOffsets, arrive, depart, probeCosts } };
}

export interface CostsReport {
  entriesRecomputed: number;
  entriesChanged: number;
  nodesExplored: number;
}

/**
 * The stored costs on the changed graph; none if its groups need over `mostEntries` more. Chunks
 * that keep their costs are shared with the old.
 */
export async function updateCosts(
  old: Hierarchy,
  damage: Damage,
  options: RunOptions & { scheduler: Scheduler; mostEntries: number },
): Promise<{ stored?: Partial<Hierarchy>; report: CostsReport }> {
  const plan = planOf(old, damage);
  const adaptive = old.method === "adaptive" ? old : undefined;
  const ranges = adaptive && {
    blockRange: adaptive.rowOffsets.range,
    cellRange: adaptive.cellOffsets.range,
  };
  // Splits are made afresh from the unsplit entries, so that undoing a change undoes them too.
  const whole = [...(adaptive?.refinement?.chunks ?? old.chunks)];
  const atRisk = blocksAtRisk(whole, plan, damage);
  const indices = [...whole.keys()].filter((index) => atRisk[index].length > 0);
  const report = { entriesRecomputed: 0, entriesChanged: 0, nodesExplored: 0 };
  let entries = old.entries - (adaptive?.refinement?.entries ?? 0);
  const crowded = new Set(adaptive?.refinement?.blocks);

  const session = options.scheduler.open(updateJob, { ...plan, ranges });
  try {
    const tasks = indices.map((index) => ({ chunk: whole[index], blocks: atRisk[index] }));
    const results = await session.run(tasks, taskOptions(options, "Updating costs"));
    for (const [i, result] of (results as (Checked & { explored: number })[]).entries()) {
      report.entriesRecomputed += result.entriesRecomputed;
      report.entriesChanged += result.entriesChanged;
      report.nodesExplored += result.explored;
      if (!result.costs) continue;
      whole[indices[i]] = { ...whole[indices[i]], ...result.costs };
      if (adaptive) entries += result.entriesGained;
      for (const block of result.changedBlocks) crowded.delete(block);
      for (const block of result.crowded) crowded.add(block);
    }
    const stored = { chunks: whole, entries, reach: plan.reach };
    if (!adaptive) return { stored, report };
    const unsplit = { ...stored, rowOffsets: plan.rowOffsets, refinement: null };

    const { signal, mostEntries } = options;
    const sides = (["rows", "cells"] as const).map((side) => ({
      side,
      known: adaptive.refinement?.tears[side] ?? new Uint32Array(),
    }));
    const [rows, cells] = (await session.run(sides, { signal })).map((found) => {
      report.nodesExplored += found.explored;
      return (found as { tears: Tears }).tears;
    });
    if (crowded.size + rows.size + cells.size === 0) return { stored: unsplit, report };

    const task = { chunks: whole, crowded: [...crowded], tears: { rows, cells }, mostEntries };
    const [done] = await session.run([task], { signal });
    const { replacements, entriesGained } = done as Refined;
    report.nodesExplored += done.explored;
    if (entriesGained > mostEntries) return { report };
    const split = {
      rows: withTears(plan.rows, rows),
      cells: withTears(plan.cells, cells),
      chunks: whole.flatMap((chunk, index) => replacements.get(index) ?? [chunk]),
      entries: entries + entriesGained,
      refinement: {
        chunks: whole,
        blocks: sharedCopy(Uint32Array, [...crowded]),
        tears: {
          rows: sharedCopy(Uint32Array, [...rows.keys()]),
          cells: sharedCopy(Uint32Array, [...cells.keys()]),
        },
        rows: plan.rows,
        cells: plan.cells,
        entries: entriesGained,
      },
    };
    return { stored: { ...unsplit, ...split }, report };
  } finally {
    session.close();
  }
}
