// The way down: each record takes the least of its seed and its arcs from above.
import { item, ROW_SHIFT, spreadItem, word } from "./rows";

export function descend<T>(descent: usize, seeds: usize, first: u32, end: u32): void {
  const firstArc = word(descent, 0);
  const tails = word(descent, 1);
  const costs = word(descent, 2);
  const slots = word(descent, 3);
  const rows = word(descent, 4);
  let arc = item<u32>(firstArc, first);
  for (let record = first; record < end; record++) {
    let from = item<u32>(seeds, record) as usize;
    let step = i32x4.splat(0);
    if (from === 0) {
      from = rows + (item<u32>(tails, arc) << ROW_SHIFT);
      step = spreadItem<T>(costs, arc++);
    }
    let a = v128.add<T>(v128.load(from, 0), step);
    let b = v128.add<T>(v128.load(from, 16), step);
    let c = v128.add<T>(v128.load(from, 32), step);
    let d = v128.add<T>(v128.load(from, 48), step);
    let e = v128.add<T>(v128.load(from, 64), step);
    let f = v128.add<T>(v128.load(from, 80), step);
    let g = v128.add<T>(v128.load(from, 96), step);
    let h = v128.add<T>(v128.load(from, 112), step);
    for (const stop = item<u32>(firstArc, record + 1); arc < stop; arc++) {
      from = rows + (item<u32>(tails, arc) << ROW_SHIFT);
      step = spreadItem<T>(costs, arc);
      a = v128.pmin<T>(a, v128.add<T>(v128.load(from, 0), step));
      b = v128.pmin<T>(b, v128.add<T>(v128.load(from, 16), step));
      c = v128.pmin<T>(c, v128.add<T>(v128.load(from, 32), step));
      d = v128.pmin<T>(d, v128.add<T>(v128.load(from, 48), step));
      e = v128.pmin<T>(e, v128.add<T>(v128.load(from, 64), step));
      f = v128.pmin<T>(f, v128.add<T>(v128.load(from, 80), step));
      g = v128.pmin<T>(g, v128.add<T>(v128.load(from, 96), step));
      h = v128.pmin<T>(h, v128.add<T>(v128.load(from, 112), step));
    }
    const to = rows + (item<u32>(slots, record) << ROW_SHIFT);
    v128.store(to, a, 0);
    v128.store(to, b, 16);
    v128.store(to, c, 32);
    v128.store(to, d, 48);
    v128.store(to, e, 64);
    v128.store(to, f, 80);
    v128.store(to, g, 96);
    v128.store(to, h, 112);
  }
}
