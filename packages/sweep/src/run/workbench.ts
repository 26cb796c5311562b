import type { Risk } from "../curves/risk.js";
import { Arena } from "../kernel/arena.js";
import { type Bits, lanesOf } from "../kernel/contract.js";
import type { Stretch } from "../layout/split.js";
import type { Ascent } from "../lists/ascent.js";
import type { List } from "../lists/shorten.js";
import type { Plan } from "./plan.js";
import { loadList, type ResidentList } from "./resident.js";
import { loadWeigher, type Weigher } from "./weigher.js";

/** Some neighbouring origins, and the ways up and down that serve them. */
export interface Tile<Up extends Ascent = Ascent> {
  readonly stretch: Stretch;
  readonly ascent: Up;
  /** The rung of each origin. */
  readonly sources: Uint32Array;
  readonly list: List;
  /** Translates the rungs of a list that is still its parent's. */
  readonly renamed?: Uint32Array;
  /** By column: the mass that has left the list, as every origin has it inside the step. */
  readonly inside: Float64Array;
  /** By term: the largest sum that the tolerance was a share of, here or in a tile above. */
  readonly yardsticks: Float64Array;
}

/** One thread's memory and curves for a sweep. */
export class Workbench {
  readonly arena: Arena;
  /** Of the sums. Surveys are always float32. */
  readonly bits: Bits;
  readonly termCount: number;
  readonly weighers: readonly Weigher[];
  /** For folding, one for each curve. */
  readonly risks: readonly Risk[];
  /** A row of infinite costs. */
  readonly blank: Record<Bits, number>;
  /** A float64 for each lane of each term. */
  readonly sums: number;

  constructor(readonly plan: Plan) {
    const arena = new Arena({ plain: plan.plain });
    const bits = plan.tolerance === undefined ? 64 : 32;
    this.arena = arena;
    this.bits = bits;
    this.termCount = plan.forms.length * plan.columns;
    this.weighers = plan.forms.map((form) => loadWeigher(arena, bits, form));
    this.risks = plan.forms.flatMap(({ risk }) =>
      risk ? { ...risk, first: arena.holding(risk.first), second: arena.holding(risk.second) } : [],
    );
    const infinities = new Array<number>(lanesOf(32)).fill(Infinity);
    this.blank = { 32: arena.numbers(32, infinities), 64: arena.numbers(64, infinities) };
    this.sums = arena.take(this.termCount * this.sumBytes);
  }

  get sumBytes(): number {
    return 8 * lanesOf(this.bits);
  }

  /** With its points, if it is in the precision of the sums. */
  load(list: List, bits: Bits): ResidentList {
    const { forms, columns, output } = this.plan;
    const terms = forms.flatMap((form) =>
      Array.from({ length: columns }, (_, k) => ({
        form,
        column: output === "gather" ? k : undefined,
      })),
    );
    return loadList(this.arena, bits, list, bits === this.bits ? terms : []);
  }

  clearSums(): void {
    this.arena.kernels.fill(this.sums, 0, this.termCount * this.sumBytes);
  }

  sumOf(term: number, lane: number): number {
    return this.arena.views.f64[(this.sums + term * this.sumBytes) / 8 + lane];
  }

  /** Adds a segment's points to the sums of the lanes in the first `halves` of a row. */
  gather({ points }: ResidentList, segment: number, halves: number): void {
    const { weighers, sums, sumBytes } = this;
    for (let curve = 0, term = 0; curve < weighers.length; curve++) {
      for (let k = 0; k < this.plan.columns; k++, term++) {
        const ends = points[term];
        weighers[curve].gather(ends[segment], ends[segment + 1], sums + term * sumBytes, halves);
      }
    }
  }
}
