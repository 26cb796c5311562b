import { type TownOptions, townNetwork } from "@hierx/graph";
import type { Network } from "@hierx/io";
import { checkedOptions } from "./options/check.js";

/** A generated town on a plane in metres, with driving seconds and columns `population` and `jobs`. */
export function exampleTown(options: TownOptions = {}): Network {
  // A network has no list of warnings, so these go to Node's.
  const checked = checkedOptions("exampleTown", options, (text) => process.emitWarning(text));
  const { nodeCount, from, to, cost, x, y, population, jobs } = townNetwork(checked);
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
