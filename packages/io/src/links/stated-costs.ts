import { quoted } from "@hierx/geodata/internal/base";
import { InputError } from "@hierx/graph";
import type { Network } from "../network/network.js";
import type { Tally } from "../network/tally.js";
import { columnNumbers, typical } from "./cells.js";
import { type CostColumn, namesOf } from "./cost-column.js";
import { AGAINST, ALONG, SHUT } from "./direction-column.js";
import { fitLengths, linkMetres, noLength, sureMetres } from "./lengths.js";
import type { Costs, Links } from "./links.js";
import { LENGTHS, nameOf, SPEEDS, TIMES, type Unit } from "./names.js";
import { fitTimeUnit, questionSpeeds } from "./plausible.js";

export interface Priced extends Costs {
  costUnit: Network["costUnit"];
  /** Where the costs came from, and their unit. */
  source: string;
}

export interface Stated {
  links: Links;
  cost: CostColumn;
  length?: CostColumn;
  isOsm: boolean;
  /** Whether a row is wanted at all. The others need no value. */
  isWanted(row: number): boolean;
  tally: Tally;
}

/** How osm2po and older uses of pgRouting close a direction: 999999, 1000000 and the like. */
const isRound = (value: number): boolean => /^(9{6,}|10{6,})$/.test(String(value));

/** The column's values, with `Infinity` for a direction that they close. */
function readValues({ links: { table }, cost, isWanted, tally }: Stated): Costs {
  const { column, back, kind } = cost;
  const forward = columnNumbers(table, column);
  const refuse = (row: number, problem: string): InputError =>
    new InputError(`${table.where(row)}: column ${nameOf(table, column)} ${problem}.`);
  const empty = `is empty; give ${kind === "speed" ? "a speed, or 0 to close the link" : "a number, or remove the row"}`;
  if (back < 0) {
    for (let row = 0; row < forward.length; row++) {
      if (forward[row] >= 0) continue;
      if (!isWanted(row)) forward[row] = Infinity;
      else if (Number.isNaN(forward[row])) throw refuse(row, empty);
      else {
        throw refuse(
          row,
          `has ${quoted(table.text(column, row))}, which is negative; give 0 or more, or add a column reverse_${cost.stem} if it means that one direction is closed`,
        );
      }
    }
    return { forward, backward: forward };
  }
  const backward = columnNumbers(table, back);
  const usual =
    typical(forward.length, (row) => Math.min(Math.abs(forward[row]), Math.abs(backward[row]))) ??
    0;
  for (let row = 0; row < forward.length; row++) {
    if (Number.isNaN(forward[row]) && Number.isNaN(backward[row]) && isWanted(row))
      throw refuse(row, empty);
  }
  for (const values of [forward, backward]) {
    for (let row = 0; row < values.length; row++) {
      if (!(values[row] >= 0)) values[row] = Infinity;
      else if (values[row] > 1000 * usual && isRound(values[row])) {
        tally.add(`directions taken as closed for a cost of ${values[row]}`);
        values[row] = Infinity;
      }
    }
  }
  return { forward, backward };
}

function convert(
  { forward, backward }: Costs,
  change: (value: number, row: number) => number,
): void {
  for (const values of new Set([forward, backward])) {
    for (let row = 0; row < values.length; row++) {
      if (values[row] < Infinity) values[row] = change(values[row], row);
    }
  }
}

function asGiven({ links, cost }: Stated, values: Costs): Priced {
  return { ...values, costUnit: "unknown", source: `${namesOf(links.table, cost)}, as given` };
}

function fromTimes(stated: Stated, values: Costs): Priced {
  const { links, cost, length, isOsm } = stated;
  const { table } = links;
  const names = namesOf(table, cost);
  const metresOf = sureMetres(links, length, isOsm);
  // OSMnx's name, which other tools use for minutes.
  const isUsualName = /^travel_?time?$/.test(cost.stem);
  const unit =
    cost.unit ?? (isUsualName ? TIMES[0] : metresOf && fitTimeUnit(values.forward, metresOf));
  if (!cost.unit && !(isUsualName && metresOf)) {
    const taken = !unit
      ? "as given"
      : `as ${unit.name}${isUsualName ? "" : ", which fits the lengths"}`;
    table.warnings.push(
      `${table.source}: the times in ${names} state no unit, and were taken ${taken}; to state one, name the column seconds, minutes or hours.`,
    );
  }
  if (!unit) return asGiven(stated, values);
  if (unit.size !== 1) convert(values, (value) => value * unit.size);
  const source = `${names}, in ${unit.name}`;
  if (metresOf) {
    const seconds = (row: number): number =>
      Math.min(values.forward[row], values.backward[row]) || Infinity;
    questionSpeeds(table, {
      source,
      isStated: false,
      kmhOf: (row) => (3.6 * metresOf(row)) / seconds(row),
      leastKmhOf: (row) => (3.6 * metresOf(row)) / (seconds(row) + 1),
    });
  }
  return { ...values, costUnit: "seconds", source };
}

function fromSpeeds({ links, cost, length, isOsm, isWanted }: Stated, values: Costs): Priced {
  const { table, standard } = links;
  const said = cost.unit ?? standard?.speed;
  const unit = said ?? SPEEDS[0];
  const source = `${namesOf(table, cost)}, in ${unit.name}`;
  const fastest = (row: number): number =>
    Math.max(
      ...[values.forward[row], values.backward[row]].map((speed) => (speed < Infinity ? speed : 0)),
    );
  const kmhOf = (row: number): number => unit.size * fastest(row);
  questionSpeeds(table, { source, isStated: true, kmhOf, leastKmhOf: kmhOf });
  if (!said) {
    const advice = standard
      ? `state one in ${standard.unitsFile}`
      : "for miles an hour, name the column speed_mph";
    table.warnings.push(
      `${table.source}: the speeds in ${namesOf(table, cost)} state no unit, so km/h was assumed; ${advice}.`,
    );
  }
  const metres = linkMetres(links, length, isOsm);
  convert(values, (speed, row) => {
    if (speed === 0 || !isWanted(row)) return Infinity;
    if (Number.isNaN(metres.values[row])) throw noLength(links, row);
    return (3.6 * metres.values[row]) / (speed * unit.size);
  });
  return { ...values, costUnit: "seconds", source: `${source}, over ${metres.source}` };
}

/** A length stays as it is given, unless its unit is known to be other than metres. */
function fromLengths(stated: Stated, values: Costs): Priced {
  const { links, cost, isOsm } = stated;
  // Lines are measured in metres when they have no such column, so they are with one too.
  const fitted: Unit | undefined = links.drawing?.hasShapes
    ? fitLengths(links, values.forward, cost.unit ?? LENGTHS[0], isOsm).unit
    : undefined;
  const unit = fitted && links.drawing?.inMetres ? fitted : cost.unit;
  if (!unit) return asGiven(stated, values);
  convert(values, (value) => value * unit.size);
  const source = `${namesOf(links.table, cost)}, in ${unit.name}${unit.size === 1 ? "" : ", as metres"}`;
  return { ...values, costUnit: "unknown", source };
}

const BY_KIND = { cost: asGiven, time: fromTimes, speed: fromSpeeds, length: fromLengths };

export function statedCosts(stated: Stated): Priced {
  return BY_KIND[stated.cost.kind](stated, readValues(stated));
}

/** Closes what the flows close. Where costs of their own leave only that direction, they are believed. */
export function obeyFlows(costs: Costs, flows: Uint8Array, tally: Tally): Costs {
  const { forward } = costs;
  const backward = costs.backward === forward ? forward.slice() : costs.backward;
  for (let row = 0; row < flows.length; row++) {
    const flow = flows[row];
    if (flow === SHUT) forward[row] = backward[row] = Infinity;
    if (flow !== ALONG && flow !== AGAINST) continue;
    const open = flow === ALONG ? forward : backward;
    const closed = flow === ALONG ? backward : forward;
    if (open[row] < Infinity || closed[row] === Infinity) closed[row] = Infinity;
    else tally.add("links whose direction contradicts their costs, taken by their costs");
  }
  return { forward, backward };
}

/** Some files write 0 for a closed direction, which as a cost would make it free. */
export function countFreeWays({ forward, backward }: Costs, tally: Tally): void {
  let count = 0;
  for (let row = 0; row < forward.length; row++) {
    const sum = forward[row] + backward[row];
    if (sum > 0 && sum < Infinity && forward[row] * backward[row] === 0) count++;
  }
  tally.add("links that cost 0 in one direction only, which is free and not closed", count);
}
