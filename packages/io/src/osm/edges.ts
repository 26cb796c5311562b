import type { Network } from "../network.js";
import { metresBetween } from "../networks/distance.js";
import { EdgeBuilder } from "../networks/edge-builder.js";
import { BARRIER, forEachRun, JUNCTION, type Roads, SHAPE } from "./junctions.js";
import { OSM_CREDIT, UNITS_PER_DEGREE } from "./objects.js";
import type { RuleList } from "./rule-list.js";
import { MISSING } from "./way-store.js";

export interface CutOptions {
  roles: Uint8Array;
  rules: RuleList;
  /** Seconds to pass each point that has a delay. */
  delays: Float32Array;
  directed: boolean;
}

function numberNodes({ pointIds, lon, lat }: Roads, roles: Uint8Array) {
  let nodeCount = 0;
  for (let point = 0; point < roles.length; point++) if (roles[point] === JUNCTION) nodeCount++;
  const pointToNode = new Uint32Array(roles.length);
  const [ids, x, y] = [0, 0, 0].map(() => new Float64Array(nodeCount));
  for (let point = 0, node = 0; point < roles.length; point++) {
    if (roles[point] !== JUNCTION) continue;
    ids[node] = pointIds[point];
    x[node] = lon[point] / UNITS_PER_DEGREE;
    y[node] = lat[point] / UNITS_PER_DEGREE;
    pointToNode[point] = node++;
  }
  return { nodeCount, pointToNode, ids, x, y };
}

/** Calls back with the two points of each segment of a way that leads from a junction to a barrier. */
function forEachApproach(
  { first, points }: Roads,
  way: number,
  roles: Uint8Array,
  visit: (junction: number, barrier: number) => void,
): void {
  for (let at = first[way] + 1; at < first[way + 1]; at++) {
    const a = points[at - 1];
    const b = points[at];
    if (roles[b] === BARRIER && roles[a] === JUNCTION) visit(a, b);
    else if (roles[a] === BARRIER && roles[b] === JUNCTION) visit(b, a);
  }
}

function countShapePoints(roads: Roads, roles: Uint8Array): number {
  let count = 0;
  for (let point = 0; point < roles.length; point++) if (roles[point] === SHAPE) count++;
  const addOne = (): number => count++;
  for (let way = 0; way < roads.wayIds.length; way++) {
    if (!roads.superseded[way]) forEachApproach(roads, way, roles, addOne);
  }
  return count;
}

/** One edge for each stretch of a way between two junctions, with its travel seconds. */
export function cutIntoEdges(roads: Roads, options: CutOptions): Network {
  const { roles, rules, delays, directed } = options;
  const { first, points, lon, lat, wayIds, superseded } = roads;
  const { nodeCount, pointToNode, ids, x, y } = numberNodes(roads, roles);
  const builder = new EdgeBuilder(directed, countShapePoints(roads, roles));
  const edge = { from: 0, to: 0, forward: 0, backward: 0, wayId: 0, noSnap: false };
  // Seconds a metre on the current way.
  const pace = { forward: 0, backward: 0 };

  const metres = (a: number, b: number): number =>
    metresBetween(
      lon[a] / UNITS_PER_DEGREE,
      lat[a] / UNITS_PER_DEGREE,
      lon[b] / UNITS_PER_DEGREE,
      lat[b] / UNITS_PER_DEGREE,
    );
  const addPoint = (point: number): void =>
    builder.addPoint(lon[point] / UNITS_PER_DEGREE, lat[point] / UNITS_PER_DEGREE);

  function addEdge(from: number, to: number, length: number, delay: number): void {
    edge.from = pointToNode[from];
    edge.to = pointToNode[to];
    edge.forward = pace.forward < Infinity ? pace.forward * length + delay : Infinity;
    edge.backward = pace.backward < Infinity ? pace.backward * length + delay : Infinity;
    builder.addEdge(edge);
  }

  function addRun(start: number, last: number): void {
    let from = points[start];
    let length = 0;
    let delay = 0;
    for (let at = start + 1; at <= last; at++) {
      const point = points[at];
      length += metres(points[at - 1], point);
      // Half on the way in and half on the way out, which is right at a junction too.
      delay += (delays[points[at - 1]] + delays[point]) / 2;
      if (roles[point] === SHAPE) {
        addPoint(point);
        continue;
      }
      addEdge(from, point, length, delay);
      from = point;
      length = 0;
      delay = 0;
    }
  }

  // Up to the barrier and back: the street stays on the map, and its homes on their own side,
  // without a second node under the barrier's id.
  function addApproach(junction: number, barrier: number): void {
    addPoint(barrier);
    addEdge(junction, junction, 2 * metres(junction, barrier), 0);
  }

  /** NaN if the file lacks some of the way. */
  function wholeLength(way: number): number {
    let length = 0;
    for (let at = first[way]; at < first[way + 1]; at++) {
      if (lat[points[at]] === MISSING) return Number.NaN;
      if (at > first[way]) length += metres(points[at - 1], points[at]);
    }
    return length;
  }

  for (let way = 0; way < wayIds.length; way++) {
    if (superseded[way]) continue;
    const { forward, backward, duration, wait = 0, noSnap = false } = rules.at(way);
    pace.forward = 3.6 / forward;
    pace.backward = 3.6 / backward;
    if (duration !== undefined || wait > 0) {
      let length = wholeLength(way);
      const timed = duration !== undefined && length > 0;
      if (Number.isNaN(length)) {
        length = 0;
        forEachRun(roads, way, roles, (start, last) => {
          for (let at = start; at < last; at++) length += metres(points[at], points[at + 1]);
        });
      }
      const waiting = length > 0 ? wait / length : 0;
      if (forward > 0) pace.forward = (timed ? duration / length : pace.forward) + waiting;
      if (backward > 0) pace.backward = (timed ? duration / length : pace.backward) + waiting;
    }
    edge.wayId = wayIds[way];
    edge.noSnap = noSnap;
    forEachRun(roads, way, roles, addRun);
    forEachApproach(roads, way, roles, addApproach);
  }
  return {
    nodeCount,
    directed,
    costUnit: "seconds",
    ids,
    coordinates: { kind: "lonlat", x, y },
    columns: [],
    edges: builder.finish(),
    attribution: OSM_CREDIT,
  };
}
