export interface ImpactGroup {
  population: number;
  nodes: number;
  /** Per person of the group. */
  meanChange: number;
}

/** Who gains and loses, weighted by the population as it was before. */
export interface Impact {
  /** The column that gave the weights. */
  weights: string;
  population: number;
  gainers: ImpactGroup;
  losers: ImpactGroup;
  meanBefore: number;
  meanAfter: number;
}

/** A change below this share of a place's value is the rounding of stored costs, not a gain or loss. */
const NEGLIGIBLE = 1e-4;

/**
 * `better` is the sign of a change for the better. A value may be infinite, for a cost to a place
 * out of reach: such people gain or lose, but are left out of the means.
 */
export function measureImpact(
  fields: { before: Float64Array; after: Float64Array; better: 1 | -1 },
  population: { name: string; values: Float64Array },
): Impact {
  const { before, after, better } = fields;
  const newGroup = () => ({ population: 0, nodes: 0, finite: 0, change: 0 });
  const [gainers, losers] = [newGroup(), newGroup()];
  const all = { population: 0, finite: 0, before: 0, after: 0 };
  for (let node = 0; node < population.values.length; node++) {
    const people = population.values[node];
    const change = after[node] - before[node];
    const counts = Number.isFinite(change);
    all.population += people;
    if (counts) {
      all.finite += people;
      all.before += people * before[node];
      all.after += people * after[node];
    }
    if (!(Math.abs(change) > NEGLIGIBLE * Math.min(before[node], after[node]))) continue;
    const group = change * better > 0 ? gainers : losers;
    group.population += people;
    group.nodes++;
    if (counts) {
      group.finite += people;
      group.change += people * change;
    }
  }
  const mean = (sum: number, people: number): number => (people > 0 ? sum / people : 0);
  const finished = ({ population, nodes, finite, change }: typeof gainers): ImpactGroup => ({
    population,
    nodes,
    meanChange: mean(change, finite),
  });
  return {
    weights: population.name,
    population: all.population,
    gainers: finished(gainers),
    losers: finished(losers),
    meanBefore: mean(all.before, all.finite),
    meanAfter: mean(all.after, all.finite),
  };
}
