import { metresBetween } from "../network/distance.js";
import { EdgeBuilder } from "../network/edge-builder.js";
import type { Network } from "../network/network.js";
import { forEachRun, JUNCTION, type Junctions, type Roads, SHAPE } from "./junctions.js";
import { OSM_CREDIT, UNITS_PER_DEGREE } from "./objects.js";
import type { WayRule } from "./profiles/profile.js";
import type { RuleList } from "./rule-list.js";
import { MISSING } from "./way-store.js";

export interface CutOptions extends Junctions {
  rules: RuleList;
  /** Seconds to pass each point that has a delay. */
  delays: Float32Array;
  directed: boolean;
}

function countRole(roles: Uint8Array, role: number): number {
  let count = 0;
  for (let point = 0; point < roles.length; point++) if (roles[point] === role) count++;
  return count;
}

function numberNodes({ pointIds, lon, lat }: Roads, roles: Uint8Array) {
  const nodeCount = countRole(roles, JUNCTION);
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

/** One edge for each stretch of a way between two junctions, with its travel seconds. */
export function cutIntoEdges(roads: Roads, options: CutOptions): Network {
  const { roles, approaches, rules, delays, directed } = options;
  const { first, points, lon, lat, wayIds, superseded } = roads;
  const { nodeCount, pointToNode, ids, x, y } = numberNodes(roads, roles);
  const builder = new EdgeBuilder(directed, countRole(roles, SHAPE) + approaches.length);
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

  /** Spreads a way's duration and wait over its length. */
  function addTimetable(way: number, { duration, wait = 0 }: WayRule): void {
    let length = 0;
    let whole = true;
    for (let at = first[way] + 1; at < first[way + 1]; at++) {
      if (lat[points[at - 1]] === MISSING || lat[points[at]] === MISSING) whole = false;
      else length += metres(points[at - 1], points[at]);
    }
    if (length === 0) return;
    for (const direction of ["forward", "backward"] as const) {
      // The duration is for the whole way, so it says nothing of a part.
      const timed = duration !== undefined && whole && pace[direction] < Infinity;
      pace[direction] = (timed ? duration / length : pace[direction]) + wait / length;
    }
  }

  for (let way = 0, next = 0; way < wayIds.length; way++) {
    if (superseded[way]) continue;
    const rule = rules.at(way);
    pace.forward = 3.6 / rule.forward;
    pace.backward = 3.6 / rule.backward;
    if (rule.duration !== undefined || rule.wait) addTimetable(way, rule);
    edge.wayId = wayIds[way];
    edge.noSnap = rule.noSnap === true;
    forEachRun(roads, way, roles, addRun);
    for (; next < approaches.length && approaches[next].way === way; next++) {
      addApproach(approaches[next].junction, approaches[next].barrier);
    }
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
