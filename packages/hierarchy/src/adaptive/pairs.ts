import type { Contraction } from "@hierx/sweep/internal";
import {
  createLaneSearch,
  FARTHEST,
  type LaneSearch,
  NEAREST,
  NEAREST_LANE,
  REACHED,
} from "@hierx/sweep/internal";
import { LANES, type Ratios } from "../store/costs.js";
import { ChunkWriter } from "../store/writer.js";
import type { MeasuredTree } from "./measure.js";
import { Detours } from "./offsets.js";
import { chooseProbes, meanCosts } from "./probes.js";
import { splitRows, zonesIn } from "./split.js";

/**
 * However small its radius, a cell is used only beyond this many extents: it may have an outlier. 2
 * takes 40% more entries. 1 gives 0.60% on the city, but with no margin a one-way lattice at the
 * least ratios was 2.8% off, and far pairs leaked past a cutoff.
 */
const CELL_EXTENTS = 1.35;
/** The same for rows. 1.5 changes nothing; 6 gives 0.65% for 22% more entries. */
const ROW_EXTENTS = 3;
/**
 * Inherited probes are kept within this many ranges, since they widen the searches below. On the
 * city, 2 and 20 change nothing.
 */
const PROBE_RANGES = 6;
const ROUNDING = 1 + 1e-5;
/**
 * A row of `n` zones gets cells finer by `n` to this power, up to a limit, since its entries are
 * shared. The city does not repay it: 0 gives 0.56% and 0.68%, and 0.5 gives 0.84% and 0.81%.
 */
const SHARPNESS_POWER = 0.25;
/** 1.4 gives 0.65%, and 4 gives 0.81%. */
const MOST_SHARPNESS = 2;

export interface Trees {
  contraction: Contraction;
  origins: MeasuredTree;
  destinations: MeasuredTree;
}

/** A block that is yet to be searched. */
export interface Pending {
  /** Its rows, as cells of the origin tree. */
  cells: number[];
  /** The rows above them; negative at the top. */
  parents: number[];
  /** The destination cells that no block above has stored. */
  open: Uint32Array;
  /** The probes of the block above. */
  probes: number[];
  /** No finite cost that it needs is higher. */
  bound: number;
}

export const cellRange = (tree: MeasuredTree, cell: number, ratios: Ratios): number =>
  tree.zone[cell] >= 0
    ? -1
    : Math.fround(
        Math.max(ratios.destination * tree.radius[cell], CELL_EXTENTS * tree.extent[cell]),
      );

/**
 * Decides, a block at a time, what becomes of each destination cell: too near for its size, it is
 * opened; too near for the size of the rows, it is passed down; else its costs are stored.
 * Scratch space for one thread; the public fields describe the last block.
 */
export class PairFinder {
  readonly search: LaneSearch;
  readonly writer: ChunkWriter;
  readonly detours: Detours;
  readonly trials: Detours;
  ratios: Ratios = { origin: Infinity, destination: Infinity };
  range = 0;
  reach = 0;
  entries = 0;
  probes: number[] = [];
  readonly arrive = new Float64Array(LANES);
  readonly depart = new Float64Array(LANES);
  private passed: number[] = [];
  private lastOpen?: Uint32Array;
  private passedReach = 0;
  private zoneCount = 0;
  private sharpness = 1;
  private extent = 0;

  constructor(private readonly trees: Trees) {
    this.search = createLaneSearch(trees.contraction);
    this.writer = new ChunkWriter(trees.destinations.end.length);
    this.detours = new Detours(trees.destinations.end.length);
    this.trials = new Detours(trees.destinations.end.length);
  }

  /** Writes the block, and returns those below it with `parents` counted from `firstRow`. */
  process({ cells, open, probes, bound }: Pending, firstRow: number): Pending[] {
    const { origins, destinations } = this.trees;
    const { search, writer } = this;
    const below = splitRows(origins, cells);
    let extent = 0;
    let radius = 0;
    for (const cell of cells) {
      extent = Math.max(extent, origins.extent[cell]);
      radius = Math.max(radius, origins.radius[cell]);
    }
    this.range =
      below.length === 0 ? -1 : Math.max(this.ratios.origin * radius, ROW_EXTENTS * extent);
    this.extent = extent;
    this.zoneCount = zonesIn(origins, cells);
    this.sharpness = Math.min(MOST_SHARPNESS, (this.zoneCount / cells.length) ** SHARPNESS_POWER);
    this.passed = [];
    this.passedReach = this.entries = 0;

    const placeOf = (cell: number): number => destinations.place[cell];
    search.start(
      cells.map((cell) => origins.place[cell]),
      bound,
      open === this.lastOpen,
    );
    this.lastOpen = open;
    this.reach = meanCosts(search, probes.map(placeOf), this.arrive);
    const firstColumn = writer.columnCount;
    for (let i = 0; i < open.length; i++) this.visit(open[i], search.survey(placeOf(open[i])));
    writer.endBlock();

    const isNear = (cell: number): boolean =>
      search.survey(placeOf(cell))[FARTHEST] <= PROBE_RANGES * this.range;
    const columns = writer.cells.subarray(firstColumn, writer.columnCount);
    this.probes =
      below.length > 0 ? chooseProbes(columns, probes.filter(isNear), destinations.mass) : [];
    const probeReach = meanCosts(search, this.probes.map(placeOf), this.depart);
    const inherited = {
      open: Uint32Array.from(this.passed),
      probes: this.probes,
      bound: (Math.max(this.passedReach, probeReach) + extent) * ROUNDING,
    };
    return below.map((rows) => ({
      cells: rows.cells,
      parents: rows.lanes.map((lane) => firstRow + lane),
      open: inherited.open,
      probes: inherited.probes,
      bound: inherited.bound,
    }));
  }

  private visit(cell: number, survey: Float32Array): void {
    if (survey[REACHED] === 0) return;
    const tree = this.trees.destinations;
    const nearest = survey[NEAREST];
    const range = cellRange(tree, cell, this.ratios);
    const passes = nearest <= this.range;
    // Groups that are farther apart than their extents share no zone, so a zone meets itself exactly.
    const tooNear = Math.max(range * this.sharpness, (tree.extent[cell] + this.extent) * ROUNDING);
    if (passes ? range > this.range : range >= 0 && nearest <= tooNear) {
      const { end, place } = tree;
      const lane = survey[NEAREST_LANE] | 0;
      // The origins that almost stored the cell speak for those farther off that do.
      const closeness = range > 0 ? Math.min(1, nearest / range) : 0;
      const squared = closeness * closeness;
      const weight = this.zoneCount * squared * squared * squared * squared;
      for (let child = cell + 1; child < end[cell]; child = end[child]) {
        const next = this.search.survey(place[child]);
        if (weight > 1e-3) this.detours.record(child, weight, next[lane] - nearest);
        this.visit(child, next);
      }
    } else if (passes) {
      this.passed.push(cell);
      this.passedReach = Math.max(this.passedReach, survey[FARTHEST] + tree.extent[cell]);
    } else {
      const to = this.writer.addColumn(cell);
      const stored = this.writer.costs;
      for (let lane = 0; lane < LANES; lane++) stored[to + lane] = survey[lane];
      this.entries += survey[REACHED];
      if (survey[FARTHEST] > this.reach) this.reach = survey[FARTHEST];
    }
  }
}
