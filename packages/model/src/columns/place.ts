import type { RunOptions } from "@hierx/graph";
import { type Unplaced, writeResult } from "@hierx/io";
import type { Engine, Work } from "../costs/engine.js";
import { activityTotals, networkSummary, type Summary } from "../results/summary.js";
import { type Column, columnList } from "./column.js";
import { type PlacedColumn, Placer } from "./placer.js";
import type { ActivitySource } from "./sources.js";

export interface PlaceOptions extends RunOptions {
  /** Default: 1 for each place in `activity`. */
  columns?: readonly Column[];
  /** Where columns given by name come from. Default: the node table. */
  activity?: ActivitySource;
}

export interface PlacedActivity {
  /** Any later call takes these as its columns. */
  columns: PlacedColumn[];
  unplaced: Unplaced;
  warnings: string[];
  summary: Summary;
  /** A row for each node. A CSV file gets coordinates only if the ids alone would not join back. */
  write(path: string, options?: RunOptions): Promise<void>;
}

export async function place(
  engine: Engine,
  options: PlaceOptions,
  work: Work,
): Promise<PlacedActivity> {
  const { network } = engine;
  const { tally } = work;
  const wanted = columnList(network, options ?? {}).map((column) => ({ column }));
  const placer = new Placer(engine, { activity: options.activity }, work);
  const columns = await tally.time("read", () => placer.columns(wanted));
  return {
    columns,
    unplaced: placer.unplaced,
    warnings: tally.warnings,
    summary: { ...networkSummary(network, tally), activity: activityTotals(columns) },
    write: (path, run) => {
      const byId = /\.csv(\.gz)?$/i.test(path) && !network.inventedIds;
      const coordinates = byId ? undefined : network.coordinates;
      return writeResult(path, { ids: network.ids, coordinates, columns }, run);
    },
  };
}
