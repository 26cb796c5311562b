// How the default method gets its sums. The choice rests on counts alone, never on a clock or on
// what an earlier call has left in memory, so the same call always picks the same way.
import { InputError } from "@hierx/graph";
import type { MeasureName } from "@hierx/operator";
import { curveOf } from "@hierx/operator/internal";
import { countOf, exactCost, foldedCost, nodesWithMass } from "@hierx/sweep/internal";
import type { Engine, Work } from "../costs/engine.js";
import { maskOf } from "../nodes.js";
import type { Evaluation } from "../settings.js";
import { inWords } from "../tally.js";
import type { ResolvedDecay } from "./decays.js";
import type { Recipe } from "./recipe.js";

/** In the nanoseconds of `exactCost`: about two and a half seconds on two cores. */
export const FEW_SECONDS = 5e9;
/** Where many calls follow, a folded sweep may take about a second. */
const QUICK = 2e9;

/** A folded sweep takes up to 250 bytes a node of a memory that ends at 4 GiB. */
const MOST_NODES_TO_FOLD = 15e6;

/** The sum is from the peak memory of a country on two workers. The split is an estimate. */
const BYTES_A_NODE = { shared: 330, worker: 105 };

/** For `doubly`, those that correct its iterations on stored costs. */
const PRODUCTS: Record<MeasureName, number> = {
  gravity: 1,
  singly: 2,
  "2sfca": 2,
  availability: 2,
  "3sfca": 3,
  bfca: 4,
  doubly: 10,
};
/** Balancing magnifies the errors of folding, so it is worth waiting longer for exact sums. */
const DOUBLY_PATIENCE = 8;
/** Typical of `doubly` with no stored costs to iterate on. */
const PLAIN_BALANCING = 200;

export interface Demands {
  recipe: Recipe;
  decays: readonly ResolvedDecay[];
  supplies: readonly Float64Array[];
  /** Default: all nodes. */
  origins?: Uint32Array;
}

/** The cost of one exact product with each supply and decay; `Infinity` if plainly above `enough`. */
export async function productCost(engine: Engine, demands: Demands, enough: number, work: Work) {
  const { recipe, decays, supplies, origins } = demands;
  const router = await engine.router(recipe.direction, work);
  const isOrigin = originMask(engine, origins);
  // Gravity's columns share a pass. Any other measure takes them one at a time.
  const passes = recipe.measure === "gravity" ? [supplies] : supplies.map((supply) => [supply]);
  let cost = 0;
  for (const columns of passes) {
    const workload = {
      isOrigin,
      isMass: nodesWithMass(columns, isOrigin.length),
      columnCount: columns.length,
    };
    for (const decay of decays) {
      if (cost <= enough) cost += exactCost(router, { ...workload, curve: curveOf(decay) }, enough);
    }
  }
  return cost;
}

export const originMask = ({ network }: Engine, origins?: Uint32Array): Uint8Array =>
  origins ? maskOf(origins, network.nodeCount) : new Uint8Array(network.nodeCount).fill(1);

export const productCount = ({ measure }: Recipe): number => PRODUCTS[measure as MeasureName];

/** Whether `doubly` should iterate on stored costs, and only correct that by sweeps. */
export async function needsSketch(
  engine: Engine,
  demands: Demands,
  evaluation: Evaluation,
  work: Work,
) {
  if (demands.recipe.measure !== "doubly" || engine.settings.method !== "adaptive") return false;
  if (evaluation !== "exact") return evaluation === "folded";
  const enough = FEW_SECONDS / PLAIN_BALANCING;
  return (await productCost(engine, demands, enough, work)) > enough;
}

export async function chooseEvaluation(
  engine: Engine,
  demands: Demands,
  work: Work,
): Promise<Evaluation> {
  const { recipe, decays, supplies, origins } = demands;
  const { method } = engine.settings;
  if (method !== "adaptive") return method === "exact" ? "exact" : "stored";
  if (recipe.evaluation) return recipe.evaluation;
  const products = productCount(recipe);
  const originCount = countOf(originMask(engine, origins));
  const folded = foldedCost(originCount, decays.length * supplies.length);
  const patience = recipe.measure === "doubly" ? DOUBLY_PATIENCE : 1;
  const canFold =
    engine.network.nodeCount <= MOST_NODES_TO_FOLD &&
    (!recipe.repeated || products * folded <= QUICK);
  const enough = Math.max((patience * FEW_SECONDS) / products, canFold ? folded : 0);
  if ((await productCost(engine, demands, enough, work)) <= enough) return "exact";
  return canFold ? "folded" : "stored";
}

/** Refuses a sweep that would pass the memory limit. */
export function checkSweepMemory({ network, scheduler, tools }: Engine): void {
  const needed =
    network.nodeCount * (BYTES_A_NODE.shared + BYTES_A_NODE.worker * scheduler.workers);
  const { maxMemory = Infinity } = tools;
  if (needed <= maxMemory) return;
  const megabytes = (bytes: number): string => `${inWords(bytes / 1e6)} MB`;
  const fewer = scheduler.workers > 1 ? "use fewer `workers`, " : "";
  throw new InputError(
    `The sweeps need about ${megabytes(needed)}, but \`maxMemory\` is ${megabytes(maxMemory)}; ${fewer}raise it, or clip the network.`,
  );
}
