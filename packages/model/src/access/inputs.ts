import { InputError } from "@hierx/graph";
import type { Network, PlacedOrigins, Unplaced } from "@hierx/io";
import { type Column, columnList, nameOf } from "../columns/column.js";
import { type PlacedColumn, Placer, type WalkOptions } from "../columns/placer.js";
import type { Engine, Work } from "../costs/engine.js";
import type { FieldOptions } from "./recipe.js";

/** The columns and origins of a call, on the nodes of `network`. */
export interface Inputs {
  supplies: PlacedColumn[];
  demand?: PlacedColumn;
  /** The demand, unless another column was named. */
  population?: PlacedColumn;
  income?: PlacedColumn;
  origins?: PlacedOrigins;
  /** The model's, with a node added for every point when the walk to the road is charged. */
  network: Network;
  zones?: Uint32Array;
  unplaced: Unplaced;
}

export async function placeInputs(
  engine: Engine,
  options: FieldOptions &
    WalkOptions & { columns?: readonly (Column | undefined)[]; income?: Column },
  work: Work,
): Promise<Inputs> {
  const { demand, income } = options;
  const population = options.population ?? demand;
  const columns = columnList(engine.network, options);
  if (income !== undefined && population === undefined) {
    throw new InputError("The Palma ratio needs people as well as their income; add `population`.");
  }
  const placer = new Placer(engine, options, work);
  const wanted = [
    ...[...columns, demand, population].map((column) => ({ column, meanBy: undefined })),
    { column: income, meanBy: population && nameOf(population) },
  ];
  const given = wanted.flatMap(({ column, meanBy }) =>
    column === undefined ? [] : { column, meanBy },
  );
  const placed = await placer.columns(given);
  const weights = population === undefined ? undefined : placed.at(income === undefined ? -1 : -2);
  const origins =
    options.origins === undefined
      ? undefined
      : await placer.origins(options.origins, weights?.values);
  const fitted = placed.map((column) => placer.fitted(column));
  const supplies = fitted.splice(0, columns.length);
  const next = (column?: Column) => (column === undefined ? undefined : fitted.shift());
  for (const { name, values } of supplies) {
    if (!values.some(Boolean)) work.tally.warn(`The column "${name}" is 0 at every node.`);
  }
  const { network, zones, unplaced } = placer;
  return {
    supplies,
    demand: next(demand),
    population: next(population),
    income: next(income),
    origins,
    network,
    zones,
    unplaced,
  };
}
