// The steps of apply, and the weighing of 16-bit costs. src/kernels/plain.ts is the twin, and
// src/kernels/contract.ts says what each step does. T is f32 for one vector and v128 for four.

const SERIAL: i32 = -2;
const UNREACHABLE: i32 = 0xffff;
const CODE_SHIFT: i32 = 12;
const WEIGHT_SHIFT: i32 = 14;

function zero<T>(): T {
  if (isVector<T>()) return f32x4.splat(0) as T;
  else return 0 as T;
}

function plus<T>(a: T, b: T): T {
  if (isVector<T>()) return f32x4.add(a as v128, b as v128) as T;
  else return ((a as f32) + (b as f32)) as T;
}

function times<T>(a: T, factor: usize): T {
  if (isVector<T>()) return f32x4.mul(a as v128, v128.load32_splat(factor)) as T;
  else return ((a as f32) * load<f32>(factor)) as T;
}

function aggregateAs<T>(side: usize, first: i32, end: i32, serial: bool): void {
  const zones = load<u32>(side, 0);
  const links = load<u32>(side, 4);
  const shifts = load<u32>(side, 8);
  const slopes = load<u32>(side, 12);
  const serialPairs = load<u32>(side, 16);
  const values = load<u32>(side, 20);
  const moments = load<u32>(side, 24);
  const byNode = load<u32>(side, 28);
  const size = sizeof<T>() as u32;
  if (!serial) {
    for (let group = first; group < end; group++) {
      const node = load<i32>(zones + (group << 2));
      store<T>(values + group * size, node < 0 ? zero<T>() : load<T>(byNode + node * size));
      if (slopes) store<T>(moments + group * size, zero<T>());
    }
  }
  for (let i = end - 1; i >= first; i--) {
    const group = serial ? load<i32>(serialPairs + (i << 3)) : i;
    const parent = serial ? load<i32>(serialPairs + (i << 3), 4) : load<i32>(links + (i << 2));
    if (parent === SERIAL) continue;
    const value = load<T>(values + group * size);
    if (parent >= 0)
      store<T>(values + parent * size, plus<T>(load<T>(values + parent * size), value));
    if (!slopes) continue;
    const moment = load<T>(moments + group * size);
    store<T>(values + group * size, plus<T>(value, times<T>(moment, slopes + (group << 2))));
    if (parent < 0) continue;
    const moved = plus<T>(moment, times<T>(value, shifts + (group << 2)));
    store<T>(moments + parent * size, plus<T>(load<T>(moments + parent * size), moved));
  }
}

function expandAs<T>(side: usize, first: i32, end: i32, serial: bool): void {
  const zones = load<u32>(side, 0);
  const links = load<u32>(side, 4);
  const shifts = load<u32>(side, 8);
  const slopes = load<u32>(side, 12);
  const serialPairs = load<u32>(side, 16);
  const values = load<u32>(side, 20);
  const moments = load<u32>(side, 24);
  const byNode = load<u32>(side, 28);
  const size = sizeof<T>() as u32;
  for (let i = first; i < end; i++) {
    const group = serial ? load<i32>(serialPairs + (i << 3)) : i;
    const parent = serial ? load<i32>(serialPairs + (i << 3), 4) : load<i32>(links + (i << 2));
    if (parent === SERIAL) continue;
    let value = load<T>(values + group * size);
    if (slopes) {
      let moment = times<T>(value, slopes + (group << 2));
      if (parent >= 0) {
        const above = load<T>(moments + parent * size);
        value = plus<T>(value, times<T>(above, shifts + (group << 2)));
        moment = plus<T>(moment, above);
      }
      store<T>(moments + group * size, moment);
    }
    if (parent >= 0) value = plus<T>(value, load<T>(values + parent * size));
    store<T>(values + group * size, value);
    const node = load<i32>(zones + (group << 2));
    if (node >= 0) store<T>(byNode + node * size, value);
  }
}

export function aggregate(side: usize, width: i32, first: i32, end: i32, serial: bool): void {
  if (width === 1) aggregateAs<f32>(side, first, end, serial);
  else aggregateAs<v128>(side, first, end, serial);
}

export function expand(side: usize, width: i32, first: i32, end: i32, serial: bool): void {
  if (width === 1) expandAs<f32>(side, first, end, serial);
  else expandAs<v128>(side, first, end, serial);
}

// Four weights. W is u16 or f32. Widening a 16-bit weight takes one load and one shift.
function weightsAt<W>(at: usize): v128 {
  if (sizeof<W>() === 2) return i32x4.shl(v128.load16x4_u(at), WEIGHT_SHIFT);
  else return v128.load(at);
}

// WASM has no gather, so a chunk's inputs are first copied side by side, where they stay in cache.
function gather<T>(chunk: usize, values: usize, scratch: usize): void {
  const cells = load<u32>(chunk, 8);
  const size = sizeof<T>() as u32;
  for (let i: u32 = 0, count = load<u32>(chunk, 20); i < count; i++) {
    store<T>(scratch + i * size, load<T>(values + load<u32>(cells + (i << 2)) * size));
  }
}

function interactOne<W>(chunk: usize, out: usize, scratch: usize): void {
  const blockStart = load<u32>(chunk, 0);
  const columns = load<u32>(chunk, 4);
  const half = 4 * (sizeof<W>() as u32);
  let weights = load<u32>(chunk, 12);
  let column = columns;
  for (let block: u32 = 0, blocks = load<u32>(chunk, 16); block < blocks; block++) {
    const end = columns + (load<u32>(blockStart + (block << 2), 4) << 1);
    let low = f32x4.splat(0);
    let high = low;
    // A second pair of sums hides the latency of the additions.
    let low2 = low;
    let high2 = low;
    for (; column + 2 < end; column += 4, weights += 4 * half) {
      const x = v128.load32_splat(scratch + ((load<u16>(column) as u32) << 2));
      const x2 = v128.load32_splat(scratch + ((load<u16>(column, 2) as u32) << 2));
      low = f32x4.add(low, f32x4.mul(weightsAt<W>(weights), x));
      high = f32x4.add(high, f32x4.mul(weightsAt<W>(weights + half), x));
      low2 = f32x4.add(low2, f32x4.mul(weightsAt<W>(weights + 2 * half), x2));
      high2 = f32x4.add(high2, f32x4.mul(weightsAt<W>(weights + 3 * half), x2));
    }
    if (column < end) {
      const x = v128.load32_splat(scratch + ((load<u16>(column) as u32) << 2));
      low = f32x4.add(low, f32x4.mul(weightsAt<W>(weights), x));
      high = f32x4.add(high, f32x4.mul(weightsAt<W>(weights + half), x));
      column += 2;
      weights += 2 * half;
    }
    v128.store(out + (block << 5), f32x4.add(low, low2));
    v128.store(out + (block << 5), f32x4.add(high, high2), 16);
  }
}

function storeTransposed(at: usize, a: v128, b: v128, c: v128, d: v128): void {
  const ab01 = f32x4.shuffle(a, b, 0, 4, 1, 5);
  const cd01 = f32x4.shuffle(c, d, 0, 4, 1, 5);
  const ab23 = f32x4.shuffle(a, b, 2, 6, 3, 7);
  const cd23 = f32x4.shuffle(c, d, 2, 6, 3, 7);
  v128.store(at, f32x4.shuffle(ab01, cd01, 0, 1, 4, 5), 0);
  v128.store(at, f32x4.shuffle(ab01, cd01, 2, 3, 6, 7), 16);
  v128.store(at, f32x4.shuffle(ab23, cd23, 0, 1, 4, 5), 32);
  v128.store(at, f32x4.shuffle(ab23, cd23, 2, 3, 6, 7), 48);
}

// Four vectors take eight sums. Eight vectors would need all 16 registers, and spill.
function interactFour<W>(chunk: usize, out: usize, scratch: usize): void {
  const blockStart = load<u32>(chunk, 0);
  const columns = load<u32>(chunk, 4);
  const half = 4 * (sizeof<W>() as u32);
  let weights = load<u32>(chunk, 12);
  let column = columns;
  for (let block: u32 = 0, blocks = load<u32>(chunk, 16); block < blocks; block++) {
    const end = columns + (load<u32>(blockStart + (block << 2), 4) << 1);
    let low0 = f32x4.splat(0);
    let low1 = low0;
    let low2 = low0;
    let low3 = low0;
    let high0 = low0;
    let high1 = low0;
    let high2 = low0;
    let high3 = low0;
    for (; column < end; column += 2, weights += 2 * half) {
      const xs = scratch + ((load<u16>(column) as u32) << 4);
      const low = weightsAt<W>(weights);
      const high = weightsAt<W>(weights + half);
      let x = v128.load32_splat(xs, 0);
      low0 = f32x4.add(low0, f32x4.mul(low, x));
      high0 = f32x4.add(high0, f32x4.mul(high, x));
      x = v128.load32_splat(xs, 4);
      low1 = f32x4.add(low1, f32x4.mul(low, x));
      high1 = f32x4.add(high1, f32x4.mul(high, x));
      x = v128.load32_splat(xs, 8);
      low2 = f32x4.add(low2, f32x4.mul(low, x));
      high2 = f32x4.add(high2, f32x4.mul(high, x));
      x = v128.load32_splat(xs, 12);
      low3 = f32x4.add(low3, f32x4.mul(low, x));
      high3 = f32x4.add(high3, f32x4.mul(high, x));
    }
    storeTransposed(out + (block << 7), low0, low1, low2, low3);
    storeTransposed(out + (block << 7) + 64, high0, high1, high2, high3);
  }
}

export function interact(chunk: usize, width: i32, cells: usize, out: usize, scratch: usize): void {
  const compact = load<u32>(chunk, 24) === 2;
  if (width === 1) {
    gather<f32>(chunk, cells, scratch);
    if (compact) interactOne<u16>(chunk, out, scratch);
    else interactOne<f32>(chunk, out, scratch);
  } else {
    gather<v128>(chunk, cells, scratch);
    if (compact) interactFour<u16>(chunk, out, scratch);
    else interactFour<f32>(chunk, out, scratch);
  }
}

// Each cell keeps four running sums, so that lanes are added across only once per chunk.
function interactBackAs<W>(chunk: usize, rows: usize, scratch: usize): void {
  const blockStart = load<u32>(chunk, 0);
  const columns = load<u32>(chunk, 4);
  const half = 4 * (sizeof<W>() as u32);
  let weights = load<u32>(chunk, 12);
  let column = columns;
  for (let block: u32 = 0, blocks = load<u32>(chunk, 16); block < blocks; block++) {
    const end = columns + (load<u32>(blockStart + (block << 2), 4) << 1);
    const low = v128.load(rows + (block << 5));
    const high = v128.load(rows + (block << 5), 16);
    for (; column < end; column += 2, weights += 2 * half) {
      const sums = scratch + ((load<u16>(column) as u32) << 4);
      const both = f32x4.add(
        f32x4.mul(weightsAt<W>(weights), low),
        f32x4.mul(weightsAt<W>(weights + half), high),
      );
      v128.store(sums, f32x4.add(v128.load(sums), both));
    }
  }
}

export function interactBack(chunk: usize, rows: usize, out: usize, scratch: usize): void {
  const count = load<u32>(chunk, 20);
  memory.fill(scratch, 0, count << 4);
  if (load<u32>(chunk, 24) === 2) interactBackAs<u16>(chunk, rows, scratch);
  else interactBackAs<f32>(chunk, rows, scratch);
  for (let i: u32 = 0; i < count; i++) {
    const at = scratch + (i << 4);
    store<f32>(
      out + (i << 2),
      load<f32>(at) + load<f32>(at, 4) + (load<f32>(at, 8) + load<f32>(at, 12)),
    );
  }
}

export function addParts(chunk: usize, parts: usize, values: usize): void {
  const cells = load<u32>(chunk, 8);
  for (let i: u32 = 0, count = load<u32>(chunk, 20); i < count; i++) {
    const at = values + (load<u32>(cells + (i << 2)) << 2);
    store<f32>(at, load<f32>(at) + load<f32>(parts + (i << 2)));
  }
}

export function weigh(
  chunk: usize,
  codeBase: i32,
  offsets: usize,
  table: usize,
  tableBase: i32,
  tableSize: i32,
  spreadClasses: i32,
): void {
  const columns = load<u32>(chunk, 4);
  const weights = load<u32>(chunk, 12);
  const halves: u32 = 2 * load<u32>(load<u32>(chunk, 0) + (load<u32>(chunk, 16) << 2));
  const none = i32x4.splat(0);
  const base = i32x4.splat(codeBase);
  const unreachable = i32x4.splat(UNREACHABLE);
  const rounding = i32x4.splat(1 << (CODE_SHIFT - 1));
  const first = i32x4.splat(tableBase);
  const size = i32x4.splat(tableSize);
  const last = i32x4.splat(tableSize - 1);
  const widest = f32x4.splat((spreadClasses - 1) as f32);
  // Adding 2^23 rounds a small float to a whole number in its low bits.
  const whole = f32x4.splat(8388608);
  for (let i: u32 = 0; i < halves; i++) {
    const at = weights + (i << 3);
    const cell = offsets + ((load<u16>(columns + (i & ~1)) as u32) << 3);
    const codes = v128.load16x4_u(at);
    const stored = v128.andnot(
      i32x4.shl(i32x4.add(codes, base), CODE_SHIFT),
      i32x4.eq(codes, none),
    );
    const cost = f32x4.pmax(none, f32x4.add(stored, v128.load32_splat(cell)));
    const code = i32x4.sub(i32x4.shr_u(i32x4.add(cost, rounding), CODE_SHIFT), first);
    const finite = i32x4.min_s(i32x4.max_s(code, none), last);
    const index = v128.bitselect(last, finite, i32x4.eq(codes, unreachable));
    const ratio = f32x4.pmax(none, f32x4.div(v128.load32_splat(cell, 4), cost));
    const spreadClass = i32x4.sub(f32x4.add(f32x4.pmin(widest, ratio), whole), whole);
    const entry = i32x4.shl(i32x4.add(i32x4.mul(spreadClass, size), index), 1);
    store<u16>(at, load<u16>(table + i32x4.extract_lane(entry, 0)), 0);
    store<u16>(at, load<u16>(table + i32x4.extract_lane(entry, 1)), 2);
    store<u16>(at, load<u16>(table + i32x4.extract_lane(entry, 2)), 4);
    store<u16>(at, load<u16>(table + i32x4.extract_lane(entry, 3)), 6);
  }
}
