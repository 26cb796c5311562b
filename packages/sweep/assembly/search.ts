// Shortest paths from eight sources at once on a contraction: climb and cross the core eagerly, then
// descend lazily to just the targets that are asked for (lazy RPHAST, Strasser and Zeitz).
// Every place that a search touches gets a slot of eight float64 costs, one cache line.
// Finding the way down costs several times as much as following it, so the steps are logged, and a
// search for the same targets replays them. src/search/plain.ts is the twin.

let upFirst: usize = 0;
let upHead: usize = 0;
let upCost: usize = 0;
let downFirst: usize = 0;
let downHead: usize = 0;
let downCost: usize = 0;
let core: usize = 0;
// Per place: twice its slot, plus 1 once its descent is done.
let states: usize = 0;
let slotPlaces: usize = 0;
let slots: usize = 0;
// Per slot: its position in the heap, from 1; 0 when outside.
let heapPositions: usize = 0;
let heapKeys: usize = 0;
let heapSlots: usize = 0;
// The log of descending steps: the arc's cost, and the addresses of the slots at its ends.
let steps: usize = 0;
let stepsLimit: usize = 0;
const STEP_BYTES: usize = 16;

let stepsDone: usize = 0;
let stepsEnd: usize = 0;
let overflowed = false;
let slotCount: u32 = 0;
let heapSize: u32 = 0;
let bound: f64 = 0;

export function bind(table: usize): void {
  upFirst = load<u32>(table, 0);
  upHead = load<u32>(table, 4);
  upCost = load<u32>(table, 8);
  downFirst = load<u32>(table, 12);
  downHead = load<u32>(table, 16);
  downCost = load<u32>(table, 20);
  core = load<u32>(table, 24);
  states = load<u32>(table, 28);
  slotPlaces = load<u32>(table, 32);
  slots = load<u32>(table, 36);
  heapPositions = load<u32>(table, 40);
  heapKeys = load<u32>(table, 44);
  heapSlots = load<u32>(table, 48);
  steps = load<u32>(table, 52);
  stepsLimit = load<u32>(table, 56);
}

function clearSlot(at: usize): void {
  const never = f64x2.splat(Infinity);
  v128.store(at, never, 0);
  v128.store(at, never, 16);
  v128.store(at, never, 32);
  v128.store(at, never, 48);
}

function newSlot(place: u32): u32 {
  const slot = ++slotCount;
  store<u32>(states + (place << 2), slot << 1);
  store<u32>(slotPlaces + (slot << 2), place);
  clearSlot(slots + (slot << 6));
  return slot;
}

function putInHeap(position: u32, slot: u32, key: f64): void {
  store<f64>(heapKeys + (position << 3), key);
  store<u32>(heapSlots + (position << 2), slot);
  store<u32>(heapPositions + (slot << 2), position);
}

// Outside the core, high places go first, so each is read once. The core follows, by cost.
function enqueue(slot: u32, place: u32, cost: f64): void {
  const key = load<u8>(core + place) ? cost : -1 - (place as f64);
  let hole = load<u32>(heapPositions + (slot << 2));
  if (hole === 0) hole = ++heapSize;
  else if (load<f64>(heapKeys + (hole << 3)) <= key) return;
  while (hole > 1) {
    const parent = hole >> 1;
    const parentKey = load<f64>(heapKeys + (parent << 3));
    if (parentKey <= key) break;
    putInHeap(hole, load<u32>(heapSlots + (parent << 2)), parentKey);
    hole = parent;
  }
  putInHeap(hole, slot, key);
}

function dequeue(): u32 {
  const top = load<u32>(heapSlots, 4);
  const key = load<f64>(heapKeys + (heapSize << 3));
  const last = load<u32>(heapSlots + (heapSize << 2));
  const size = --heapSize;
  let hole: u32 = 1;
  for (let child: u32 = 2; child <= size; child = hole << 1) {
    child += u32(load<f64>(heapKeys + (child << 3), 8) < load<f64>(heapKeys + (child << 3)));
    const childKey = load<f64>(heapKeys + (child << 3));
    if (childKey >= key) break;
    putInHeap(hole, load<u32>(heapSlots + (child << 2)), childKey);
    hole = child;
  }
  putInHeap(hole, last, key);
  store<u32>(heapPositions + (top << 2), 0);
  return top;
}

function least(a: v128, b: v128, c: v128, d: v128): f64 {
  const pair = f64x2.pmin(f64x2.pmin(a, b), f64x2.pmin(c, d));
  return f64x2.extract_lane(f64x2.pmin(pair, f64x2.shuffle(pair, pair, 1, 0)), 0);
}

// Lowers two costs, and returns them where they fell and infinity where they did not.
function lower(at: usize, offer: v128): v128 {
  const held = v128.load(at);
  v128.store(at, f64x2.pmin(held, offer));
  return v128.bitselect(offer, f64x2.splat(Infinity), f64x2.lt(offer, held));
}

export function reset(newBound: f64, keepSteps: bool): void {
  if (keepSteps && newBound === bound && !overflowed) {
    for (let slot: u32 = 1; slot <= slotCount; slot++) clearSlot(slots + (slot << 6));
  } else {
    for (let slot: u32 = 1; slot <= slotCount; slot++) {
      store<u32>(states + (load<u32>(slotPlaces + (slot << 2)) << 2), 0);
    }
    slotCount = 0;
    stepsEnd = steps;
    overflowed = false;
  }
  stepsDone = steps;
  bound = newBound;
}

export function addSource(lane: u32, place: u32): void {
  let slot = load<u32>(states + (place << 2)) >> 1;
  if (slot === 0) slot = newSlot(place);
  store<f64>(slots + (slot << 6) + (lane << 3), 0);
  enqueue(slot, place, 0);
}

export function climb(): void {
  while (heapSize > 0) {
    const slot = dequeue();
    const from = slots + (slot << 6);
    const a = v128.load(from, 0);
    const b = v128.load(from, 16);
    const c = v128.load(from, 32);
    const d = v128.load(from, 48);
    const room = bound - least(a, b, c, d);
    const arcs = upFirst + (load<u32>(slotPlaces + (slot << 2)) << 2);
    for (let arc = load<u32>(arcs), end = load<u32>(arcs, 4); arc < end; arc++) {
      const cost = load<f64>(upCost + (arc << 3));
      if (cost > room) break;
      const place = load<u32>(upHead + (arc << 2));
      let target = load<u32>(states + (place << 2)) >> 1;
      if (target === 0) target = newSlot(place);
      const to = slots + (target << 6);
      const step = f64x2.splat(cost);
      const improved = least(
        lower(to, f64x2.add(a, step)),
        lower(to + 16, f64x2.add(b, step)),
        lower(to + 32, f64x2.add(c, step)),
        lower(to + 48, f64x2.add(d, step)),
      );
      if (improved <= bound && improved < Infinity) enqueue(target, place, improved);
    }
  }
  runSteps();
}

// Does the logged steps that are still due: one tight loop, with no branch to mispredict.
function runSteps(): void {
  const end = stepsEnd;
  for (let step = stepsDone; step < end; step += STEP_BYTES) {
    const from = load<u32>(step, 8);
    const to = load<u32>(step, 12);
    const cost = v128.load64_splat(step);
    v128.store(to, f64x2.pmin(v128.load(to, 0), f64x2.add(v128.load(from, 0), cost)), 0);
    v128.store(to, f64x2.pmin(v128.load(to, 16), f64x2.add(v128.load(from, 16), cost)), 16);
    v128.store(to, f64x2.pmin(v128.load(to, 32), f64x2.add(v128.load(from, 32), cost)), 32);
    v128.store(to, f64x2.pmin(v128.load(to, 48), f64x2.add(v128.load(from, 48), cost)), 48);
  }
  stepsDone = end;
}

// Logs the steps down to a place, after those down to the places above it.
function descend(place: u32, state: u32): u32 {
  const slot = state === 0 ? newSlot(place) : state >> 1;
  store<u32>(states + (place << 2), (slot << 1) | 1);
  if (load<u8>(core + place)) return slot;
  const arcs = downFirst + (place << 2);
  for (let arc = load<u32>(arcs), end = load<u32>(arcs, 4); arc < end; arc++) {
    const cost = load<f64>(downCost + (arc << 3));
    if (cost > bound) break;
    const above = load<u32>(downHead + (arc << 2));
    const known = load<u32>(states + (above << 2));
    const from = known & 1 ? known >> 1 : descend(above, known);
    if (stepsEnd === stepsLimit) {
      runSteps();
      stepsDone = stepsEnd = steps;
      overflowed = true;
    }
    const step = stepsEnd;
    store<f64>(step, cost);
    store<u32>(step, slots + (from << 6), 8);
    store<u32>(step, slots + (slot << 6), 12);
    stepsEnd = step + STEP_BYTES;
  }
  return slot;
}

export function find(place: u32): u32 {
  const state = load<u32>(states + (place << 2));
  if (state & 1) return (state >> 1) << 3;
  const slot = descend(place, state);
  runSteps();
  return slot << 3;
}

export function touchedCount(): u32 {
  return slotCount;
}

function floats(at: usize): v128 {
  const first = f32x4.demote_f64x2_zero(v128.load(at));
  return i64x2.shuffle(first, f32x4.demote_f64x2_zero(v128.load(at, 16)), 0, 2);
}

// `find`, and at `out` the costs as float32, then the least, the largest finite, how many are finite,
// and the lane of the least. In JavaScript these are sixteen branches that cannot be predicted.
export function survey(place: u32, out: usize): void {
  const at = slots + (find(place) << 3);
  const low = floats(at);
  const high = floats(at + 32);
  v128.store(out, low, 0);
  v128.store(out, high, 16);
  const never = f32x4.splat(Infinity);
  const lowFinite = f32x4.lt(low, never);
  const highFinite = f32x4.lt(high, never);
  let nearest = f32x4.pmin(low, high);
  nearest = f32x4.pmin(nearest, f32x4.shuffle(nearest, nearest, 2, 3, 0, 1));
  nearest = f32x4.pmin(nearest, f32x4.shuffle(nearest, nearest, 1, 0, 3, 2));
  let farthest = f32x4.pmax(v128.and(low, lowFinite), v128.and(high, highFinite));
  farthest = f32x4.pmax(farthest, f32x4.shuffle(farthest, farthest, 2, 3, 0, 1));
  farthest = f32x4.pmax(farthest, f32x4.shuffle(farthest, farthest, 1, 0, 3, 2));
  const finite = i32x4.bitmask(lowFinite) | (i32x4.bitmask(highFinite) << 4);
  const lanes =
    i32x4.bitmask(f32x4.eq(low, nearest)) | (i32x4.bitmask(f32x4.eq(high, nearest)) << 4);
  store<f32>(out, f32x4.extract_lane(nearest, 0), 32);
  store<f32>(out, f32x4.extract_lane(farthest, 0), 36);
  store<f32>(out, popcnt(finite) as f32, 40);
  store<f32>(out, ctz(lanes) as f32, 44);
}
