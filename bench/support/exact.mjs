import { Dijkstra, seededRandom, shuffle } from "../../packages/graph/dist/index.js";
import { decayFunction, parseDecay } from "../../packages/operator/dist/index.js";

export const DECAYS = [
  "power:offset=300,exponent=2",
  "power:offset=60,exponent=2",
  "exponential:scale=300",
  "step:cutoff=600",
  "step:cutoff=1800",
];

export function sampleOf({ nodeCount }, count) {
  const nodes = Array.from({ length: nodeCount }, (_, node) => node);
  return shuffle(nodes, seededRandom(1)).slice(0, count);
}

/** By decay, then activity: the sums at the origins, by node, from plain searches. */
export async function plainSums(graph, origins, activities) {
  const weights = await Promise.all(
    DECAYS.map(async (text) => decayFunction(await parseDecay(text))),
  );
  const sums = weights.map(() => activities.map(() => ({})));
  const search = new Dijkstra(graph);
  for (const origin of origins) {
    search.start(origin);
    while (search.next() >= 0);
    for (const [i, f] of weights.entries()) {
      for (const [k, x] of activities.entries()) {
        let sum = 0;
        for (let node = 0; node < x.length; node++) {
          // A cost that equals a cutoff is inside it, however its sum was rounded.
          if (x[node] !== 0) sum += f(search.costs[node] * (1 - 1e-13)) * x[node];
        }
        sums[i][k][origin] = sum;
      }
    }
  }
  return sums;
}
