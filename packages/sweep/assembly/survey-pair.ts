// The survey of a record with no seed and one or two arcs, which five in six are. It takes the notes
// of survey.ts with almost no branch that depends on the costs.
import { item, ROW_SHIFT, spreadItem, word } from "./rows";

// In the half of a row that scouts do not use: whether some origin needs the row's own seed.
export const IS_SEEDED: usize = 64;
// Covers the rounding of a float32 sum of a few hundred arcs.
export const ALLOWANCE: f32 = 1.0001;
// The margin far from a tile, as a share of that beside it.
const FAR_MARGIN: f32 = 0.1;

// V8 makes a branch of a choice between floats.
export function lesser(a: f32, b: f32): f32 {
  return f32x4.extract_lane(f32x4.pmin(f32x4.splat(a), f32x4.splat(b)), 0);
}

export function addFour(a: v128, b: v128, c: v128, d: v128): v128 {
  return f32x4.add(f32x4.add(a, b), f32x4.add(c, d));
}

export function largestOfFour(a: v128, b: v128, c: v128, d: v128): v128 {
  return f32x4.pmax(f32x4.pmax(a, b), f32x4.pmax(c, d));
}

export function largestLane(v: v128): f32 {
  const halves = f32x4.pmax(v, i64x2.shuffle(v, v, 1, 0));
  return f32x4.extract_lane(f32x4.pmax(halves, i32x4.shuffle(halves, halves, 1, 0, 3, 2)), 0);
}

export function sumOfLanes(v: v128): f32 {
  const halves = f32x4.add(v, i64x2.shuffle(v, v, 1, 0));
  return f32x4.extract_lane(f32x4.add(halves, i32x4.shuffle(halves, halves, 1, 0, 3, 2)), 0);
}

export function isAnyWithin(a: v128, b: v128, c: v128, d: v128, margin: v128): u32 {
  const first = v128.or(f32x4.le(a, margin), f32x4.le(b, margin));
  return u32(v128.any_true(v128.or(first, v128.or(f32x4.le(c, margin), f32x4.le(d, margin)))));
}

export function countOf(a: v128, b: v128, c: v128, d: v128): i32 {
  const masks = i8x16.narrow_i16x8_s(i16x8.narrow_i32x4_s(a, b), i16x8.narrow_i32x4_s(c, d));
  return popcnt(i8x16.bitmask(masks));
}

// 1 beside the tile, and falling to 0 far from it, where all origins see much the same.
export function nearnessOf(least: f32, range: f32): f32 {
  const share = range / (range + least + f32.MIN_NORMAL_VALUE);
  return share * share;
}

export function marginOf(sheet: usize, least: f32, range: f32, nearness: f32): v128 {
  const share = load<f32>(sheet, 8) * (FAR_MARGIN + nearness);
  return f32x4.splat(share * range + (ALLOWANCE - 1) * least);
}

export function surveyPair(descent: usize, sheet: usize, record: u32, one: u32, two: u32): void {
  const rows = word(descent, 4);
  const first = rows + (item<u32>(word(descent, 1), one) << ROW_SHIFT);
  const second = rows + (item<u32>(word(descent, 1), two) << ROW_SHIFT);
  const firstCost = spreadItem<f32>(word(descent, 2), one);
  const secondCost = spreadItem<f32>(word(descent, 2), two);
  const row = rows + (item<u32>(word(descent, 3), record) << ROW_SHIFT);
  let p = f32x4.add(v128.load(first, 0), firstCost);
  let q = f32x4.add(v128.load(first, 16), firstCost);
  let r = f32x4.add(v128.load(first, 32), firstCost);
  let s = f32x4.add(v128.load(first, 48), firstCost);
  let w = f32x4.add(v128.load(second, 0), secondCost);
  let x = f32x4.add(v128.load(second, 16), secondCost);
  let y = f32x4.add(v128.load(second, 32), secondCost);
  let z = f32x4.add(v128.load(second, 48), secondCost);
  const firstOffer = f32x4.extract_lane(p, 0);
  const secondOffer = f32x4.extract_lane(w, 0);
  const a = f32x4.pmin(p, w);
  const b = f32x4.pmin(q, x);
  const c = f32x4.pmin(r, y);
  const d = f32x4.pmin(s, z);
  v128.store(row, a, 0);
  v128.store(row, b, 16);
  v128.store(row, c, 32);
  v128.store(row, d, 48);
  store<u8>(row, 0, IS_SEEDED);
  const note = word(sheet, 4) + record * 24;
  const least = f32x4.extract_lane(a, 0);
  store<f32>(note, least, 0);
  if (!(least <= load<f32>(sheet, 0))) return;

  const most = (f32x4.extract_lane(a, 1) + load<f32>(sheet, 4)) * ALLOWANCE;
  const ceiling = lesser(most, load<f32>(sheet, 0));
  store<f32>(note, most, 4);
  store<f32>(note, ceiling, 8);
  const widest = inline.always(largestLane(largestOfFour(a, b, c, d)));
  const range = lesser(widest, load<f32>(sheet, 0)) - least;
  const nearness = inline.always(nearnessOf(least, range));
  const margin = inline.always(marginOf(sheet, least, range, nearness));
  p = f32x4.sub(p, a);
  q = f32x4.sub(q, b);
  r = f32x4.sub(r, c);
  s = f32x4.sub(s, d);
  w = f32x4.sub(w, a);
  x = f32x4.sub(x, b);
  y = f32x4.sub(y, c);
  z = f32x4.sub(z, d);
  const firstWanted = inline.always(isAnyWithin(p, q, r, s, margin)) | load<u8>(first, IS_SEEDED);
  const secondWanted = inline.always(isAnyWithin(w, x, y, z, margin)) | load<u8>(second, IS_SEEDED);
  const keepsFirst = u32(firstOffer <= ceiling) & firstWanted;
  const keepsSecond = u32(secondOffer <= ceiling) & secondWanted;
  store<u8>(word(sheet, 5) + one, keepsFirst);
  store<u8>(word(sheet, 5) + two, keepsSecond);

  const bounds = v128.load32_splat(sheet, 0);
  const inA = f32x4.le(a, bounds);
  const inB = f32x4.le(b, bounds);
  const inC = f32x4.le(c, bounds);
  const inD = f32x4.le(d, bounds);
  p = v128.and(p, inA);
  q = v128.and(q, inB);
  r = v128.and(r, inC);
  s = v128.and(s, inD);
  w = v128.and(w, inA);
  x = v128.and(x, inB);
  y = v128.and(y, inC);
  z = v128.and(z, inD);
  const firstSum = inline.always(sumOfLanes(addFour(p, q, r, s)));
  const secondSum = inline.always(sumOfLanes(addFour(w, x, y, z)));
  const takesSecond = f32x4.lt(f32x4.splat(secondSum), f32x4.splat(firstSum));
  const worst = v128.bitselect(largestOfFour(w, x, y, z), largestOfFour(p, q, r, s), takesSecond);
  const sum = lesser(firstSum, secondSum);
  const voices = inline.always(countOf(inA, inB, inC, inD));
  const hasWay = (u32(voices >= 3) | u32(one === two)) & u32(sum < Infinity);
  store<i32>(note, (one - i32x4.extract_lane(takesSecond, 0)) | (hasWay - 1), 12);
  store<f32>(note, sum / (voices as f32), 16);
  const cost = f32x4.extract_lane(v128.bitselect(secondCost, firstCost, takesSecond), 0);
  // Where there is another way in, an origin that no scout stands for may lose more.
  const choices = (keepsFirst & keepsSecond & (two - one)) as f32;
  const unseen = choices * load<f32>(sheet, 32) * cost * nearness;
  store<f32>(note, inline.always(largestLane(worst)) + unseen, 20);
}
