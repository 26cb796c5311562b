// What a sweep would cost, from counts alone, so that a choice made by it is the same on any machine.
// The unit is about a nanosecond of one core of a 2020 laptop.
import { Dijkstra } from "@hierx/graph";
import { CALLED, type Curve, exactForm } from "./curves/forms.js";
import { EXPONENTIAL, GAUSSIAN, LOGISTIC, POWER, RAMP, SQUARE, STEP } from "./kernel/contract.js";
import { countOf, indexed } from "./lists/masks.js";
import type { Router } from "./router.js";
import { BOUNDED_TILE, isBounded } from "./run/launch.js";
import { sweepsFromMasses } from "./sums.js";

export interface Workload {
  curve: Curve;
  columnCount: number;
  isOrigin: Uint8Array;
  isMass: Uint8Array;
}

/** For one origin and one arc, record or point: about three quarters of what docs/performance.md has. */
const ARC = 0.2;
const RECORD = 0.1;
const POINT: Record<number, number> = {
  [STEP]: 0.15,
  [RAMP]: 0.25,
  [SQUARE]: 0.6,
  [EXPONENTIAL]: 2.5,
  [GAUSSIAN]: 2.6,
  [LOGISTIC]: 3,
  [POWER]: 7,
  [CALLED]: 15,
};
/** An arc of the core is read about this many times, and more slowly. */
const CORE_ARC = 4 * ARC;
/** The arcs near the top, which every origin climbs and descends, per root of the node count. */
const TOP_ARCS = 15;
/** For an origin and its first sum, and for each further one. */
const FOLDED = [6000, 4000];
const SAMPLED_SEARCHES = 8;

/** The share of all nodes that a list holds, when this share of them are targets. */
const listedShare = (share: number): number => 1 - (1 - share) ** 2.2;

/**
 * The mean number of nodes that stay in a bounded list: those within reach of a tile, less those
 * that a step has surely inside. `Infinity` once it is plain that it is above `limit`.
 */
function nodesInReach(
  router: Router,
  isSource: Uint8Array,
  bounds: number[],
  limit: number,
): number {
  const { nodes } = indexed(isSource);
  const [inner, outer] = bounds;
  const search = new Dijkstra(router.graph);
  const samples = Math.min(SAMPLED_SEARCHES, nodes.length);
  let total = 0;
  for (let sample = 0; sample < samples; sample++) {
    search.start(nodes[Math.floor(((sample + 0.5) * nodes.length) / samples)]);
    let [sources, settled, width] = [0, 0, Infinity];
    for (let node = search.next(); node >= 0; node = search.next(outer + Math.min(width, outer))) {
      sources += isSource[node];
      if (sources >= BOUNDED_TILE && width === Infinity) width = search.costs[node];
      if (width === Infinity || search.costs[node] > inner - 2 * width) total++;
      if (total > limit * samples || ++settled > 16 * limit) return Infinity;
    }
  }
  return total / samples;
}

/** `Infinity` where finding out would take long and the answer is surely above `enough`. */
export function exactCost(router: Router, workload: Workload, enough = Infinity): number {
  const { curve, columnCount, isOrigin, isMass } = workload;
  const { core, down } = router.contraction;
  const nodeCount = core.length;
  const fromMasses = sweepsFromMasses(countOf(isOrigin), countOf(isMass));
  const [isSource, isTarget] = fromMasses ? [isMass, isOrigin] : [isOrigin, isMass];
  const sources = countOf(isSource);
  const share = countOf(isTarget) / nodeCount;
  let coreArcs = 0;
  for (let place = core.indexOf(1); place >= 0; place = core.indexOf(1, place + 1)) {
    coreArcs += down.firstArc[place + 1] - down.firstArc[place];
  }
  const form = exactForm(curve);
  const routing =
    (listedShare(share) * (RECORD * nodeCount + ARC * (down.head.length - coreArcs)) +
      CORE_ARC * coreArcs) /
    nodeCount;
  const perNode = routing + share * columnCount * (POINT[form.kind] + (fromMasses ? 0.2 : 0));
  const top = 2 * ARC * TOP_ARCS * Math.sqrt(nodeCount);
  const whole = sources * (top + nodeCount * perNode);
  if (!isBounded(form.cutoff) || whole <= enough / 16) return whole;
  const bounds = [fromMasses ? -1 : form.flatUntil, form.cutoff];
  const reached = nodesInReach(router, isSource, bounds, enough / sources / perNode);
  return Math.min(whole, sources * (top + reached * perNode));
}

export function foldedCost(originCount: number, sumCount: number): number {
  return originCount * (FOLDED[0] + FOLDED[1] * (sumCount - 1));
}
