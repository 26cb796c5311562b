import { sharedArray, sharedCopy } from "@hierx/graph";
import type { Chunk } from "./costs.js";

// A code is a float32 cut to 11 bits of mantissa, less the chunk's base, which leaves 5 bits of
// exponent. It is within 0.025% of the cost, and exact for whole numbers up to 4,096.
// Code 0 is a cost of 0.
export const CODE_SHIFT = 12;
const UNREACHABLE = 0xffff;
const HALF = 1 << (CODE_SHIFT - 1);

/** Lets a change make costs four times as high before a chunk needs a new base. */
const HEADROOM = 2 << (23 - CODE_SHIFT);

const float = new Float32Array(1);
const floatBits = new Int32Array(float.buffer);

type Encoded = Pick<Chunk, "costs" | "codeBase">;

export function keepAsFloats(costs: Float32Array): Encoded {
  return { costs: sharedCopy(Float32Array, costs), codeBase: 0 };
}

function largestFinite(costs: Float32Array): number {
  let most = 0;
  for (let i = 0; i < costs.length; i++)
    if (costs[i] > most && costs[i] < Infinity) most = costs[i];
  return most;
}

/** Falls back to floats when the costs span more than a code's factor of 2^30. */
export function encodeCosts(costs: Float32Array, largest = largestFinite(costs)): Encoded {
  float[0] = largest;
  const codeBase = Math.max(0, (floatBits[0] >> CODE_SHIFT) + HEADROOM - UNREACHABLE);
  const codes = sharedArray(Uint16Array, costs.length);
  const bits = new Int32Array(costs.buffer, costs.byteOffset, costs.length);
  return fillCodes(codes, bits, codeBase) ? { costs: codes, codeBase } : keepAsFloats(costs);
}

function fillCodes(codes: Uint16Array, bits: Int32Array, codeBase: number): boolean {
  for (let i = 0; i < bits.length; i++) {
    const code = (((bits[i] + HALF) >> CODE_SHIFT) - codeBase) | 0;
    if ((code - 1) >>> 0 < UNREACHABLE) codes[i] = code;
    else if (code > 0) codes[i] = UNREACHABLE;
    else if (bits[i] !== 0) return false;
  }
  return true;
}

export function costAt({ costs, codeBase }: Encoded, index: number): number {
  const stored = costs[index];
  if (stored === 0 || costs.BYTES_PER_ELEMENT === 4) return stored;
  if (stored === UNREACHABLE) return Infinity;
  floatBits[0] = (stored + codeBase) << CODE_SHIFT;
  return float[0];
}

/** Replaces the costs at `indices`: in place, unless one is outside the range of the codes. */
export function setCosts(target: Encoded, indices: number[], values: number[]): Encoded {
  const { costs: stored, codeBase } = target;
  const codeOf = (cost: number): number => {
    float[0] = cost;
    return ((floatBits[0] + HALF) >> CODE_SHIFT) - codeBase;
  };
  const fits = (cost: number): boolean =>
    cost === 0 || cost === Infinity || (codeOf(cost) > 0 && codeOf(cost) < UNREACHABLE);
  if (stored instanceof Uint16Array && values.every(fits)) {
    for (let i = 0; i < indices.length; i++) {
      const code = values[i] === Infinity ? UNREACHABLE : codeOf(values[i]);
      stored[indices[i]] = Math.max(0, code);
    }
    return target;
  }
  const costs = stored instanceof Uint16Array ? new Float32Array(stored.length) : stored;
  for (let i = 0; costs !== stored && i < costs.length; i++) costs[i] = costAt(target, i);
  for (let i = 0; i < indices.length; i++) costs[indices[i]] = values[i];
  return costs === stored ? target : encodeCosts(costs);
}

/** Zeros of the same kind as a chunk's costs. */
export function blankCosts({ costs, codeBase }: Encoded, length: number): Encoded {
  const blank =
    costs instanceof Uint16Array
      ? sharedArray(Uint16Array, length)
      : sharedArray(Float32Array, length);
  return { costs: blank, codeBase };
}

/** A copy of the costs from `start` up to `end`. */
export function copyCosts(source: Encoded, start = 0, end = source.costs.length): Encoded {
  const copy = blankCosts(source, end - start);
  copy.costs.set(source.costs.subarray(start, end));
  return copy;
}

/** A cost as it would be read back from such a chunk. */
export function rounded({ costs }: Encoded, cost: number): number {
  float[0] = cost;
  if (costs.BYTES_PER_ELEMENT === 2)
    floatBits[0] = ((floatBits[0] + HALF) >> CODE_SHIFT) << CODE_SHIFT;
  return float[0];
}
