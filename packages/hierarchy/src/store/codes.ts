import { sharedArray, sharedCopy } from "@hierx/graph";
import type { Chunk } from "../hierarchy.js";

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

/** A copy with the costs at `indices` replaced. */
export function withCosts(old: Encoded, indices: number[], values: number[]): Encoded {
  if (old.costs instanceof Uint16Array) {
    const codes = sharedCopy(Uint16Array, old.costs);
    const fits = indices.every((index, i) => {
      float[0] = values[i];
      const code = ((floatBits[0] + HALF) >> CODE_SHIFT) - old.codeBase;
      codes[index] = Math.max(0, Math.min(code, UNREACHABLE));
      return (code > 0 && code < UNREACHABLE) || values[i] === 0 || values[i] === Infinity;
    });
    if (fits) return { costs: codes, codeBase: old.codeBase };
  }
  const costs = new Float32Array(old.costs.length);
  for (let index = 0; index < costs.length; index++) costs[index] = costAt(old, index);
  for (const [i, index] of indices.entries()) costs[index] = values[i];
  return old.costs instanceof Uint16Array ? encodeCosts(costs) : keepAsFloats(costs);
}

/** A cost as it would be read back from such a chunk. */
export function rounded({ costs }: Encoded, cost: number): number {
  float[0] = cost;
  if (costs.BYTES_PER_ELEMENT === 2)
    floatBits[0] = ((floatBits[0] + HALF) >> CODE_SHIFT) << CODE_SHIFT;
  return float[0];
}
