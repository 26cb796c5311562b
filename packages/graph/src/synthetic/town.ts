import { InputError } from "../errors.js";
import { seededRandom } from "../random.js";
import type { SyntheticNetwork } from "./network.js";
import { type LandUse, planTown } from "./town-plan.js";
import { layStreets } from "./town-streets.js";

export interface TownOptions {
  /** Of the built-up area, from 1,000 to 20,000 m. The default, 4,500, gives about 8,000 nodes. */
  radius?: number;
  seed?: number;
}

/** Costs are driving seconds. */
export interface TownNetwork extends SyntheticNetwork {
  population: Float64Array;
  jobs: Float64Array;
  /** The edges that cross the river. */
  bridges: Uint32Array;
}

const MEAN_PER_JUNCTION: Record<LandUse, { population: number; jobs: number }> = {
  centre: { population: 28, jobs: 95 },
  terraces: { population: 48, jobs: 7 },
  suburb: { population: 20, jobs: 1.5 },
  industry: { population: 0, jobs: 110 },
  park: { population: 0, jobs: 0 },
  village: { population: 16, jobs: 3 },
};

/**
 * A made-up town: a centre, terraces, suburbs, parks, an industrial estate and villages, tied
 * together by radial and ring roads, which alone bridge the river. It is connected.
 */
export function townNetwork({ radius = 4500, seed = 1 }: TownOptions = {}): TownNetwork {
  if (!(radius >= 1000 && radius <= 20_000)) {
    throw new InputError(`A town's radius must be from 1,000 to 20,000 m, but is ${radius}.`);
  }
  const random = seededRandom(seed);
  const plan = planTown(radius, random);
  const { junctions, districts, streets, parts } = layStreets(plan, random);

  const town = parts.largest();
  const kept = [...junctions.x.keys()].filter((junction) => parts.of(junction) === town);
  const junctionToNode = new Uint32Array(junctions.count);
  for (const [node, junction] of kept.entries()) junctionToNode[junction] = node;
  const edges = streets.filter(({ from }) => parts.of(from) === town);
  const isNorth = (junction: number) =>
    plan.fromRiver(junctions.x[junction], junctions.y[junction]) > 0;

  const density = new Map(plan.districts.map((district) => [district, 0.6 + 0.8 * random()]));
  const activity = (kind: "population" | "jobs", spread: () => number) =>
    Float64Array.from(kept, (junction) => {
      const district = districts[junction];
      if (!district) return 0;
      const mean = MEAN_PER_JUNCTION[district.use][kind] * (density.get(district) ?? 1);
      return Math.round(mean * spread());
    });
  return {
    nodeCount: kept.length,
    from: Uint32Array.from(edges, ({ from }) => junctionToNode[from]),
    to: Uint32Array.from(edges, ({ to }) => junctionToNode[to]),
    cost: Float64Array.from(
      edges,
      ({ from, to, kmPerHour }) => Math.round((36 * junctions.distance(from, to)) / kmPerHour) / 10,
    ),
    x: Float64Array.from(kept, (junction) => Math.round(junctions.x[junction])),
    y: Float64Array.from(kept, (junction) => Math.round(junctions.y[junction])),
    population: activity("population", () => random() + random()),
    // Jobs are lumpier than homes: a few sites hold many.
    jobs: activity("jobs", () => Math.log(1 - random()) ** 2 / 2),
    bridges: Uint32Array.from(edges.keys()).filter(
      (edge) => isNorth(edges[edge].from) !== isNorth(edges[edge].to),
    ),
  };
}
