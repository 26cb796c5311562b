// Writes a tile's list from its last record to its first. src/lists/shorten.ts is the twin.
import { item, word } from "./rows";

const SEGMENT: u32 = 128;

let firstArc: usize = 0;
let tails: usize = 0;
let costs: usize = 0;
let slots: usize = 0;
let rungs: usize = 0;
// By the parent's slot: 1 more than the new slot, once some record needs the one that holds it now.
let newSlots: usize = 0;
// A stack of free slots. Those of the segment in hand are not yet on it.
let free: usize = 0;
let freeCount: u32 = 0;
let slotCount: u32 = 0;
let capacity: u32 = 0;
let arc: u32 = 0;
let record: u32 = 0;

export function beginList(table: usize): void {
  firstArc = word(table, 0);
  tails = word(table, 1);
  costs = word(table, 2);
  slots = word(table, 3);
  rungs = word(table, 4);
  newSlots = word(table, 5);
  free = word(table, 6);
  record = capacity = word(table, 7) as u32;
  arc = word(table, 8) as u32;
  freeCount = slotCount = 0;
  store<u32>(firstArc + (record << 2), arc);
}

// Leaves in the table the first record, the first arc and the number of slots.
export function endList(table: usize): void {
  for (let at = record; at <= capacity; at++) {
    store<u32>(firstArc + (at << 2), item<u32>(firstArc, at) - arc);
  }
  store<u32>(table, record, 28);
  store<u32>(table, arc, 32);
  store<u32>(table, slotCount, 36);
}

export function claimSlot(): u32 {
  return freeCount > 0 ? item<u32>(free, --freeCount) : slotCount++;
}

export function isNeeded(parentSlot: u32): bool {
  return item<u32>(newSlots, parentSlot) !== 0;
}

export function need(parentSlot: u32): u32 {
  if (!isNeeded(parentSlot)) store<u32>(newSlots + (parentSlot << 2), claimSlot() + 1);
  return item<u32>(newSlots, parentSlot) - 1;
}

export function release(parentSlot: u32): void {
  store<u32>(newSlots + (parentSlot << 2), 0);
}

export function addArc(tail: u32, cost: f32): void {
  arc--;
  store<u32>(tails + (arc << 2), tail);
  store<f32>(costs + (arc << 2), cost);
}

export function addRecord(slot: u32, rung: i32): u32 {
  record--;
  store<u32>(slots + (record << 2), slot);
  store<i32>(rungs + (record << 2), rung);
  store<u32>(firstArc + (record << 2), arc);
  if ((capacity - record) % SEGMENT === 0) {
    memory.copy(free + (freeCount << 2), slots + (record << 2), SEGMENT << 2);
    freeCount += SEGMENT;
  }
  return record;
}
