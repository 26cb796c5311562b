// Folds a surveyed list into a tile's own. src/lists/fold.ts is the twin, and gives the reasons; the
// table that `beginFold` reads is laid out in src/run/kernel-fold.ts.
import { binOf, CLUSTER, edgeError, FAR, merge, move, NEAR, SECOND, THIRD } from "./clusters";
import { item, word } from "./rows";
import { addArc, addRecord, claimSlot, isNeeded, need, release } from "./writer";

let firstArc: usize = 0;
let tails: usize = 0;
let costs: usize = 0;
let slots: usize = 0;
let rungs: usize = 0;
let loads: usize = 0;
let hasClusters = false;
let stride: usize = 0;
let notes: usize = 0;
let kept: usize = 0;
let renamed: usize = 0;
let ceilings: usize = 0;
let inside: usize = 0;
let keepsOwn = false;
// Three words a curve: whether it is smooth, and its two tables.
let risks: usize = 0;
let risksEnd: usize = 0;
let allowed: usize = 0;
let own: usize = 0;
let merged: usize = 0;
let held: usize = 0;
let holds: usize = 0;
let newLoads: usize = 0;
let bound: f64 = 0;
let flatUntil: f64 = 0;
let mergeWeight: f64 = 0;
let edgeWeight: f64 = 0;

export function beginFold(table: usize, numbers: usize): void {
  firstArc = word(table, 0);
  tails = word(table, 1);
  costs = word(table, 2);
  slots = word(table, 3);
  rungs = word(table, 4);
  loads = word(table, 5);
  hasClusters = word(table, 6) > 1;
  stride = word(table, 7) * CLUSTER;
  notes = word(table, 8);
  kept = word(table, 9);
  renamed = word(table, 10);
  ceilings = word(table, 11);
  inside = word(table, 12);
  keepsOwn = word(table, 13) !== 0;
  risks = word(table, 14);
  risksEnd = risks + 12 * word(table, 15);
  allowed = word(table, 16);
  own = word(table, 17);
  merged = own + stride;
  held = merged + stride;
  holds = word(table, 18);
  newLoads = word(table, 19);
  bound = item<f64>(numbers, 0);
  flatUntil = item<f64>(numbers, 1);
  mergeWeight = item<f64>(numbers, 2);
  edgeWeight = item<f64>(numbers, 3);
}

// The usual fold has one column and one smooth curve. With `Shape` a byte that is known when it is
// compiled, and its loops go.
function isUsual<Shape>(): bool {
  return sizeof<Shape>() === 1;
}

function strideOf<Shape>(): usize {
  return isUsual<Shape>() ? CLUSTER : stride;
}

function isSmooth<Shape>(risk: usize): bool {
  return isUsual<Shape>() || word(risk, 0) !== 0;
}

function moveAll<Shape>(from: usize, offset: f64, to: usize): void {
  for (let i: usize = 0; i < strideOf<Shape>(); i += CLUSTER)
    inline.always(move(from + i, offset, to + i));
}

function hang<Shape>(parentSlot: u32, from: usize, offset: f64): void {
  addArc(need(parentSlot), 0);
  inline.always(
    moveAll<Shape>(from, offset, newLoads + addRecord(claimSlot(), -1) * strideOf<Shape>()),
  );
}

function takeOwn<Shape>(record: u32, least: f64, most: f64, staysAlone: bool): bool {
  let hasMass = false;
  for (let i: usize = 0, k: usize = 0; i < strideOf<Shape>(); i += CLUSTER, k += 8) {
    const to = own + i;
    if (hasClusters) inline.always(move(loads + record * strideOf<Shape>() + i, 0, to));
    else store<f64>(to, load<f64>(loads + record * (strideOf<Shape>() / 6) + k));
    const mass = load<f64>(to);
    if (isUsual<Shape>()) return mass !== 0;
    if (most + load<f64>(to, FAR) <= flatUntil && !staysAlone) {
      store<f64>(inside + k, load<f64>(inside + k) + mass);
      store<f64>(to, 0);
    } else if (least + load<f64>(to, NEAR) > bound) store<f64>(to, 0);
    else hasMass = (u32(hasMass) | u32(mass !== 0)) !== 0;
  }
  return hasMass;
}

function mayMove<Shape>(cluster: usize, loss: f64, least: f64, most: f64, range: f64): bool {
  let limit = allowed;
  for (let risk = risks; risk < risksEnd; risk += 12) {
    for (let at = cluster; at < cluster + strideOf<Shape>(); at += CLUSTER, limit += 8) {
      const low = least + load<f64>(at, NEAR) - loss;
      const high = most + load<f64>(at, FAR) + loss;
      const error = isSmooth<Shape>(risk)
        ? item<f64>(word(risk, 1), binOf(low)) * loss
        : edgeWeight * edgeError(word(risk, 1), word(risk, 2), low, high, loss, range);
      if (load<f64>(at) * error > load<f64>(limit)) return false;
    }
    if (isUsual<Shape>()) break;
  }
  return true;
}

function isTight<Shape>(at: usize, firstLimit: usize, least: f64, most: f64, range: f64): bool {
  const mass = load<f64>(at);
  const second = load<f64>(at, SECOND);
  const third = load<f64>(at, THIRD);
  const low = least + load<f64>(at, NEAR);
  if (second === 0) return true;
  for (
    let risk = risks, limit = firstLimit;
    risk < risksEnd;
    risk += 12, limit += strideOf<Shape>() / 6
  ) {
    if (isSmooth<Shape>(risk)) {
      const fourth = third * third * mass + second * second * second;
      const bend = mergeWeight * item<f64>(word(risk, 2), binOf(low));
      if (bend * fourth > load<f64>(limit) * second * mass) return false;
    } else {
      const high = most + load<f64>(at, FAR);
      const error = edgeError(word(risk, 1), word(risk, 2), low, high, sqrt(second / mass), range);
      if (edgeWeight * mass * error > load<f64>(limit)) return false;
    }
    if (isUsual<Shape>()) break;
  }
  return true;
}

// Merges the clusters at `from`, `offset` further on, into those at `to`, if two points will do.
function tryMerge<Shape>(
  from: usize,
  offset: f64,
  to: usize,
  least: f64,
  most: f64,
  range: f64,
): bool {
  for (let i: usize = 0, limit = allowed; i < strideOf<Shape>(); i += CLUSTER, limit += 8) {
    if (load<f64>(from + i) === 0) inline.always(move(to + i, 0, merged + i));
    else if (load<f64>(to + i) === 0) inline.always(move(from + i, offset, merged + i));
    else {
      inline.always(merge(from + i, offset, to + i, merged + i));
      if (!inline.always(isTight<Shape>(merged + i, limit, least, most, range))) return false;
    }
  }
  inline.always(moveAll<Shape>(merged, 0, to));
  return true;
}

function tryFold<Shape>(record: u32, cluster: usize, least: f64, most: f64, range: f64): bool {
  const note = notes + record * 24;
  const arc = load<i32>(note, 12);
  if (arc < 0 || !load<u8>(kept + arc)) return false;
  const cost = item<f32>(costs, arc) as f64;
  const offset = cost - (load<f32>(note, 16) as f64);
  const loss = load<f32>(note, 20) as f64;
  if (offset < 0) return false;
  if (loss > 0 && !inline.always(mayMove<Shape>(cluster, loss, least, most, range))) return false;
  if (cost > least) {
    for (
      let other = item<i32>(firstArc, record);
      other < item<i32>(firstArc, record + 1);
      other++
    ) {
      if (other !== arc && load<u8>(kept + other)) return false;
    }
  }
  const above = item<u32>(tails, arc);
  const to = held + above * strideOf<Shape>();
  if (!load<u8>(holds + above)) {
    store<u8>(holds + above, 1);
    inline.always(moveAll<Shape>(cluster, offset, to));
  } else if (
    !inline.always(tryMerge<Shape>(cluster, offset, to, least - offset, most - offset, range))
  ) {
    hang<Shape>(above, cluster, offset);
  }
  return true;
}

function foldAs<Shape>(first: u32, end: u32): void {
  for (let record = end; record-- > first; ) {
    const note = notes + record * 24;
    const least = load<f32>(note, 0) as f64;
    if (!(least <= bound)) continue;
    const most = load<f32>(note, 4) as f64;
    const range = (load<f32>(note, 8) as f64) - least;
    const old = item<i32>(rungs, record);
    const rung = old < 0 ? -1 : item<i32>(renamed, old) - 1;
    if (rung >= 0) store<f32>(ceilings + (rung << 2), load<f32>(note, 8));
    const slot = item<u32>(slots, record);
    const staysAlone = keepsOwn && least === 0;
    let hasMass = inline.always(takeOwn<Shape>(record, least, most, staysAlone));
    let cluster = own;
    if (load<u8>(holds + slot)) {
      store<u8>(holds + slot, 0);
      const carried = held + slot * strideOf<Shape>();
      if (!staysAlone && inline.always(tryMerge<Shape>(own, 0, carried, least, most, range))) {
        cluster = carried;
        hasMass = true;
      } else hang<Shape>(slot, carried, 0);
    }
    if (
      !isNeeded(slot) &&
      (!hasMass || inline.always(tryFold<Shape>(record, cluster, least, most, range)))
    ) {
      continue;
    }
    for (let arc = item<u32>(firstArc, record); arc < item<u32>(firstArc, record + 1); arc++) {
      if (load<u8>(kept + arc))
        addArc(inline.always(need(item<u32>(tails, arc))), item<f32>(costs, arc));
    }
    const seed = select<i32>(rung, -1, load<i32>(note, 12) === -2);
    const written = inline.always(addRecord(need(slot), seed));
    release(slot);
    inline.always(moveAll<Shape>(cluster, 0, newLoads + written * strideOf<Shape>()));
  }
}

export function fold(first: u32, end: u32): void {
  if (stride === CLUSTER && risksEnd === risks + 12 && word(risks, 0)) foldAs<u8>(first, end);
  else foldAs<u32>(first, end);
}
