// From a tile to one inside it: climb, survey the parent's list, and shorten it.
import { Dijkstra } from "@hierx/graph";
import { NOTE_WORDS, SCOUTS, SHEET } from "../kernel/contract.js";
import type { Stretch } from "../layout/split.js";
import { ascentFrom, costsToward, prune, type TileAscent } from "../lists/ascent.js";
import { CLUSTER } from "../lists/clusters.js";
import { segmentCount, segmentEnd } from "../lists/descent.js";
import { fold } from "../lists/fold.js";
import { centreOf, rimOf } from "../lists/origins.js";
import { type Findings, type List, Shortener, trim } from "../lists/shorten.js";
import { foldInKernel, takeRoom } from "./kernel-fold.js";
import { addSources, loadAscent, type ResidentList } from "./resident.js";
import type { Tile, Workbench } from "./workbench.js";

/**
 * Beside a tile, an arc stays if some scout loses by it less than this share of the range of the
 * scouts' costs. At 0.1, a few origins of Porto Alegre's footways were 5% off.
 */
const MARGIN = 0.4;
/** The tolerance that the margin is for. It widens a little with a smaller one. */
const USUAL_TOLERANCE = 3e-5;
/**
 * Beside a tile, a fold is charged this share of its arc's cost for the ways that no scout takes.
 * Without it, a few origins stay 1% off however small the tolerance.
 */
const UNSEEN = 0.3;
/** Covers the rounding of a survey's float32 sums. */
const ALLOWANCE = 1.0002;
/**
 * What a large tile does not fold, a smaller one will with less error, and for little more work. So
 * above this size the tolerance falls, by this power of the size.
 */
const SMALL_TILE = 1200;
const CAUTION = 0.5;
const LARGE_TILE = 30_000;
const LARGEST_BOUND = 1e38;

export class Narrower {
  /** One of each for every level, since a tile's list must outlast its children's. */
  private readonly shorteners: Shortener[] = [];
  private readonly renamedAt: number;
  private backward?: Dijkstra;
  private readonly bound: number;
  private readonly flatUntil: number;

  constructor(private readonly bench: Workbench) {
    const { ladder, bound, forms, output } = bench.plan;
    this.renamedAt = bench.arena.take(4 * ladder.core.length);
    this.bound = Math.fround(Math.min(LARGEST_BOUND, bound * ALLOWANCE + 1e-30));
    const flats = forms.map((form) => Math.min(LARGEST_BOUND, form.flatUntil));
    this.flatUntil = output === "gather" ? Math.min(...flats) : -1;
  }

  /**
   * `surveyed` is the parent's list in float32. Without it, the tile keeps that list. The new list may
   * lie in the arena, for the caller to free.
   */
  narrow(parent: Tile, stretch: Stretch, level: number, surveyed?: ResidentList): Tile<TileAscent> {
    const { arena, plan, risks } = this.bench;
    const renamed = this.renamed();
    const skipped = stretch.first - parent.stretch.first;
    const sources = parent.sources.slice(skipped, skipped + stretch.end - stretch.first);
    arena.kernels.fill(this.renamedAt, 0, 4 * parent.ascent.count);
    const ascent = ascentFrom(parent.ascent, sources, renamed);
    for (let i = 0; i < sources.length; i++) sources[i] = renamed[sources[i]] - 1;
    const tile = { ...parent, stretch, ascent, sources };
    if (!surveyed) return { ...tile, renamed };

    const { tolerance } = plan;
    const room = tolerance !== undefined && arena.foldKernels ? takeRoom(arena, parent.list) : [];
    const { top } = arena;
    const { findings, rows } = this.survey(tile, surveyed);
    this.shorteners[level] ??= new Shortener(
      parent.list.columns,
      tolerance === undefined ? 1 : CLUSTER,
    );
    const least = this.leastSums(parent);
    const share = (tolerance ?? 0) * Math.min(1, SMALL_TILE / sources.length) ** CAUTION;
    const rules = { risks, allowed: least.map((sum) => sum * share) };
    let list: List;
    if (tolerance === undefined) list = trim(parent.list, findings, this.shorteners[level]);
    else if (!arena.foldKernels) list = fold(parent.list, findings, rules, this.shorteners[level]);
    else list = foldInKernel(arena, arena.foldKernels, { parent: surveyed, findings, rules }, room);
    const climbed = arena.views.f32.subarray(rows / 4);
    const pruned = prune(ascent, climbed, findings.ceilings);
    arena.top = top;
    const yardsticks = parent.yardsticks.map((sum, term) => Math.max(sum, least[term]));
    return { ...tile, ascent: pruned, list, inside: findings.inside, yardsticks };
  }

  private renamed(): Uint32Array {
    return this.bench.arena.views.u32.subarray(this.renamedAt / 4);
  }

  /** No origin is farther from the centre. */
  private radiusOf({ ascent, sources }: Tile<TileAscent>, centre: number): number {
    // A smooth curve uses the radius only to drop arcs near the top, which a large tile hardly feels.
    const { risks } = this.bench;
    if (sources.length > LARGE_TILE && risks.length > 0 && risks.every((risk) => risk.isSmooth))
      return Infinity;
    this.backward ??= new Dijkstra(this.bench.plan.ladder.down);
    this.backward.start(ascent.places[centre]);
    while (this.backward.next(this.bound) >= 0);
    const costs = costsToward(ascent, this.backward);
    let radius = 0;
    for (let i = 0; i < sources.length; i++) radius = Math.max(radius, costs[sources[i]]);
    return radius;
  }

  private survey(tile: Tile<TileAscent>, surveyed: ResidentList) {
    const { bench, bound, flatUntil } = this;
    const { arena, plan } = bench;
    const { stretch, sources, ascent } = tile;
    const { descent } = tile.list;
    const { joins } = plan.origins;
    const up = loadAscent(arena, 32, ascent);
    const rim = joins ? rimOf(joins, stretch) : { scouts: [], missed: 0 };
    const scouts = [centreOf(plan.origins, stretch), ...rim.scouts].map(
      (origin) => sources[origin - stretch.first],
    );
    addSources(arena, 32, up, { rungs: sources, lane: 0, step: 0 });
    addSources(arena, 32, up, { rungs: Uint32Array.from(scouts), lane: 1, step: 1 });
    arena.kernels.climb32(up.table);

    const ceilings = arena.take(4 * ascent.count);
    const notes = arena.take(4 * NOTE_WORDS * descent.count);
    const kept = arena.take(descent.tails.length);
    const sheet = arena.words([0, 0, 0, bench.blank[32], notes, kept, this.renamedAt, up.rows, 0]);
    const { u8, i32, f32 } = arena.views;
    f32[sheet / 4 + SHEET.bound] = bound;
    f32[sheet / 4 + SHEET.radius] = this.radiusOf(tile, scouts[0]);
    f32[sheet / 4 + SHEET.margin] = plan.tolerance
      ? MARGIN * (USUAL_TOLERANCE / plan.tolerance) ** 0.15
      : -1;
    f32[sheet / 4 + SHEET.unseen] = UNSEEN * rim.missed;
    bench.clearSums();
    for (let segment = 0, first = 0; segment < segmentCount(descent.count); segment++) {
      const end = segmentEnd(descent.count, segment);
      arena.kernels.survey(surveyed.table, first, end, sheet);
      if (joins) bench.gather(surveyed, segment, 1);
      first = end;
    }
    const findings: Findings = {
      notes: f32.subarray(notes / 4),
      ways: i32.subarray(notes / 4),
      kept: u8.subarray(kept),
      renamed: this.renamed(),
      ceilings: f32.subarray(ceilings / 4, ceilings / 4 + ascent.count).fill(bound),
      bound,
      flatUntil,
      inside: tile.inside.slice(),
      keepsOwn: !plan.selfInteraction,
    };
    return { findings, rows: up.rows };
  }

  /** By term, the least sum at any scout. */
  private leastSums({ inside }: Tile): Float64Array {
    return new Float64Array(this.bench.termCount).map((_, term) => {
      let least = Infinity;
      for (let lane = 1; lane < SCOUTS; lane++)
        least = Math.min(least, this.bench.sumOf(term, lane));
      return least + inside[term % inside.length];
    });
  }
}
