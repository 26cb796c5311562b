import { type TownOptions, townNetwork } from "@hierx/graph";
import type { Network } from "@hierx/io";

/** A generated town on a plane in metres, with driving seconds and columns `population` and `jobs`. */
export function exampleTown(options: TownOptions = {}): Network {
  const { nodeCount, from, to, cost, x, y, population, jobs } = townNetwork(options);
  return {
    nodeCount,
    directed: false,
    costUnit: "seconds",
    ids: new Float64Array(nodeCount).map((_, node) => node + 1),
    coordinates: { kind: "plane", x, y },
    columns: [
      { name: "population", values: population },
      { name: "jobs", values: jobs },
    ],
    edges: { from, to, cost },
  };
}
