import { trafficFlow } from "../osm/profiles/rules.js";
import { columnNumbers } from "./cells.js";
import { AGAINST, ALONG, BOTH, IN_TURN, readDirectionColumn, UNTOLD } from "./direction-column.js";
import type { Costs, LinkOptions, Links } from "./links.js";
import { columnFinder, nameOf } from "./names.js";
import type { RowTags } from "./tags.js";
import { findTwins } from "./twins.js";

export interface Directions {
  /** Absent where nothing but a link's costs or tags can make it one-way. */
  flows?: Uint8Array;
  /** For a street that has a row for each direction, the other row; else -1. */
  twins?: Int32Array;
  /** -1 if there is none. */
  column: number;
  /** Where the directions came from. Absent: from nowhere. */
  source?: string;
}

const ROWS_ARE_ARCS = "a row for each direction";
const isTwoWay = (flow: number): boolean => flow === BOTH || flow === UNTOLD || flow === IN_TURN;

function twinsAmong(links: Links, isCandidate: (row: number) => boolean): Int32Array {
  const { table, nodeCount, from, to, lineKeys, drawing, absent } = links;
  const column = columnFinder(table)("length");
  const stated = lineKeys || column < 0 ? undefined : columnNumbers(table, column);
  // To a millimetre, since the two arcs of a street were summed in opposite orders.
  const keyOf = (row: number): number =>
    lineKeys?.[row] ?? Math.round(1000 * ((stated?.[row] ?? drawing?.lengthOf(row)) || 0));
  const key = new Float64Array(table.rowCount);
  // Other rows get keys that nothing shares.
  for (let row = 0; row < key.length; row++) {
    key[row] = isCandidate(row) && !absent?.[row] ? keyOf(row) : -1 - row;
  }
  return findTwins(nodeCount, { from, to, key });
}

/**
 * OSMnx and its kin call a street two-way and still give it a row for each direction. A table is
 * taken to be such if most of its two-way rows have a row back.
 */
function pairTwoWayRows(links: Links, flows: Uint8Array): Int32Array | undefined {
  const { from, to, isArc } = links;
  const twins = twinsAmong(links, (row) => isTwoWay(flows[row]));
  let [twoWay, paired] = [0, 0];
  for (let row = 0; row < flows.length; row++) {
    if (!isTwoWay(flows[row]) || from[row] === to[row]) continue;
    twoWay++;
    if (twins[row] >= 0) paired++;
  }
  const isPerArc = paired > 0 && paired >= (isArc?.includes(1) ? 0.5 : 0.8) * twoWay;
  for (let row = 0; isArc && row < flows.length; row++) {
    const isOverruled = isPerArc
      ? twins[row] < 0 && (isTwoWay(flows[row]) || flows[row] === AGAINST)
      : flows[row] === UNTOLD;
    if (isArc[row] && isOverruled) flows[row] = ALONG;
  }
  return isPerArc ? twins : undefined;
}

/** `hasPair` says that each direction has a column of costs, so that a row is never a lone arc. */
export function readDirections(
  links: Links,
  tags: RowTags,
  options: LinkOptions,
  hasPair: boolean,
): Directions {
  const { table, pairsArcs } = links;
  const isOsm = tags.classes?.isOsm === true;
  const stated = readDirectionColumn(table, { ...options, hasPair, isOsm });
  if (stated) {
    const { column, flows } = stated;
    const twins = hasPair ? undefined : pairTwoWayRows(links, flows);
    const source = `column ${nameOf(table, column)}${twins ? `, with ${ROWS_ARE_ARCS}` : ""}`;
    return { column, flows, twins, source };
  }
  const hasTags = tags.packedColumn >= 0;
  const isTold = options.directed === true && !hasTags;
  const isArc = links.isArc ?? (isTold ? new Uint8Array(table.rowCount).fill(1) : undefined);
  if (hasPair || !isArc?.includes(1)) {
    return {
      column: -1,
      source: hasTags ? `the tags in ${nameOf(table, tags.packedColumn)}` : undefined,
    };
  }
  const twins = pairsArcs ? twinsAmong(links, (row) => isArc[row] === 1) : undefined;
  const flows = new Uint8Array(isArc.length);
  for (let row = 0; row < flows.length; row++) {
    flows[row] = isArc[row] && !(twins && twins[row] >= 0) ? ALONG : BOTH;
  }
  return { column: -1, flows, twins, source: ROWS_ARE_ARCS };
}

/** The flows for costs that no profile gives: OSM's tags, where there are any, fill the gaps. */
export function withTaggedFlows(
  { flows, column }: Directions,
  tags: RowTags,
  rowCount: number,
): Uint8Array | undefined {
  if (tags.packedColumn < 0 && !(tags.classes?.isOsm && column >= 0)) return flows;
  const filled = flows?.slice() ?? new Uint8Array(rowCount);
  for (let row = 0; row < rowCount; row++) {
    if (filled[row] !== UNTOLD) continue;
    tags.forEachVariant(row, (each) => {
      const flow = trafficFlow(each, ["oneway"]);
      if (flow !== 0) filled[row] = flow > 0 ? ALONG : AGAINST;
    });
  }
  return filled;
}

/**
 * For a table that says nothing of directions: the share of its rows with no equal row back, if so
 * many have one that the rows must be arcs; else 0.
 */
export function oneWayShare({ from, to, nodeCount }: Links, { forward }: Costs): number {
  // Checking the rows at a spread of nodes is enough, and keeps a national table quick.
  const mask = 2 ** Math.max(0, Math.ceil(Math.log2(from.length / 10_000))) - 1;
  const costs = new Map<number, number>();
  for (let row = 0; row < from.length; row++) {
    if (((from[row] + to[row]) & mask) !== mask || from[row] === to[row]) continue;
    const key = from[row] * nodeCount + to[row];
    costs.set(key, Math.min(forward[row], costs.get(key) ?? Infinity));
  }
  let [paired, oneWay] = [0, 0];
  for (const [key, there] of costs) {
    const back = costs.get((key % nodeCount) * nodeCount + Math.floor(key / nodeCount));
    if (back !== undefined) paired++;
    if (back === undefined || Math.abs(back - there) > 1e-9 * there) oneWay++;
  }
  return paired >= 0.3 * costs.size && paired > 2 ? oneWay / costs.size : 0;
}
