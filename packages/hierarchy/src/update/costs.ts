// Step 4 of an update, in two rounds of tasks.
//
// The first finds again every stored cost that is at risk (risk.ts, recompute.ts). That is all that
// `layered` needs. For `adaptive` it also finds where the groups no longer suit the costs: blocks
// that a shortcut has crowded (crowded.ts), and members that a detour has torn away (tears.ts).
// The second round splits the entries concerned (split.ts).
import { type RunOptions, sharedCopy } from "@hierx/graph";
import { openSession, type Scheduler } from "@hierx/parallel";
import type { Hierarchy, Unsplit } from "../hierarchy.js";
import { taskOptions } from "../settings.js";
import { type Chunk, type CostTable, LANES, type StoredCosts } from "../store/costs.js";
import { type CheckedChunk, type UpdateTask, updateJob } from "./job.js";
import { costAcross, type Damage, type Plan, planOf } from "./plan.js";
import { withTears } from "./tears.js";

/** Enough to share out unequal chunks, and few enough that messages cost little. */
const TASKS = 64;

export interface CostsReport {
  entriesRecomputed: number;
  entriesChanged: number;
  nodesExplored: number;
}

/** The chunks nearest the change hold most of the work, so they go first, and to different tasks. */
function recomputeTasks(plan: Plan): UpdateTask[] {
  const { chunks, rows } = plan;
  const away = chunks.map(({ firstBlock }) => costAcross(plan, rows.node[firstBlock * LANES]));
  const nearestFirst = [...chunks.keys()].sort((a, b) => away[a] - away[b] || a - b);
  return nearestFirst.slice(0, TASKS).map((_, task) => ({
    kind: "recompute",
    chunkIndices: nearestFirst.filter((_, i) => i % TASKS === task),
  }));
}

function tearsTasks(plan: Plan, before?: Unsplit): UpdateTask[] {
  const sides = plan.adaptive ? (["rows", "cells"] as const) : [];
  return sides.map((side) => ({ kind: "tears", side, known: before?.tears[side] ?? [] }));
}

/** The first round's outcome. Chunks that keep their costs are shared with the old hierarchy. */
function gather(old: Hierarchy, plan: Plan, checked: CheckedChunk[], report: CostsReport) {
  const before = old.history.unsplit;
  const chunks = [...plan.chunks];
  const crowded = new Set(before?.crowdedBlocks);
  let entries = old.entries - (before?.addedEntries ?? 0);
  for (const { index, recomputed, crowded: nowCrowded } of checked) {
    report.entriesRecomputed += recomputed.entriesRecomputed;
    report.entriesChanged += recomputed.entriesChanged;
    if (!recomputed.costs) continue;
    chunks[index] = { ...chunks[index], ...recomputed.costs };
    // `layered` counts a pair that is out of reach as an entry, and `adaptive` does not.
    if (plan.adaptive) entries += recomputed.entriesGained;
    for (const block of recomputed.changedBlocks) crowded.delete(block);
    for (const block of nowCrowded) crowded.add(block);
  }
  const table: CostTable = {
    rows: plan.rows,
    cells: plan.cells,
    chunks,
    reach: plan.reach,
    entries,
  };
  return { table, crowded: [...crowded] };
}

/** The old method and settings with a new table. */
function storedWith(old: StoredCosts, table: CostTable, plan: Plan): StoredCosts {
  const { rows, cells, chunks, reach, entries } = table;
  if (old.method === "layered") {
    const { method, growth, overlap, layers } = old;
    return { method, growth, overlap, layers, rows, cells, chunks, reach, entries };
  }
  const { method, accuracy, effort, ratios, cellOffsets } = old;
  const { range, probeStart, probes } = old.rowOffsets;
  const { arrive, depart } = plan.adaptive?.newOffsets ?? old.rowOffsets;
  const rowOffsets = { arrive, depart, range, probeStart, probes };
  return {
    method,
    accuracy,
    effort,
    ratios,
    rowOffsets,
    cellOffsets,
    rows,
    cells,
    chunks,
    reach,
    entries,
  };
}

/** The stored costs on the changed graph; none if its groups need over `mostEntries` more. */
export async function updateCosts(
  old: Hierarchy,
  damage: Damage,
  options: RunOptions & { scheduler: Scheduler; mostEntries: number },
): Promise<{ stored?: StoredCosts; unsplit?: Unsplit; report: CostsReport }> {
  const { scheduler, signal, mostEntries } = options;
  // Splits are made afresh from the unsplit entries, so that undoing a change undoes them too.
  const before = old.history.unsplit;
  const plan = planOf(old.stored, (before ?? old.stored).chunks, damage);
  const report = { entriesRecomputed: 0, entriesChanged: 0, nodesExplored: 0 };
  const session = openSession(scheduler, updateJob, plan);
  const round = async (tasks: UpdateTask[], run: Parameters<typeof session.run>[1]) => {
    const results = await session.run(tasks, run);
    for (const { explored } of results) report.nodesExplored += explored;
    return results.map(({ outcome }) => outcome);
  };
  try {
    const tasks = [...tearsTasks(plan, before), ...recomputeTasks(plan)];
    const outcomes = await round(tasks, taskOptions(options, "Updating costs"));
    const checked = outcomes.flatMap((outcome) => outcome.checked ?? []);
    const { table, crowded } = gather(old, plan, checked, report);
    const [rows, cells] = outcomes.flatMap((outcome) => outcome.tears ?? []);
    if (!plan.adaptive || crowded.length + rows.size + cells.size === 0) {
      return { stored: storedWith(old.stored, table, plan), report };
    }

    const { chunks } = table;
    const [{ split }] = await round(
      [{ kind: "split", chunks, crowded, tears: { rows, cells }, mostEntries }],
      { signal },
    );
    if (!split || split.entriesGained > mostEntries) return { report };
    const finer: CostTable = {
      rows: withTears(table.rows, rows),
      cells: withTears(table.cells, cells),
      chunks: chunks.flatMap((chunk, index): Chunk[] => split.replacements.get(index) ?? [chunk]),
      reach: table.reach,
      entries: table.entries + split.entriesGained,
    };
    const unsplit: Unsplit = {
      chunks,
      rows: table.rows,
      cells: table.cells,
      crowdedBlocks: sharedCopy(Uint32Array, crowded),
      tears: {
        rows: sharedCopy(Uint32Array, [...rows.keys()]),
        cells: sharedCopy(Uint32Array, [...cells.keys()]),
      },
      addedEntries: split.entriesGained,
    };
    return { stored: storedWith(old.stored, finer, plan), unsplit, report };
  } finally {
    session.close();
  }
}
