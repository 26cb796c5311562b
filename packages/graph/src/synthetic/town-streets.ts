import { Parts, PointSet } from "./points.js";
import type { District, LandUse, MainRoad, TownPlan } from "./town-plan.js";

export interface Street {
  from: number;
  to: number;
  kmPerHour: number;
}

export interface StreetMap {
  junctions: PointSet;
  /** The district of each junction; none for those of main roads. */
  districts: (District | undefined)[];
  streets: Street[];
}

interface Pattern {
  block: [length: number, width: number];
  /** How far streets bend away from the lattice, in metres. */
  curve: number;
  /** The share of streets that close a loop and are built all the same. */
  loops: number;
  kmPerHour: number;
}

const PATTERNS: Record<Exclude<LandUse, "park">, Pattern> = {
  centre: { block: [72, 66], curve: 8, loops: 0.95, kmPerHour: 18 },
  terraces: { block: [110, 62], curve: 5, loops: 0.85, kmPerHour: 25 },
  suburb: { block: [92, 78], curve: 30, loops: 0.4, kmPerHour: 28 },
  industry: { block: [165, 125], curve: 0, loops: 0.7, kmPerHour: 35 },
  village: { block: [95, 85], curve: 25, loops: 0.3, kmPerHour: 28 },
};

const ROAD_STEP = 70;
// At least ROAD_STEP / √2, so that two main roads that cross always share a junction.
const CLEARANCE = 52;
const RIVER_BANK = 110;
const LONGEST_STREET = 190;

function layMainRoad({ junctions, streets }: StreetMap, { at, kmPerHour }: MainRoad): void {
  const steps = 20_000;
  let last = -1;
  let [lastX, lastY] = [Infinity, Infinity];
  for (let step = 0; step <= steps; step++) {
    const [x, y] = at(step / steps);
    if (step < steps && Math.hypot(x - lastX, y - lastY) < ROAD_STEP) continue;
    const shared = junctions.nearest(x, y, CLEARANCE);
    const next = shared >= 0 ? shared : junctions.add(x, y);
    if (last >= 0 && next !== last) streets.push({ from: last, to: next, kmPerHour });
    [last, lastX, lastY] = [next, x, y];
  }
}

function layJunctions(map: StreetMap, plan: TownPlan, district: District): void {
  if (district.use === "park") return;
  const { block, curve } = PATTERNS[district.use];
  const { centre, bearing, reach } = district;
  const [cos, sin] = [Math.cos(bearing), Math.sin(bearing)];
  const span = Math.ceil(reach / block[1]);
  for (let i = -span; i <= span; i++) {
    for (let j = -span; j <= span; j++) {
      const along = i * block[0] + curve * Math.sin(0.6 * j + bearing);
      const across = j * block[1] + curve * Math.sin(0.7 * i - bearing);
      const x = centre[0] + along * cos - across * sin;
      const y = centre[1] + along * sin + across * cos;
      const away = (other: District) => Math.hypot(other.centre[0] - x, other.centre[1] - y);
      const own = away(district);
      if (own > reach || Math.abs(plan.fromRiver(x, y)) < RIVER_BANK) continue;
      if (plan.districts.some((other) => away(other) < own)) continue;
      if (map.junctions.nearest(x, y, CLEARANCE) >= 0) continue;
      map.districts[map.junctions.add(x, y)] = district;
    }
  }
}

/** Pairs with no junction nearer to both: a lattice's own streets, and no two of them cross. */
function neighbourPairs(junctions: PointSet): [number, number][] {
  const pairs: [number, number][] = [];
  for (let a = 0; a < junctions.count; a++) {
    const near = junctions.within(junctions.x[a], junctions.y[a], LONGEST_STREET);
    for (const b of near) {
      if (b <= a) continue;
      const length = junctions.distance(a, b);
      const between = (c: number) =>
        junctions.distance(a, c) < length && junctions.distance(b, c) < length;
      if (!near.some(between)) pairs.push([a, b]);
    }
  }
  return pairs;
}

/** Only main roads cross the river. Junctions that no street reaches are in parts of their own. */
export function layStreets(plan: TownPlan, random: () => number): StreetMap & { parts: Parts } {
  const map: StreetMap = { junctions: new PointSet(LONGEST_STREET), districts: [], streets: [] };
  const { junctions, districts, streets } = map;
  for (const road of plan.roads) layMainRoad(map, road);
  for (const district of plan.districts) layJunctions(map, plan, district);

  const parts = new Parts(junctions.count);
  for (const { from, to } of streets) parts.join(from, to);
  const bankOf = (junction: number): number =>
    Math.trunc(plan.fromRiver(junctions.x[junction], junctions.y[junction]) / RIVER_BANK);
  // Streets within a district come first, so that few of those that leave it are needed.
  const candidates = neighbourPairs(junctions)
    .filter(([a, b]) => bankOf(a) * bankOf(b) > 0)
    .map(([from, to]) => ({ from, to, turn: random() + +(districts[from] !== districts[to]) }))
    .sort((first, second) => first.turn - second.turn);
  for (const { from, to, turn } of candidates) {
    const use = districts[to]?.use;
    if (!use || use === "park") continue;
    const { loops, kmPerHour } = PATTERNS[use];
    const wanted = random() < (turn < 1 ? loops : 0.6 * loops);
    if (parts.join(from, to) || wanted) streets.push({ from, to, kmPerHour });
  }
  return { ...map, parts };
}
