// The way down as a straight list (PHAST: Delling, Goldberg, Nowatzyk and Werneck, 2011).
import { sharedArray } from "@hierx/graph";
import type { Ladder } from "../contraction/contraction.js";

/**
 * One record for each place, after those of the places above it. A record's costs are kept in a
 * *slot*, which is reused once its last reader has run, so the working set stays in the cache.
 */
export interface Descent {
  readonly count: number;
  readonly slotCount: number;
  readonly slots: Uint32Array;
  /** The rung of the ascent that the record also starts from, or -1. At first, its place. */
  readonly rungs: Int32Array;
  readonly firstArc: Uint32Array;
  /** The slot that each arc comes from. */
  readonly tails: Uint32Array;
  readonly costs: Float32Array | Float64Array;
}

/**
 * Records run this many at a time, counted from the last, and are then weighed. No slot is reused
 * within such a segment. 128 rows take half of a 32 KB cache.
 */
export const SEGMENT = 128;

export const segmentCount = (count: number): number => Math.ceil(count / SEGMENT);

export const segmentEnd = (count: number, segment: number): number =>
  Math.max(0, count - (segmentCount(count) - 1 - segment) * SEGMENT);

/** Writes a descent from its last record to its first, the order in which slots can be given out. */
export class DescentWriter {
  /** The record that was written last. */
  record = 0;
  private arc = 0;
  private slotCount = 0;
  private readonly free: number[] = [];
  private readonly resting: number[] = [];
  private readonly slots: Uint32Array;
  private readonly rungs: Int32Array;
  private readonly firstArc: Uint32Array;
  private readonly tails: Uint32Array;
  private readonly costs: Float64Array;

  constructor(
    readonly records: number,
    readonly arcs: number,
  ) {
    this.slots = sharedArray(Uint32Array, records);
    this.rungs = sharedArray(Int32Array, records);
    this.firstArc = sharedArray(Uint32Array, records + 1);
    this.tails = sharedArray(Uint32Array, arcs);
    this.costs = sharedArray(Float64Array, arcs);
  }

  /** Overwrites the last descent. */
  begin(): void {
    this.record = this.records;
    this.arc = this.firstArc[this.records] = this.arcs;
    this.slotCount = this.free.length = this.resting.length = 0;
  }

  claimSlot(): number {
    return this.free.length > 0 ? (this.free.pop() as number) : this.slotCount++;
  }

  /** An arc of the record that is written next. */
  addArc(tail: number, cost: number): void {
    this.tails[--this.arc] = tail;
    this.costs[this.arc] = cost;
  }

  addRecord(slot: number, rung: number): void {
    const record = --this.record;
    this.slots[record] = slot;
    this.rungs[record] = rung;
    this.firstArc[record] = this.arc;
    if (this.resting.push(slot) < SEGMENT) return;
    while (this.resting.length > 0) this.free.push(this.resting.pop() as number);
  }

  finish(): Descent {
    const { record, arc, slotCount } = this;
    const firstArc = this.firstArc.subarray(record);
    for (let i = 0; arc > 0 && i < firstArc.length; i++) firstArc[i] -= arc;
    return {
      count: this.records - record,
      slotCount,
      slots: this.slots.subarray(record),
      rungs: this.rungs.subarray(record),
      firstArc,
      tails: this.tails.subarray(arc),
      costs: this.costs.subarray(arc),
    };
  }
}

/** The way down to the given places, depth first. Neighbours should follow each other. */
export function descentTo({ core, down }: Ladder, targets: Uint32Array): Descent {
  const { firstArc, head, cost } = down;
  const UNSEEN = 0;
  const LISTED = 1;
  /** Later, 2 more than its slot. */
  const states = new Uint32Array(core.length);
  const places = new Uint32Array(core.length);
  let count = 0;
  let arcs = 0;
  const list = (place: number): void => {
    states[place] = LISTED;
    const end = core[place] ? firstArc[place] : firstArc[place + 1];
    for (let arc = firstArc[place]; arc < end; arc++, arcs++) {
      if (states[head[arc]] === UNSEEN) list(head[arc]);
    }
    places[count++] = place;
  };
  for (let i = 0; i < targets.length; i++) if (states[targets[i]] === UNSEEN) list(targets[i]);

  const writer = new DescentWriter(count, arcs);
  const slotOf = (place: number): number => {
    if (states[place] === LISTED) states[place] = 2 + writer.claimSlot();
    return states[place] - 2;
  };
  writer.begin();
  for (let record = count - 1; record >= 0; record--) {
    const place = places[record];
    const end = core[place] ? firstArc[place] : firstArc[place + 1];
    for (let arc = firstArc[place]; arc < end; arc++) writer.addArc(slotOf(head[arc]), cost[arc]);
    writer.addRecord(slotOf(place), place);
  }
  return writer.finish();
}
