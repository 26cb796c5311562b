// A tile's list from its parent's, in one pass from the last record to the first.
import { CEILING, LEAST, MOST, NOTE_WORDS, SEEDED, WAY } from "../kernel/contract.js";
import { type Descent, DescentWriter } from "./descent.js";

/** A descent with what stands at its records: `width` numbers for each of `columns`, mass first. */
export interface List {
  readonly descent: Descent;
  readonly columns: number;
  readonly width: number;
  readonly loads: Float64Array;
}

/** What a survey of a list found, and what the sums need. */
export interface Findings {
  readonly notes: Float32Array;
  readonly ways: Int32Array;
  /** By arc: 1 where some origin may need it. */
  readonly kept: Uint8Array;
  /** From `ascentFrom`. */
  readonly renamed: Uint32Array;
  /** By new rung. Filled in here. */
  readonly ceilings: Float32Array;
  /** Nothing that costs more counts. */
  readonly bound: number;
  /** Mass that no origin is farther from weighs 1, and is added to `inside` by column. */
  readonly flatUntil: number;
  readonly inside: Float64Array;
  /** Whether an origin's own mass must stay alone on its record, to be left out of its sum. */
  readonly keepsOwn: boolean;
}

const NO_SLOT = -1;

/** Writes the records that stay. Each list that it makes overwrites the last. */
export class Shortener {
  loads = new Float64Array(0);
  writer = new DescentWriter(0, 0);
  /** By the parent's slot: the new slot, once some record needs the one that holds it now. */
  newSlots = new Int32Array(0);
  private parent!: Descent;
  private findings!: Findings;

  constructor(
    readonly columns: number,
    readonly width: number,
  ) {}

  begin(parent: Descent, findings: Findings): void {
    this.parent = parent;
    this.findings = findings;
    if (parent.count > this.writer.records || parent.tails.length > this.writer.arcs) {
      // Only the end is written, and pages that are never touched take no memory.
      this.writer = new DescentWriter(2 * parent.count, 2 * parent.tails.length);
      this.loads = new Float64Array(this.writer.records * this.columns * this.width);
    }
    this.writer.begin();
    this.newSlots = new Int32Array(parent.slotCount).fill(NO_SLOT);
  }

  /** Notes the ceiling of a record that the tile climbs to. Returns its new rung, or -1. */
  rungOf(record: number): number {
    const { renamed, ceilings, notes } = this.findings;
    const old = this.parent.rungs[record];
    const rung = old < 0 ? -1 : renamed[old] - 1;
    if (rung >= 0) ceilings[rung] = notes[NOTE_WORDS * record + CEILING];
    return rung;
  }

  /** Keeps a record with the arcs that are needed. Returns where its loads go. */
  keep(record: number, rung: number): number {
    const { firstArc, tails, costs, slots } = this.parent;
    const { kept, ways } = this.findings;
    for (let arc = firstArc[record], end = firstArc[record + 1]; arc < end; arc++) {
      if (kept[arc]) this.writer.addArc(this.need(tails[arc]), costs[arc]);
    }
    const slot = this.need(slots[record]);
    this.newSlots[slots[record]] = NO_SLOT;
    this.writer.addRecord(slot, ways[NOTE_WORDS * record + WAY] === SEEDED ? rung : -1);
    return this.writer.record * this.columns * this.width;
  }

  /** Adds a record that hangs from the one in a slot of the parent. Returns where its loads go. */
  hang(parentSlot: number): number {
    this.writer.addArc(this.need(parentSlot), 0);
    this.writer.addRecord(this.writer.claimSlot(), -1);
    return this.writer.record * this.columns * this.width;
  }

  finish(): List {
    const { columns, width } = this;
    const loads = this.loads.subarray(this.writer.record * columns * width);
    return { descent: this.writer.finish(), columns, width, loads };
  }

  private need(parentSlot: number): number {
    if (this.newSlots[parentSlot] === NO_SLOT) this.newSlots[parentSlot] = this.writer.claimSlot();
    return this.newSlots[parentSlot];
  }
}

/** Leaves out only what is sure to be beyond the bound or inside a step, so sums stay exact. */
export function trim(parent: List, findings: Findings, shortener: Shortener): List {
  const { descent, columns, loads } = parent;
  const { notes, bound, flatUntil, inside, keepsOwn } = findings;
  shortener.begin(descent, findings);
  const { newSlots } = shortener;
  for (let record = descent.count - 1; record >= 0; record--) {
    const least = notes[NOTE_WORDS * record + LEAST];
    if (!(least <= bound)) continue;
    const rung = shortener.rungOf(record);
    const isInside = notes[NOTE_WORDS * record + MOST] <= flatUntil && !(keepsOwn && least === 0);
    let isNeeded = newSlots[descent.slots[record]] !== NO_SLOT;
    for (let k = 0; k < columns; k++) {
      if (isInside) inside[k] += loads[record * columns + k];
      else if (loads[record * columns + k] !== 0) isNeeded = true;
    }
    if (!isNeeded) continue;
    const at = shortener.keep(record, rung);
    for (let k = 0; k < columns; k++) {
      shortener.loads[at + k] = isInside ? 0 : loads[record * columns + k];
    }
  }
  return shortener.finish();
}
