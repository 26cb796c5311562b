// A descent from a tile's sixteen scouts, which notes for each record what a shorter list may leave
// out. Lane 0 starts from every origin of the tile, so no origin is nearer; lane 1 from its centre.
import { item, leastLane, ROW_SHIFT, spreadItem, word } from "./rows";

// In the half of a row that scouts do not use: whether some origin needs the row's own seed.
const IS_SEEDED: usize = 64;
// Covers the rounding of a float32 sum of a few hundred arcs.
const ALLOWANCE: f32 = 1.0001;

function largestLane(a: v128, b: v128, c: v128, d: v128): f32 {
  const most = f32x4.pmax(f32x4.pmax(a, b), f32x4.pmax(c, d));
  return -inline.always(leastLane<f32>(f32x4.neg(most)));
}

function sumOfLanes(a: v128, b: v128, c: v128, d: v128): f32 {
  let sum = f32x4.add(f32x4.add(a, b), f32x4.add(c, d));
  sum = f32x4.add(sum, i64x2.shuffle(sum, sum, 1, 0));
  return f32x4.extract_lane(f32x4.add(sum, i32x4.shuffle(sum, sum, 1, 0, 3, 2)), 0);
}

function slackOf(from: usize, step: v128, best: v128): v128 {
  return f32x4.sub(f32x4.add(v128.load(from), step), best);
}

export function survey(descent: usize, first: u32, end: u32, sheet: usize): void {
  const firstArc = word(descent, 0);
  const tails = word(descent, 1);
  const costs = word(descent, 2);
  const slots = word(descent, 3);
  const rows = word(descent, 4);
  const rungs = word(descent, 5);
  const bound = load<f32>(sheet, 0);
  const radius = load<f32>(sheet, 4);
  const marginShare = load<f32>(sheet, 8);
  const blank = word(sheet, 3);
  const notes = word(sheet, 4);
  const kept = word(sheet, 5);
  const renamed = word(sheet, 6);
  const climbed = word(sheet, 7);
  const bounds = v128.load32_splat(sheet, 0);
  for (let record = first; record < end; record++) {
    const start = item<u32>(firstArc, record);
    const stop = item<u32>(firstArc, record + 1);
    const old = item<i32>(rungs, record);
    const rung = old < 0 ? -1 : item<i32>(renamed, old) - 1;
    const seed = select<usize>(blank, climbed + (rung << ROW_SHIFT), rung < 0);
    let a = v128.load(seed, 0);
    let b = v128.load(seed, 16);
    let c = v128.load(seed, 32);
    let d = v128.load(seed, 48);
    for (let arc = start; arc < stop; arc++) {
      const from = rows + (item<u32>(tails, arc) << ROW_SHIFT);
      const step = spreadItem<f32>(costs, arc);
      a = f32x4.pmin(a, f32x4.add(v128.load(from, 0), step));
      b = f32x4.pmin(b, f32x4.add(v128.load(from, 16), step));
      c = f32x4.pmin(c, f32x4.add(v128.load(from, 32), step));
      d = f32x4.pmin(d, f32x4.add(v128.load(from, 48), step));
    }
    const row = rows + (item<u32>(slots, record) << ROW_SHIFT);
    v128.store(row, a, 0);
    v128.store(row, b, 16);
    v128.store(row, c, 32);
    v128.store(row, d, 48);
    const note = notes + record * 24;
    const least = f32x4.extract_lane(a, 0);
    store<f32>(note, least, 0);
    if (!(least <= bound)) continue;

    const most = (f32x4.extract_lane(a, 1) + radius) * ALLOWANCE;
    const ceiling = select<f32>(most, bound, most < bound);
    const isSeeded = load<f32>(seed) <= ceiling;
    store<u8>(row, isSeeded, IS_SEEDED);
    store<f32>(note, most, 4);
    store<f32>(note, ceiling, 8);
    store<i32>(note, isSeeded ? -2 : -1, 12);
    if (marginShare < 0) {
      for (let arc = start; arc < stop; arc++) {
        const from = rows + (item<u32>(tails, arc) << ROW_SHIFT);
        store<u8>(kept + arc, load<f32>(from) + item<f32>(costs, arc) <= ceiling);
      }
      continue;
    }
    if (stop - start === 1 && !isSeeded) {
      store<u8>(kept + start, 1);
      store<u32>(note, start, 12);
      store<u64>(note, 0, 16);
      continue;
    }

    // An arc's slack is what a scout would lose by it. Scouts past the bound have no say.
    const inA = f32x4.le(a, bounds);
    const inB = f32x4.le(b, bounds);
    const inC = f32x4.le(c, bounds);
    const inD = f32x4.le(d, bounds);
    const widest = inline.always(largestLane(a, b, c, d));
    const farthest = select<f32>(widest, bound, widest < bound);
    const margin = f32x4.splat(marginShare * (farthest - least) + (ALLOWANCE - 1) * least);
    let best: u32 = 0;
    let bestSum: f32 = Infinity;
    for (let arc = start; arc < stop; arc++) {
      const from = rows + (item<u32>(tails, arc) << ROW_SHIFT);
      const step = spreadItem<f32>(costs, arc);
      const slackA = inline.always(slackOf(from, step, a));
      const slackB = inline.always(slackOf(from + 16, step, b));
      const slackC = inline.always(slackOf(from + 32, step, c));
      const slackD = inline.always(slackOf(from + 48, step, d));
      const isNear = v128.any_true(
        v128.or(
          v128.or(f32x4.le(slackA, margin), f32x4.le(slackB, margin)),
          v128.or(f32x4.le(slackC, margin), f32x4.le(slackD, margin)),
        ),
      );
      // No scout stands for an origin inside the tile, so arcs from what those climb to stay.
      const isOpen = load<f32>(from) + item<f32>(costs, arc) <= ceiling;
      store<u8>(kept + arc, u32(isOpen) & (u32(isNear) | load<u8>(from, IS_SEEDED)));
      const sum = inline.always(
        sumOfLanes(
          v128.and(slackA, inA),
          v128.and(slackB, inB),
          v128.and(slackC, inC),
          v128.and(slackD, inD),
        ),
      );
      best = select<u32>(arc, best, sum < bestSum);
      bestSum = f32x4.extract_lane(f32x4.pmin(f32x4.splat(bestSum), f32x4.splat(sum)), 0);
    }
    const inside = i8x16.narrow_i16x8_s(
      i16x8.narrow_i32x4_s(inA, inB),
      i16x8.narrow_i32x4_s(inC, inD),
    );
    const voices = popcnt(i8x16.bitmask(inside));
    if (isSeeded || voices < 3 || !(bestSum < Infinity)) continue;
    const from = rows + (item<u32>(tails, best) << ROW_SHIFT);
    const step = spreadItem<f32>(costs, best);
    const worst = inline.always(
      largestLane(
        v128.and(slackOf(from, step, a), inA),
        v128.and(slackOf(from + 16, step, b), inB),
        v128.and(slackOf(from + 32, step, c), inC),
        v128.and(slackOf(from + 48, step, d), inD),
      ),
    );
    store<u32>(note, best, 12);
    store<f32>(note, bestSum / (voices as f32), 16);
    store<f32>(note, worst, 20);
  }
}
