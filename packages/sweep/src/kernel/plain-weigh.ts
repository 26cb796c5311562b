// The twin of assembly/weigh.ts and curves.ts. It also weighs by curves that no kernel knows.
import {
  type Bits,
  CONSTANT,
  EXPONENTIAL,
  GAUSSIAN,
  KNOT_SHIFT,
  LOGISTIC,
  lanesOf,
  POINT_NUMBERS,
  POWER,
  RAMP,
  SQUARE,
  STEP,
} from "./contract.js";
import type { Views } from "./views.js";

/** Of a finite cost, and a point's offset. */
export type Weight = (cost: number, offset: number) => number;

const float = new Float32Array(1);
const floatBits = new Int32Array(float.buffer);

export function bitsOf(value: number): number {
  float[0] = value;
  return floatBits[0];
}

export function floatOf(bits: number): number {
  floatBits[0] = bits;
  return float[0];
}

export function weightOf(views: Views, bits: Bits, form: number, constants: number): Weight {
  const numbers = bits === 32 ? views.f32 : views.f64;
  const constant = (index: number): number => numbers[(constants + 16 * index) / (bits / 8)];
  const [rate, floor, ceiling] = [CONSTANT.rate, CONSTANT.floor, CONSTANT.ceiling].map(constant);
  const exp2 = (power: number): number => (power > floor ? 2 ** power : 0);
  if (form === STEP) return (cost, offset) => Number(cost <= offset);
  if (form === RAMP) return (cost, offset) => Math.min(1, Math.max(0, (offset - cost) * rate));
  if (form === SQUARE) return (cost, offset) => 1 / ((cost + offset) * (cost + offset));
  if (form === EXPONENTIAL) return (cost, offset) => exp2(rate * (cost + offset));
  if (form === GAUSSIAN) return (cost, offset) => exp2(rate * (cost + offset) ** 2);
  if (form === POWER) return (cost, offset) => (cost + offset) ** rate;
  if (form === LOGISTIC) return (cost, offset) => 1 / (1 + 2 ** (rate * (cost + offset)));
  const table = views.u32[constants / 4 + 4 * CONSTANT.table] / 4;
  return (cost, offset) => {
    const above = bitsOf(Math.min(Math.max(cost + offset, floor), ceiling)) - bitsOf(floor);
    const knot = table + (above >> KNOT_SHIFT);
    const along = (above % (1 << KNOT_SHIFT)) * rate;
    return views.f32[knot] + (views.f32[knot + 1] - views.f32[knot]) * along;
  };
}

export interface Points {
  bits: Bits;
  first: number;
  end: number;
}

export function gatherBy(
  views: Views,
  weight: Weight,
  { bits, first, end }: Points,
  sums: number,
  lanes = lanesOf(bits),
): void {
  const size = bits / 8;
  const numbers = bits === 32 ? views.f32 : views.f64;
  const { u32, f64 } = views;
  for (let point = first; point < end; point += POINT_NUMBERS * size) {
    const row = u32[point >>> 2] / size;
    const mass = numbers[point / size + 1];
    const offset = numbers[point / size + 2];
    for (let lane = 0; lane < lanes; lane++) {
      const cost = numbers[row + lane];
      if (cost < Infinity) f64[(sums >>> 3) + lane] += mass * weight(cost, offset);
    }
  }
}

export function scatterBy(views: Views, weight: Weight, points: Points, masses: number): void {
  const { u32, f64 } = views;
  for (let point = points.first; point < points.end; point += POINT_NUMBERS * 8) {
    const row = u32[point >>> 2] >>> 3;
    const at = point >>> 3;
    for (let lane = 0; lane < lanesOf(64); lane++) {
      const cost = f64[row + lane];
      const mass = f64[(masses >>> 3) + lane];
      if (cost < Infinity && mass !== 0) f64[at + 1] += mass * weight(cost, f64[at + 2]);
    }
  }
}
