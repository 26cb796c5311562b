import type { Hierarchy } from "@hierx/hierarchy";
import type { CostList } from "@hierx/hierarchy/internal";
import type { DecayFunction } from "../decay/decay.js";
import { checkValues } from "../vectors.js";

interface WeightList {
  nodes?: Uint32Array;
  weights: Float32Array;
}

/**
 * The exact rows and columns of pinned zones. The stored part leaves those zones out, so adding these
 * gives what the paper gets by storing them in layer 0 and correcting the layers above.
 */
export class PinnedPart {
  private readonly pins: { node: number; from: WeightList; to: WeightList }[];

  constructor(
    private readonly hierarchy: Hierarchy,
    f: DecayFunction,
    private readonly options: { scale: number; selfInteraction: boolean },
  ) {
    this.pins = hierarchy.zones.pins.map(({ node, from, to }) => {
      const weighed = ({ nodes, costs }: CostList): WeightList => {
        const weights = new Float32Array(costs.length);
        for (let i = 0; i < costs.length; i++) {
          const counts = options.selfInteraction || (nodes ? nodes[i] : i) !== node;
          if (counts && costs[i] < Infinity) weights[i] = f(costs[i]) / options.scale;
        }
        return { nodes, weights };
      };
      const outward = weighed(from);
      return { node, from: outward, to: to === from ? outward : weighed(to) };
    });
  }

  addTo(result: Float64Array, x: ArrayLike<number>, transposed: boolean): void {
    const { isOrigin, isDestination } = this.hierarchy;
    const [gives, takes] = transposed ? [isOrigin, isDestination] : [isDestination, isOrigin];
    const { scale } = this.options;
    for (const { node, from, to } of this.pins) {
      if (!gives[node] || x[node] === 0) continue;
      if (!Number.isFinite(x[node])) checkValues(x);
      const { nodes, weights } = transposed ? from : to;
      const amount = x[node] * scale;
      for (let i = 0; i < weights.length; i++) {
        const other = nodes ? nodes[i] : i;
        result[other] += takes[other] * weights[i] * amount;
      }
    }
    for (const { node, from, to } of this.pins) {
      if (!takes[node]) continue;
      const { nodes, weights } = transposed ? to : from;
      let sum = 0;
      for (let i = 0; i < weights.length; i++) {
        const other = nodes ? nodes[i] : i;
        if (gives[other]) sum += weights[i] * x[other];
      }
      result[node] = sum * scale;
    }
  }
}
