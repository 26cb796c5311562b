// A descent from a tile's sixteen scouts, which notes for each record what a shorter list may leave
// out. Lane 0 starts from every origin of the tile, so no origin is nearer; lane 1 from its centre.
import { item, ROW_SHIFT, spreadItem, word } from "./rows";
import {
  ALLOWANCE,
  addFour,
  countOf,
  IS_SEEDED,
  isAnyWithin,
  largestLane,
  largestOfFour,
  lesser,
  marginOf,
  nearnessOf,
  sumOfLanes,
  surveyPair,
} from "./survey-pair";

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
    if (u32(rung < 0) & u32(stop - start - 1 < 2) & u32(marginShare >= 0)) {
      inline.always(surveyPair(descent, sheet, record, start, stop - 1));
      continue;
    }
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
    const ceiling = lesser(most, bound);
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

    // An arc's slack is what a scout would lose by it. Scouts past the bound have no say.
    const inA = f32x4.le(a, bounds);
    const inB = f32x4.le(b, bounds);
    const inC = f32x4.le(c, bounds);
    const inD = f32x4.le(d, bounds);
    const range = lesser(inline.always(largestLane(largestOfFour(a, b, c, d))), bound) - least;
    const nearness = inline.always(nearnessOf(least, range));
    const margin = inline.always(marginOf(sheet, least, range, nearness));
    let keptCount: u32 = 0;
    let best: u32 = 0;
    let bestSum: f32 = Infinity;
    for (let arc = start; arc < stop; arc++) {
      const from = rows + (item<u32>(tails, arc) << ROW_SHIFT);
      const step = spreadItem<f32>(costs, arc);
      const slackA = inline.always(slackOf(from, step, a));
      const slackB = inline.always(slackOf(from + 16, step, b));
      const slackC = inline.always(slackOf(from + 32, step, c));
      const slackD = inline.always(slackOf(from + 48, step, d));
      const isNear = inline.always(isAnyWithin(slackA, slackB, slackC, slackD, margin));
      // No scout stands for an origin inside the tile, so arcs from what those climb to stay.
      const isOpen = load<f32>(from) + item<f32>(costs, arc) <= ceiling;
      const keeps = u32(isOpen) & (isNear | load<u8>(from, IS_SEEDED));
      store<u8>(kept + arc, keeps);
      keptCount += keeps;
      const sum = inline.always(
        sumOfLanes(
          addFour(
            v128.and(slackA, inA),
            v128.and(slackB, inB),
            v128.and(slackC, inC),
            v128.and(slackD, inD),
          ),
        ),
      );
      best = select<u32>(arc, best, sum < bestSum);
      bestSum = lesser(bestSum, sum);
    }
    const voices = inline.always(countOf(inA, inB, inC, inD));
    if (isSeeded || (voices < 3 && stop - start > 1) || !(bestSum < Infinity)) continue;
    const from = rows + (item<u32>(tails, best) << ROW_SHIFT);
    const step = spreadItem<f32>(costs, best);
    const worst = inline.always(
      largestLane(
        largestOfFour(
          v128.and(slackOf(from, step, a), inA),
          v128.and(slackOf(from + 16, step, b), inB),
          v128.and(slackOf(from + 32, step, c), inC),
          v128.and(slackOf(from + 48, step, d), inD),
        ),
      ),
    );
    store<u32>(note, best, 12);
    store<f32>(note, bestSum / (voices as f32), 16);
    const unseen = load<f32>(sheet, 32) * item<f32>(costs, best) * nearness;
    store<f32>(note, worst + (u32(keptCount > 1) as f32) * unseen, 20);
  }
}
