// The way up from a batch of origins. Outside the core arcs point to lower rungs, so one pass from
// the last rung settles them. The core follows by cost, and a rung returns whenever a lane improves.
import { item, leastLane, ROW_SHIFT, spreadItem, word } from "./rows";

let heapPositions: usize = 0;
let heapKeys: usize = 0;
let heapRungs: usize = 0;
let heapSize: u32 = 0;

function putInHeap(position: u32, rung: u32, key: f32): void {
  store<f32>(heapKeys + (position << 2), key);
  store<u32>(heapRungs + (position << 2), rung);
  store<u32>(heapPositions + (rung << 2), position);
}

function enqueue(rung: u32, key: f32): void {
  let hole = item<u32>(heapPositions, rung);
  if (hole === 0) hole = ++heapSize;
  else if (item<f32>(heapKeys, hole) <= key) return;
  while (hole > 1 && item<f32>(heapKeys, hole >> 1) > key) {
    putInHeap(hole, item<u32>(heapRungs, hole >> 1), item<f32>(heapKeys, hole >> 1));
    hole >>= 1;
  }
  putInHeap(hole, rung, key);
}

function dequeue(): u32 {
  const top = item<u32>(heapRungs, 1);
  const key = item<f32>(heapKeys, heapSize);
  const last = item<u32>(heapRungs, heapSize);
  const size = --heapSize;
  let hole: u32 = 1;
  for (let child: u32 = 2; child <= size; child = hole << 1) {
    child += u32(item<f32>(heapKeys, child + 1) < item<f32>(heapKeys, child));
    if (item<f32>(heapKeys, child) >= key) break;
    putInHeap(hole, item<u32>(heapRungs, child), item<f32>(heapKeys, child));
    hole = child;
  }
  putInHeap(hole, last, key);
  store<u32>(heapPositions + (top << 2), 0);
  return top;
}

// Returns the offer in the lanes that fell, and in the others NaN, which pmin passes over.
function lower<T>(at: usize, from: v128, step: v128): v128 {
  const held = v128.load(at);
  const offer = v128.add<T>(from, step);
  v128.store(at, v128.pmin<T>(held, offer));
  return v128.or(offer, v128.le<T>(held, offer));
}

function leastOfRow<T>(row: usize): T {
  let least = v128.load(row);
  for (let at: usize = 16; at < 128; at += 16) least = v128.pmin<T>(least, v128.load(row + at));
  return leastLane<T>(least);
}

function expand<T>(ascent: usize, rung: u32, inCore: bool): void {
  const heads = word(ascent, 1);
  const costs = word(ascent, 2);
  const rows = word(ascent, 5);
  const touched = word(ascent, 6);
  const row = rows + (rung << ROW_SHIFT);
  const never = v128.splat<T>(Infinity as T);
  const a = v128.load(row, 0);
  const b = v128.load(row, 16);
  const c = v128.load(row, 32);
  const d = v128.load(row, 48);
  const e = v128.load(row, 64);
  const f = v128.load(row, 80);
  const g = v128.load(row, 96);
  const h = v128.load(row, 112);
  const end = item<u32>(word(ascent, 0), rung + 1);
  for (let arc = item<u32>(word(ascent, 0), rung); arc < end; arc++) {
    const head = item<u32>(heads, arc);
    const to = rows + (head << ROW_SHIFT);
    const step = spreadItem<T>(costs, arc);
    let fell = v128.pmin<T>(never, inline.always(lower<T>(to, a, step)));
    fell = v128.pmin<T>(fell, inline.always(lower<T>(to + 16, b, step)));
    fell = v128.pmin<T>(fell, inline.always(lower<T>(to + 32, c, step)));
    fell = v128.pmin<T>(fell, inline.always(lower<T>(to + 48, d, step)));
    fell = v128.pmin<T>(fell, inline.always(lower<T>(to + 64, e, step)));
    fell = v128.pmin<T>(fell, inline.always(lower<T>(to + 80, f, step)));
    fell = v128.pmin<T>(fell, inline.always(lower<T>(to + 96, g, step)));
    fell = v128.pmin<T>(fell, inline.always(lower<T>(to + 112, h, step)));
    if (inCore && !v128.any_true(v128.lt<T>(fell, never))) continue;
    store<u8>(touched + head, 1);
    if (inCore) enqueue(head, inline.always(leastLane<T>(fell)) as f32);
  }
}

export function climb<T>(ascent: usize): void {
  const coreCount = word(ascent, 3) as u32;
  const rows = word(ascent, 5);
  const touched = word(ascent, 6);
  for (let rung = word(ascent, 4) as u32; rung-- > coreCount; ) {
    if (load<u8>(touched + rung)) inline.always(expand<T>(ascent, rung, false));
  }
  heapPositions = word(ascent, 7);
  heapKeys = word(ascent, 8);
  heapRungs = word(ascent, 9);
  for (let rung: u32 = 0; rung < coreCount; rung++) {
    if (load<u8>(touched + rung)) enqueue(rung, leastOfRow<T>(rows + (rung << ROW_SHIFT)) as f32);
  }
  while (heapSize > 0) inline.always(expand<T>(ascent, dequeue(), true));
}

export function clear<T>(ascent: usize): void {
  const rows = word(ascent, 5);
  const touched = word(ascent, 6);
  const blank = v128.splat<T>(Infinity as T);
  for (let rung: u32 = 0, count = word(ascent, 4) as u32; rung < count; rung++) {
    if (!load<u8>(touched + rung)) continue;
    store<u8>(touched + rung, 0);
    const row = rows + (rung << ROW_SHIFT);
    for (let at = row; at < row + 128; at += 32) {
      v128.store(at, blank, 0);
      v128.store(at, blank, 16);
    }
  }
}
