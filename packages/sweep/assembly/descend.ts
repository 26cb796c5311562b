// The way down. A place takes the least of its seed and its arcs from above, but a loop over so few
// ends unpredictably. So a list is first compiled to *steps* that
// each take the lesser of exactly two offers: a target row, two source rows and two costs.
import { item, ROW_SHIFT, word } from "./rows";

function stepBytes<T>(): usize {
  return 12 + 2 * sizeof<T>();
}

// Writes the steps of some records at `out`, and returns their end. `seeding` has the address of the
// table that renames rungs or 0, that of the climb's rows, and that of a blank row.
export function compile<T>(
  descent: usize,
  seeding: usize,
  first: u32,
  end: u32,
  out: usize,
): usize {
  const firstArc = word(descent, 0);
  const tails = word(descent, 1);
  const costs = word(descent, 2);
  const rows = word(descent, 4);
  const renamed = word(seeding, 0);
  let step = out;
  for (let record = first; record < end; record++) {
    let rung = item<i32>(word(descent, 5), record);
    if (renamed !== 0 && rung >= 0) rung = item<i32>(renamed, rung) - 1;
    const to = rows + (item<u32>(word(descent, 3), record) << ROW_SHIFT);
    const stop = item<u32>(firstArc, record + 1);
    let arc = item<u32>(firstArc, record);
    let from = rung < 0 ? word(seeding, 2) : word(seeding, 1) + (rung << ROW_SHIFT);
    let cost = 0 as T;
    if (rung < 0 && arc < stop) {
      from = rows + (item<u32>(tails, arc) << ROW_SHIFT);
      cost = item<T>(costs, arc++);
    }
    do {
      store<u32>(step, to, 0);
      store<u32>(step, from, 4);
      store<u32>(step, arc < stop ? rows + (item<u32>(tails, arc) << ROW_SHIFT) : from, 8);
      store<T>(step, cost, 12);
      store<T>(step, arc < stop ? item<T>(costs, arc) : cost, 12 + sizeof<T>());
      step += stepBytes<T>();
      from = to;
      cost = 0 as T;
    } while (++arc < stop);
  }
  return step;
}

function lesser<T>(a: v128, costA: v128, b: v128, costB: v128): v128 {
  return v128.pmin<T>(v128.add<T>(a, costA), v128.add<T>(b, costB));
}

export function descend<T>(first: usize, end: usize): void {
  for (let step = first; step < end; step += stepBytes<T>()) {
    const to = load<u32>(step, 0);
    const a = load<u32>(step, 4);
    const b = load<u32>(step, 8);
    const costA = v128.load_splat<T>(step, 12);
    const costB = v128.load_splat<T>(step, 12 + sizeof<T>());
    v128.store(to, lesser<T>(v128.load(a, 0), costA, v128.load(b, 0), costB), 0);
    v128.store(to, lesser<T>(v128.load(a, 16), costA, v128.load(b, 16), costB), 16);
    v128.store(to, lesser<T>(v128.load(a, 32), costA, v128.load(b, 32), costB), 32);
    v128.store(to, lesser<T>(v128.load(a, 48), costA, v128.load(b, 48), costB), 48);
    v128.store(to, lesser<T>(v128.load(a, 64), costA, v128.load(b, 64), costB), 64);
    v128.store(to, lesser<T>(v128.load(a, 80), costA, v128.load(b, 80), costB), 80);
    v128.store(to, lesser<T>(v128.load(a, 96), costA, v128.load(b, 96), costB), 96);
    v128.store(to, lesser<T>(v128.load(a, 112), costA, v128.load(b, 112), costB), 112);
  }
}
