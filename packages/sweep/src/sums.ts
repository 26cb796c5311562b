// At each origin, the sum over all nodes of a curve of the cost times a mass.
import { InputError, sharedArray } from "@hierx/graph";
import { type Curve, curveFunction, exactForm, type Form, foldedForm } from "./curves/forms.js";
import { knotCost } from "./curves/knots.js";
import { countOf, indexed, nodesWithMass } from "./lists/masks.js";
import { orderOrigins } from "./lists/origins.js";
import { backwards, type Router } from "./router.js";
import { BOUNDED_TILE, evenTile, isBounded, launch, type SweepOptions } from "./run/launch.js";
import { listTo, originsToFold } from "./run/prepare.js";
import { tileLimits } from "./run/tasks.js";

export interface Sums {
  curves: readonly Curve[];
  /** One mass a node in each. */
  columns: readonly Float64Array[];
  /** 1 at the nodes that get a sum. The mask must not change afterwards. */
  isOrigin: Uint8Array;
  selfInteraction: boolean;
}

export interface Summed {
  /** By curve, then column. */
  fields: Float64Array[];
  /** The costs that were worked out. */
  explored: number;
}

const FOLDED_TILE = 1200;
/** The largest mass becomes this, which leaves float32 room on both sides. */
const LARGEST_MASS = 2 ** 24;

/** Sweeping from the masses costs about half as much again a pair, and has no tiles to shorten. */
export const sweepsFromMasses = (origins: number, masses: number): boolean => 2 * masses < origins;

const blankFields = ({ curves, columns, isOrigin }: Sums): Float64Array[] =>
  Array.from({ length: curves.length * columns.length }, () => new Float64Array(isOrigin.length));

const boundOf = (forms: readonly Form[]): number => Math.max(...forms.map((form) => form.cutoff));

/** Adds rows of one value a term to the fields, at the given nodes. */
function addRows(fields: Float64Array[], rows: Float64Array, nodes: Uint32Array): void {
  for (const [term, field] of fields.entries()) {
    for (let i = 0, at = term; at < rows.length; i++, at += fields.length) {
      field[nodes[i]] += rows[at];
    }
  }
}

function exactPlan(router: Router, sums: Sums, isSource: Uint8Array) {
  const forms = sums.curves.map(exactForm);
  const bound = boundOf(forms);
  const shortens = isBounded(bound);
  const origins = orderOrigins(router, isSource, { inTiles: shortens });
  const count = origins.nodes.length;
  return {
    ladder: router.contraction,
    origins,
    forms,
    columns: sums.columns.length,
    bound,
    selfInteraction: sums.selfInteraction,
    shortens,
    tileLimits: shortens ? tileLimits(count, BOUNDED_TILE) : [evenTile(count)],
  };
}

async function fromMasses(router: Router, sums: Sums, isMass: Uint8Array, options: SweepOptions) {
  const reversed = backwards(router);
  const plan = exactPlan(reversed, sums, isMass);
  const masses = sharedArray(Float64Array, plan.origins.nodes.length * plan.columns);
  for (const [k, column] of sums.columns.entries()) {
    for (const [i, node] of plan.origins.nodes.entries())
      masses[i * plan.columns + k] = column[node];
  }
  const { nodes, indices } = indexed(sums.isOrigin);
  const list = listTo(reversed, sums.isOrigin, [{ values: indices, factor: 1 }]);
  const fields = blankFields(sums);
  const waiting = new Map<number, Float64Array>();
  let next = 0;
  const explored = await launch(
    { ...plan, list, masses, output: "scatter", targetCount: nodes.length },
    options,
    ({ values }, _, index) => {
      waiting.set(index, values);
      for (let rows = waiting.get(next); rows; rows = waiting.get(next)) {
        addRows(fields, rows, nodes);
        waiting.delete(next++);
      }
    },
  );
  return { fields, explored };
}

/** In float64, from the origins or from the masses, whichever are far fewer. */
export async function exactSums(
  router: Router,
  sums: Sums,
  options: SweepOptions,
): Promise<Summed> {
  options.signal?.throwIfAborted();
  const isMass = nodesWithMass(sums.columns, sums.isOrigin.length);
  const [originCount, massCount] = [sums.isOrigin, isMass].map(countOf);
  if (originCount === 0 || massCount === 0) return { fields: blankFields(sums), explored: 0 };
  if (sweepsFromMasses(originCount, massCount)) return fromMasses(router, sums, isMass, options);
  const plan = exactPlan(router, sums, sums.isOrigin);
  const columns = sums.columns.map((values) => ({ values, factor: 1 }));
  const list = listTo(router, isMass, columns);
  const fields = blankFields(sums);
  const explored = await launch(
    { ...plan, list, output: "gather", targetCount: massCount },
    options,
    ({ values }, first) => addRows(fields, values, plan.origins.nodes.subarray(first)),
  );
  return { fields, explored };
}

function factorFor(column: Float64Array): number {
  let largest = 0;
  for (let node = 0; node < column.length; node++) largest = Math.max(largest, column[node]);
  return largest > 0 ? 2 ** Math.min(1000, Math.floor(Math.log2(LARGEST_MASS / largest))) : 1;
}

/** A sum is NaN only if some path reached a cost at which its curve refuses to give a weight. */
function refuse({ knots }: Form, curve: Curve): never {
  const f = curveFunction(curve);
  for (const [knot, weight] of knots?.weights.entries() ?? []) {
    if (knots && Number.isNaN(weight)) f(knotCost(knots.floor, knot));
  }
  throw new InputError("The decay has no valid weight at some cost in this network.");
}

/**
 * In float32, with what is far from each tile of origins folded. No mass may be negative.
 * `tolerance` is the share of a sum that one fold may get wrong. The `doubtful` origins have sums so
 * much smaller than their neighbours' that it does not hold for them.
 */
export async function foldedSums(
  router: Router,
  sums: Sums,
  options: SweepOptions & { tolerance: number },
): Promise<Summed & { doubtful: number[] }> {
  options.signal?.throwIfAborted();
  const isMass = nodesWithMass(sums.columns, sums.isOrigin.length);
  const fields = blankFields(sums);
  const doubtful: number[] = [];
  if (!isMass.includes(1) || !sums.isOrigin.includes(1)) return { fields, explored: 0, doubtful };
  const forms = sums.curves.map((curve) => foldedForm(curve, router.graph));
  const columns = sums.columns.map((values) => ({ values, factor: factorFor(values) }));
  const origins = originsToFold(router, sums.isOrigin);
  const explored = await launch(
    {
      ladder: router.contraction,
      list: listTo(router, isMass, columns),
      origins,
      output: "gather",
      forms,
      columns: columns.length,
      targetCount: countOf(isMass),
      bound: boundOf(forms),
      selfInteraction: sums.selfInteraction,
      tileLimits: tileLimits(origins.nodes.length, FOLDED_TILE),
      shortens: true,
      tolerance: options.tolerance,
    },
    options,
    (result, first) => {
      addRows(fields, result.values, origins.nodes.subarray(first));
      for (const origin of result.doubtful) doubtful.push(origins.nodes[origin]);
    },
  );
  for (const [term, field] of fields.entries()) {
    const curve = Math.floor(term / columns.length);
    const scale = forms[curve].scale / columns[term % columns.length].factor;
    for (let node = 0; node < field.length; node++) {
      field[node] *= scale;
      if (Number.isNaN(field[node])) refuse(forms[curve], sums.curves[curve]);
    }
  }
  return { fields, explored, doubtful: doubtful.sort((a, b) => a - b) };
}
