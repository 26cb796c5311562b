// Seen from a small tile, a distant side street is always reached through the same junction. Its mass
// can stand at that junction, with the extra cost as an offset, and the street can leave the list.
import { binOf, edgeError, type Risk } from "../curves/risk.js";
import {
  CEILING,
  LEAST,
  MEAN_LOSS,
  MOST,
  NOTE_WORDS,
  WAY,
  WORST_LOSS,
} from "../kernel/contract.js";
import { CLUSTER, FAR, MASS, merge, move, NEAR, SECOND, THIRD } from "./clusters.js";
import type { Findings, List, Shortener } from "./shorten.js";

export interface FoldRules {
  /** One for each curve. */
  readonly risks: readonly Risk[];
  /** By curve, then column: the error that one fold may bring to a sum. */
  readonly allowed: Float64Array;
}

/** Errors of merging all have one sign and so add up, where those of moving partly cancel. */
export const MERGE_WEIGHT = 0.15;
/** What `edgeError` gives is a bound, and this share of it is what a fold is charged. */
export const EDGE_WEIGHT = 0.3;

class Folder {
  private readonly stride: number;
  /** The clusters of the record in hand. */
  private readonly own: Float64Array;
  private readonly merged: Float64Array;
  /** By slot: the clusters that have been folded into the record that holds it. */
  private readonly held: Float64Array;
  private readonly holds: Uint8Array;
  /** Bounds on the origins' costs to the place that the clusters in hand are measured from. */
  private least = 0.5;
  private most = 0.5;
  private range = 0.5;

  constructor(
    private readonly parent: List,
    private readonly findings: Findings,
    private readonly rules: FoldRules,
    private readonly shortener: Shortener,
  ) {
    this.stride = parent.columns * CLUSTER;
    this.own = new Float64Array(this.stride);
    this.merged = new Float64Array(this.stride);
    this.held = new Float64Array(parent.descent.slotCount * this.stride);
    this.holds = new Uint8Array(parent.descent.slotCount);
  }

  visit(record: number): void {
    const { findings, shortener, own, held, holds, stride } = this;
    const { notes } = findings;
    const note = NOTE_WORDS * record;
    this.least = notes[note + LEAST];
    if (!(this.least <= findings.bound)) return;
    this.most = notes[note + MOST];
    this.range = notes[note + CEILING] - this.least;
    const rung = shortener.rungOf(record);
    const slot = this.parent.descent.slots[record];
    const staysAlone = findings.keepsOwn && this.least === 0;
    let hasMass = this.takeOwn(record, staysAlone);
    if (holds[slot]) {
      holds[slot] = 0;
      if (!staysAlone && this.tryMerge(slot * stride, 0, own, 0)) hasMass = true;
      else this.write(held, slot * stride, shortener.hang(slot));
    }
    const isNeeded = shortener.newSlots[slot] >= 0;
    if (isNeeded || (hasMass && !this.tryFold(record))) {
      this.write(own, 0, shortener.keep(record, rung));
    }
  }

  private takeOwn(record: number, staysAlone: boolean): boolean {
    const { own, findings } = this;
    const { loads, columns, width } = this.parent;
    let hasMass = false;
    for (let k = 0, i = 0; k < columns; k++, i += CLUSTER) {
      const at = (record * columns + k) * width;
      if (width === CLUSTER) move(loads, at, 0, own, i);
      else {
        own[i + MASS] = loads[at];
        own[i + 1] = own[i + 2] = own[i + 3] = own[i + 4] = own[i + 5] = 0;
      }
      if (own[i + MASS] === 0) continue;
      if (this.most + own[i + FAR] <= findings.flatUntil && !staysAlone) {
        findings.inside[k] += own[i + MASS];
        own[i + MASS] = 0;
      } else if (this.least + own[i + NEAR] > findings.bound) own[i + MASS] = 0;
      else hasMass = true;
    }
    return hasMass;
  }

  private write(from: Float64Array, at: number, to: number, offset = 0): void {
    const { loads } = this.shortener;
    for (let i = 0; i < this.stride; i += CLUSTER) move(from, at + i, offset, loads, to + i);
  }

  /** Moves the clusters in hand up the arc that the scouts prefer, if that costs little enough. */
  private tryFold(record: number): boolean {
    const { notes, ways, kept } = this.findings;
    const { firstArc, tails, costs } = this.parent.descent;
    const { own, held, holds, stride } = this;
    const arc = ways[NOTE_WORDS * record + WAY];
    if (arc < 0 || !kept[arc]) return false;
    const offset = costs[arc] - notes[NOTE_WORDS * record + MEAN_LOSS];
    const loss = notes[NOTE_WORDS * record + WORST_LOSS];
    if (offset < 0 || (loss > 0 && !this.mayMove(loss))) return false;
    // Scouts cannot speak for the ways into a place that is so near.
    if (costs[arc] > this.least) {
      for (let other = firstArc[record]; other < firstArc[record + 1]; other++) {
        if (other !== arc && kept[other]) return false;
      }
    }
    const above = tails[arc];
    if (holds[above]) {
      this.least -= offset;
      this.most -= offset;
      if (!this.tryMerge(above * stride, offset, held, above * stride)) {
        this.write(own, 0, this.shortener.hang(above), offset);
      }
      return true;
    }
    holds[above] = 1;
    for (let i = 0; i < stride; i += CLUSTER) move(own, i, offset, held, above * stride + i);
    return true;
  }

  private mayMove(loss: number): boolean {
    const { own, least } = this;
    const { risks, allowed } = this.rules;
    for (let curve = 0, term = 0; curve < risks.length; curve++) {
      const risk = risks[curve];
      for (let i = 0; i < this.stride; i += CLUSTER, term++) {
        const low = least + own[i + NEAR] - loss;
        const error = risk.isSmooth
          ? risk.first[binOf(low)] * loss
          : EDGE_WEIGHT * edgeError(risk, low, this.most + own[i + FAR] + loss, loss, this.range);
        if (own[i + MASS] * error > allowed[term]) return false;
      }
    }
    return true;
  }

  /** Writes to `to` the clusters in hand, `offset` on, merged with those held at `at`. */
  private tryMerge(at: number, offset: number, to: Float64Array, toAt: number): boolean {
    const { own, held, merged, stride } = this;
    for (let k = 0, i = 0; i < stride; k++, i += CLUSTER) {
      if (own[i + MASS] === 0) move(held, at + i, 0, merged, i);
      else {
        move(own, i, offset, merged, i);
        if (held[at + i + MASS] === 0) continue;
        merge(held, at + i, merged, i);
        if (!this.isTight(k)) return false;
      }
    }
    for (let i = 0; i < stride; i += CLUSTER) move(merged, i, 0, to, toAt + i);
    return true;
  }

  /** Whether two points can stand for a column's merged cluster. */
  private isTight(column: number): boolean {
    const { merged } = this;
    const { risks, allowed } = this.rules;
    const i = column * CLUSTER;
    const mass = merged[i + MASS];
    const second = merged[i + SECOND];
    const third = merged[i + THIRD];
    const low = this.least + merged[i + NEAR];
    if (second === 0) return true;
    for (let curve = 0; curve < risks.length; curve++) {
      const risk = risks[curve];
      const limit = allowed[curve * this.parent.columns + column];
      if (risk.isSmooth) {
        // The fourth moment of the two points is `third² / second + second² / mass`.
        const fourth = third * third * mass + second * second * second;
        if (MERGE_WEIGHT * risk.second[binOf(low)] * fourth > limit * second * mass) return false;
      } else {
        const spread = Math.sqrt(second / mass);
        const error = edgeError(risk, low, this.most + merged[i + FAR], spread, this.range);
        if (EDGE_WEIGHT * mass * error > limit) return false;
      }
    }
    return true;
  }
}

export function fold(parent: List, findings: Findings, rules: FoldRules, to: Shortener): List {
  to.begin(parent.descent, findings);
  const folder = new Folder(parent, findings, rules, to);
  for (let record = parent.descent.count - 1; record >= 0; record--) folder.visit(record);
  return to.finish();
}
