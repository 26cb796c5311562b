import type { Contraction } from "@hierx/graph/internal";
import { LANES, type Ratios } from "../hierarchy.js";
import { createLaneSearch, type LaneSearch } from "../search/lane-search.js";
import { ChunkWriter } from "../store/writer.js";
import type { MeasuredTree } from "./measure.js";
import { Detours } from "./offsets.js";
import { chooseProbes, meanCosts } from "./probes.js";
import { splitRows, zonesIn } from "./split.js";

const E = (k: string, d: number): number => Number(process.env[k] ?? d);
// However small the radii, a stored pair is this many extents apart. As 1/1.35 + 1/4 is below 1, its
// two cells never share a zone, and no outlying zone sees its own neighbours from afar.
const CELL_EXTENTS = E("CE", 1.35);
const ROW_EXTENTS = 4;
/** Inherited probes are kept within this many ranges, since they widen the searches below. */
const PROBE_RANGES = 6;
const ROUNDING = 1 + 1e-5;
const GAMMA = E("GAMMA", 0.25);
const SMAX = E("SMAX", 2);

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
  /** A row that serves many zones can afford finer cells: the factor on their ranges. */
  private sharpness = 1;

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
    this.zoneCount = zonesIn(origins, cells);
    this.sharpness = Math.min(SMAX, (this.zoneCount / cells.length) ** GAMMA);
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
    for (let i = 0; i < open.length; i++) this.visit(open[i], search.find(placeOf(open[i])));
    writer.endBlock();

    const isNear = (cell: number): boolean =>
      meanCosts(search, [placeOf(cell)], this.depart) <= PROBE_RANGES * this.range;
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

  private visit(cell: number, at: number): void {
    const { costs } = this.search;
    const tree = this.trees.destinations;
    let nearest = Infinity;
    let farthest = 0;
    let reached = 0;
    for (let lane = 0; lane < LANES; lane++) {
      const cost = costs[at + lane];
      if (cost === Infinity) continue;
      reached++;
      if (cost < nearest) nearest = cost;
      if (cost > farthest) farthest = cost;
    }
    if (reached === 0) return;
    const range = cellRange(tree, cell, this.ratios);
    const passes = nearest <= this.range;
    if (passes ? range > this.range : nearest <= range * this.sharpness) {
      this.openCell(cell, at, nearest, range);
    } else if (passes) {
      this.passed.push(cell);
      this.passedReach = Math.max(this.passedReach, farthest + tree.extent[cell]);
    } else {
      const to = this.writer.addColumn(cell);
      const stored = this.writer.costs;
      for (let lane = 0; lane < LANES; lane++) stored[to + lane] = costs[at + lane];
      this.entries += reached;
      if (farthest > this.reach) this.reach = farthest;
    }
  }

  private openCell(cell: number, at: number, nearest: number, range: number): void {
    const { search } = this;
    const { end, place } = this.trees.destinations;
    let lane = 0;
    while (search.costs[at + lane] !== nearest) lane++;
    // The origins that almost stored the cell speak for those farther off that do.
    const closeness = range > 0 ? Math.min(1, nearest / range) : 0;
    const squared = closeness * closeness;
    const weight = this.zoneCount * squared * squared * squared * squared;
    for (let child = cell + 1; child < end[cell]; child = end[child]) {
      const childAt = search.find(place[child]);
      if (weight > 1e-6) this.detours.record(child, weight, search.costs[childAt + lane] - nearest);
      this.visit(child, childAt);
    }
  }
}
