import type { RunOptions } from "@hierx/graph";
import { type Unplaced, writeResult } from "@hierx/io";
import type { Engine, Work } from "../costs/engine.js";
import { activityTotals, networkSummary, type Summary } from "../results/summary.js";
import { type ActivityFile, type Column, checkColumnList } from "./column.js";
import { type PlacedColumn, Placer } from "./placer.js";

export interface PlaceOptions extends RunOptions {
  columns: readonly Column[];
  /** Where columns given by name come from. Default: the node table. */
  activity?: ActivityFile;
}

export interface PlacedActivity {
  /** Any later call takes these as its columns. */
  columns: PlacedColumn[];
  unplaced: Unplaced;
  warnings: string[];
  summary: Summary;
  /** A row for each node. A CSV file gets no coordinates, so that it joins back by id exactly. */
  write(path: string, options?: RunOptions): Promise<void>;
}

export async function place(
  engine: Engine,
  options: PlaceOptions,
  work: Work,
): Promise<PlacedActivity> {
  const { network } = engine;
  const { tally } = work;
  checkColumnList(network, options.columns);
  const placer = new Placer(engine, { activity: options.activity }, work);
  const wanted = options.columns.map((column) => ({ column }));
  const columns = await tally.time("read", () => placer.columns(wanted));
  return {
    columns,
    unplaced: placer.unplaced,
    warnings: tally.warnings,
    summary: { ...networkSummary(network, tally), activity: activityTotals(columns) },
    write: (path, run) => {
      const coordinates = /\.csv(\.gz)?$/i.test(path) ? undefined : network.coordinates;
      return writeResult(path, { ids: network.ids, coordinates, columns }, run);
    },
  };
}
