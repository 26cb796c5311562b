import { type RunOptions, sharedCopy } from "@hierx/graph";
import { openSession, type Scheduler } from "@hierx/parallel";
import { type Chunk, type Hierarchy, LANES } from "../hierarchy.js";
import { taskOptions } from "../settings.js";
import { updateJob } from "./job.js";
import { costAcross, type Damage, type Plan, planOf } from "./plan.js";
import type { Refined } from "./refine.js";
import { withTears } from "./tears.js";

/** Enough to share out unequal chunks, and few enough that messages cost little. */
const TASKS = 64;

/** The chunks nearest the change hold most of the work, so they go first, and to different tasks. */
function dealChunks(chunks: readonly Chunk[], plan: Plan): { indices: number[] }[] {
  const away = chunks.map(({ firstBlock }) => costAcross(plan, plan.rows.node[firstBlock * LANES]));
  const nearestFirst = [...chunks.keys()].sort((a, b) => away[a] - away[b] || a - b);
  return nearestFirst.slice(0, TASKS).map((_, task) => ({
    indices: nearestFirst.filter((_, i) => i % TASKS === task),
  }));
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
  const report = { entriesRecomputed: 0, entriesChanged: 0, nodesExplored: 0 };
  let entries = old.entries - (adaptive?.refinement?.entries ?? 0);
  const crowded = new Set(adaptive?.refinement?.blocks);

  const session = openSession(options.scheduler, updateJob, {
    ...plan,
    ranges,
    chunks: [...whole],
  });
  try {
    const sides = (adaptive ? (["rows", "cells"] as const) : []).map((side) => ({
      side,
      known: adaptive?.refinement?.tears[side] ?? new Uint32Array(),
    }));
    const runs = dealChunks(whole, plan);
    const results = await session.run([...sides, ...runs], taskOptions(options, "Updating costs"));
    for (const { explored } of results) report.nodesExplored += explored;
    for (const result of results.flatMap((each) => ("checked" in each ? each.checked : []))) {
      report.entriesRecomputed += result.entriesRecomputed;
      report.entriesChanged += result.entriesChanged;
      if (!result.costs) continue;
      whole[result.index] = { ...whole[result.index], ...result.costs };
      if (adaptive) entries += result.entriesGained;
      for (const block of result.changedBlocks) crowded.delete(block);
      for (const block of result.crowded) crowded.add(block);
    }
    const stored = { chunks: whole, entries, reach: plan.reach };
    if (!adaptive) return { stored, report };
    const rowOffsets = { ...adaptive.rowOffsets, ...plan.newOffsets };
    const unsplit = { ...stored, rowOffsets, refinement: null };

    const { signal, mostEntries } = options;
    const [rows, cells] = results.flatMap((each) => ("tears" in each ? [each.tears] : []));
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
