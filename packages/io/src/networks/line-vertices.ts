// Lines that state no end nodes join where they share a vertex, on the same level.
import type { Geometries, Table } from "@hierx/geodata";
import { LINE } from "@hierx/geodata/internal";
import { listed, NumberList } from "@hierx/geodata/internal/base";
import { isBlank, sampleTexts } from "../links/cells.js";
import { columnFinder, nameOf, wordsOf } from "../links/names.js";
import type { PricedLinks } from "../links/price.js";
import { distanceOn } from "../network/distance.js";
import { EdgeBuilder } from "../network/edge-builder.js";

/** The level of each end: HERE, ArcGIS and TomTom, Ordnance Survey, New York's LION. */
const END_LEVELS = [
  "f_zlev t_zlev",
  "f_zlevel t_zlevel",
  "f_elev t_elev",
  "f_level t_level",
  "from_level to_level",
  "from_elev to_elev",
  "from_zlev to_zlev",
  "start_level end_level",
  "start_grade_separation end_grade_separation",
  "node_level_f node_level_t",
].map((pair) => pair.split(" "));
const LINE_LEVELS = ["layer", "z_level", "zlev"];
const LEVEL_LIKE = /z_?lev|(^|_)(elev|level|lvl)(_|$)|grade_?sep/;

/** For each point, the first point at the same place: to a centimetre, or on a plane to 1e-6. */
export function matchVertices({ kind, x, y }: Geometries): Int32Array {
  const scale = kind === "lonlat" ? 1e7 : 1e6;
  const [column, row] = [x, y].map((axis) => axis.map((value) => Math.round(value * scale)));
  const slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * x.length + 2))).fill(-1);
  const fold = (value: number): number => (value | 0) ^ (value / 2 ** 32);
  return new Int32Array(x.length).map((_, point) => {
    let hash = Math.imul(fold(column[point]), 0x9e3779b1);
    hash = Math.imul(hash ^ (hash >>> 15) ^ fold(row[point]), 0x85ebca6b);
    for (hash ^= hash >>> 16; ; hash++) {
      const slot = hash & (slots.length - 1);
      if (slots[slot] < 0) slots[slot] = point;
      const other = slots[slot];
      if (column[other] === column[point] && row[other] === row[point]) return other;
    }
  });
}

type PartVisitor = (feature: number, start: number, last: number) => void;

export function forEachLine(
  { count, types, firstPart, firstPoint }: Geometries,
  visit: PartVisitor,
): void {
  for (let feature = 0; feature < count; feature++) {
    if (types[feature] !== LINE) continue;
    for (let part = firstPart[feature]; part < firstPart[feature + 1]; part++) {
      visit(feature, firstPoint[part], firstPoint[part + 1] - 1);
    }
  }
}

function levelsIn(table: Table, column: number): string[] {
  return table.texts(column).map((text) => {
    const number = isBlank(text) ? 0 : Number(text);
    return Number.isNaN(number) ? text : String(number);
  });
}

/** Gives points at one place a vertex for each level. */
function partByLevel(vertexOf: Int32Array, levelOf: Map<number, string>): void {
  const firstOn = new Map<string, number>();
  for (const [point, level] of levelOf) {
    const key = `${vertexOf[point]} ${level}`;
    if (!firstOn.has(key)) firstOn.set(key, point);
    vertexOf[point] = firstOn.get(key) as number;
  }
}

/** The level of every point that shares its place with one that is off the ground. */
function levelsOfPoints(
  lines: Geometries,
  vertexOf: Int32Array,
  [starts, ends]: string[][],
): Map<number, string> {
  const forEachPoint = (visit: (point: number, level: string) => void): void =>
    forEachLine(lines, (row, start, last) => {
      // Between two levels a line is on neither.
      const between = starts[row] === ends[row] ? starts[row] : `row ${row}`;
      for (let at = start; at <= last; at++) {
        const isStart = vertexOf[at] === vertexOf[start] && (at < last || at === start);
        visit(at, isStart ? starts[row] : vertexOf[at] === vertexOf[last] ? ends[row] : between);
      }
    });
  const isRaised = new Uint8Array(vertexOf.length);
  forEachPoint((point, level) => {
    if (level !== "0") isRaised[vertexOf[point]] = 1;
  });
  const levelOf = new Map<number, string>();
  forEachPoint((point, level) => {
    if (isRaised[vertexOf[point]]) levelOf.set(point, level);
  });
  return levelOf;
}

/** A level for a whole line parts only lines that all pass through: a bridge ends on the ground. */
function keepCrossings(
  lines: Geometries,
  vertexOf: Int32Array,
  levelOf: Map<number, string>,
): void {
  const arms = new Map<string, { vertex: number; count: number }>();
  forEachLine(lines, (_, start, last) => {
    for (let at = start; at <= last; at++) {
      if (!levelOf.has(at)) continue;
      const [vertex, key] = [vertexOf[at], `${vertexOf[at]} ${levelOf.get(at)}`];
      const count =
        Number(at > start && vertexOf[at - 1] !== vertex) +
        Number(at < last && vertexOf[at + 1] !== vertex);
      arms.set(key, { vertex, count: count + (arms.get(key)?.count ?? 0) });
    }
  });
  const joined = new Set(
    [...arms.values()].filter(({ count }) => count < 2).map(({ vertex }) => vertex),
  );
  for (const point of levelOf.keys()) if (joined.has(vertexOf[point])) levelOf.delete(point);
}

/** Parts the vertices by the table's levels. Returns the columns that it used, in words. */
export function separateLevels(
  table: Table,
  lines: Geometries,
  vertexOf: Int32Array,
): string | undefined {
  const find = columnFinder(table);
  const pair = END_LEVELS.map((names) => names.map((name) => find(name))).find(
    (two) => !two.includes(-1),
  );
  // OSM's ways share a vertex only where they meet, and QGIS's `layer` is a name.
  const single = find("osm_id") >= 0 ? -1 : find(...LINE_LEVELS);
  const isLevel =
    single >= 0 && sampleTexts(table, single).every((text) => /^-?\d(\.0*)?$/.test(text));
  const columns = pair ?? (isLevel ? [single] : []);
  if (columns.length === 0) {
    const unused = table.names.filter(
      (name, column) =>
        LEVEL_LIKE.test(wordsOf(name)) &&
        find("highway", "osm_id") < 0 &&
        new Set(table.texts(column)).size > 1,
    );
    if (unused.length > 0) {
      table.warnings.push(
        `${table.source}: lines were joined whatever their ${listed(unused)}; if those are the levels of their ends, name them f_zlev and t_zlev.`,
      );
    }
    return undefined;
  }
  const [starts, ends = starts] = columns.map((column) => levelsIn(table, column));
  const levelOf = levelsOfPoints(lines, vertexOf, [starts, ends]);
  if (!pair) keepCrossings(lines, vertexOf, levelOf);
  partByLevel(vertexOf, levelOf);
  return columns.map((column) => nameOf(table, column)).join(" and ");
}

/** Each point's distance from the one before, and each feature's length. */
export function measureLines(lines: Geometries): { steps: Float64Array; lengths: Float64Array } {
  const { kind, x, y, count } = lines;
  const distance = distanceOn(kind);
  const [steps, lengths] = [new Float64Array(x.length), new Float64Array(count)];
  forEachLine(lines, (feature, start, last) => {
    for (let at = start + 1; at <= last; at++) {
      steps[at] = distance(x[at - 1], y[at - 1], x[at], y[at]);
      lengths[feature] += steps[at];
    }
  });
  return { steps, lengths };
}

interface Lines extends ReturnType<typeof measureLines> {
  geometries: Geometries;
  vertexOf: Int32Array;
}

/** Cuts the open lines at their ends and at shared vertices; each piece has its share of the cost. */
export function joinLines(lines: Lines, priced: PricedLinks) {
  const { geometries, steps, lengths, vertexOf } = lines;
  const { forward, backward, noSnap, wayIds, directed } = priced;
  const forEachOpen = (visit: PartVisitor): void =>
    forEachLine(geometries, (feature, start, last) => {
      if (Math.min(forward[feature], backward[feature]) < Infinity) visit(feature, start, last);
    });
  const uses = new Uint8ClampedArray(vertexOf.length);
  forEachOpen((_, start, last) => {
    for (let at = start + 1; at <= last; at++) {
      if (vertexOf[at] !== vertexOf[at - 1]) uses[vertexOf[at]]++;
    }
    uses[vertexOf[start]] = uses[vertexOf[last]] = 2;
  });

  const [x, y] = [new NumberList(Float64Array), new NumberList(Float64Array)];
  const nodeOf = new Int32Array(vertexOf.length).fill(-1);
  function nodeAt(point: number): number {
    const vertex = vertexOf[point];
    if (nodeOf[vertex] < 0) {
      nodeOf[vertex] = x.length;
      x.push(geometries.x[vertex]);
      y.push(geometries.y[vertex]);
    }
    return nodeOf[vertex];
  }
  const builder = new EdgeBuilder(directed);
  forEachOpen((feature, start, last) => {
    for (let at = start + 1, from = start, length = 0; at <= last; at++) {
      length += steps[at];
      if (vertexOf[at] === vertexOf[at - 1]) continue;
      if (uses[vertexOf[at]] < 2) {
        builder.addPoint(geometries.x[at], geometries.y[at]);
        continue;
      }
      const share = length / lengths[feature];
      builder.addEdge({
        from: nodeAt(from),
        to: nodeAt(at),
        forward: forward[feature] * share,
        backward: backward[feature] * share,
        wayId: wayIds?.[feature],
        noSnap: noSnap?.[feature] === 1,
      });
      from = at;
      length = 0;
    }
  });
  return {
    coordinates: { kind: geometries.kind, x: x.take(), y: y.take() },
    edges: builder.finish(),
  };
}
