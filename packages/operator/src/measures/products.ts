import type { Market } from "./measure.js";
import { inWords, largest, sum } from "./vectors.js";

type Direction = "apply" | "applyTransposed";
type Context = Pick<Market, "operator" | "run">;

const DEFAULT_NOISE = 1e-6;
// Leaves float32 room for sums over millions of nodes.
const LARGEST_INPUT = 2 ** 70;

/** A power of two, so that scaling is exact, which centres the values in float32's range. */
function scaleFor(x: Float64Array): number {
  let [least, most] = [Infinity, 0];
  for (let i = 0; i < x.length; i++) {
    if (x[i] > most) most = x[i];
    if (x[i] > 0 && x[i] < least) least = x[i];
  }
  if (most === 0) return 1;
  const centre = Math.max(Math.sqrt(least) * Math.sqrt(most), most / LARGEST_INPUT, 2 ** -1000);
  return 2 ** -Math.round(Math.log2(centre));
}

/** A product with amounts of 0 or more. A result below 0 can only be rounding, and becomes 0. */
export async function product({ operator, run }: Context, direction: Direction, x: Float64Array) {
  run.signal?.throwIfAborted();
  const scale = scaleFor(x);
  const scaled = x.map((value) => value * scale);
  const result = await operator[direction](scaled, run);
  for (let i = 0; i < result.length; i++) result[i] = result[i] > 0 ? result[i] / scale : 0;
  return result;
}

/** Whatever could be rounding noise around 0 becomes 0. */
export function withoutNoise({ operator }: Context, result: Float64Array): Float64Array {
  const { noise = DEFAULT_NOISE } = operator;
  const floor = noise * largest(result);
  return result.map((value) => (value > floor ? value : 0));
}

/** A product that is safe to divide by. */
export async function divisor(context: Context, direction: Direction, x: Float64Array) {
  return withoutNoise(context, await product(context, direction, x));
}

const OUT_OF_REACH = {
  supply: "no demand in reach, so it is shared among nobody",
  demand: "no supply in reach, so the result there is 0",
};

/** Warns of the supply or demand at nodes where `reach` is 0, and returns the rest of it. */
export function inReach(market: Market, side: "supply" | "demand", reach: Float64Array) {
  const amounts = market[side];
  const kept = amounts.slice();
  let [nodes, lost] = [0, 0];
  for (let node = 0; node < amounts.length; node++) {
    if (amounts[node] === 0 || reach[node] > 0) continue;
    nodes++;
    lost += amounts[node];
    kept[node] = 0;
  }
  if (nodes > 0) {
    const share = inWords((100 * lost) / sum(amounts));
    const where = `${inWords(nodes)} ${nodes === 1 ? "node" : "nodes"}`;
    market.warnings.push(
      `The ${side} at ${where} (${inWords(lost)}, or ${share}% of it) has ${OUT_OF_REACH[side]}.`,
    );
  }
  return kept;
}

/** With an exact adjoint the totals agree to rounding, and folded to within its error; a gap means that precision ran out. */
export function checkConserved(market: Market, handedOut: number, available: number): void {
  if (Math.abs(handedOut - available) <= (market.operator.isFolded ? 1e-2 : 1e-4) * available)
    return;
  market.warnings.push(
    `The result accounts for ${inWords(handedOut)} of a total of ${inWords(available)}, as the ` +
      "weights span more than this method resolves; use a gentler decay or the exact method.",
  );
}
