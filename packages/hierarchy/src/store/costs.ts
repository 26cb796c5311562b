// The stored costs: groups of origins (rows), groups of destinations (cells), and costs between them.

/** Rows are stored, searched and multiplied this many at a time: a *block*. */
export { LANES } from "@hierx/sweep/internal";

export type Accuracy = "draft" | "standard" | "precise";

/** Nested groups. A parent comes before its children, and a group without children is a zone. */
export interface Forest {
  /** The node that represents each group; -1 where a block is padded. */
  readonly node: Int32Array;
  /** -1 for a root. */
  readonly parent: Int32Array;
}

/** The stored costs of consecutive blocks of rows. The rows of a block share one list of columns. */
export interface Chunk {
  readonly firstBlock: number;
  /** The columns of the chunk's block `b` are `blockStart[b]` up to `blockStart[b + 1]`. */
  readonly blockStart: Uint32Array;
  /** Each column as an index into `cells`. */
  readonly columns: Uint16Array;
  /** The cells that this chunk refers to, each once. */
  readonly cells: Uint32Array;
  /** `LANES` a column: 16-bit codes, or floats in which NaN means that no cost is stored. */
  readonly costs: Uint16Array | Float32Array;
  /** What is added to a code to give the top 20 bits of a float32. */
  readonly codeBase: number;
}

/** What both methods store. */
export interface CostTable {
  /** Groups of origins, `LANES` to a block. */
  readonly rows: Forest;
  /** Groups of destinations. Adaptive lists them depth first, apart from tears. */
  readonly cells: Forest;
  readonly chunks: readonly Chunk[];
  /** Per block, at least the largest finite cost that it depends on. */
  readonly reach: Float32Array;
  readonly entries: number;
}

export interface Layer {
  readonly radius: number;
  readonly representatives: number;
  readonly entries: number;
  /** Its representatives are the rows, and the cells, from here on. */
  readonly firstRow: number;
}

/** The paper's hierarchy. `rows` and `cells` are the same forest. */
export interface LayeredCosts extends CostTable {
  readonly method: "layered";
  readonly growth: number;
  readonly overlap: number;
  /** Finest first. */
  readonly layers: readonly Layer[];
}

/** A group stands in for its zones beyond this many of its radii. */
export interface Ratios {
  readonly origin: number;
  readonly destination: number;
}

/** A row's cost to far places exceeds its parent's by `arrive[row] - depart[parent]`. */
export interface RowOffsets {
  /** Mean cost to the probes of the parent's block. */
  readonly arrive: Float32Array;
  /** Mean cost to the probes of its own block. */
  readonly depart: Float32Array;
  /** Per block: it stores only costs above this, and -1 when its rows are zones. */
  readonly range: Float32Array;
  /** The probes of block `b` are `probeStart[b]` up to `probeStart[b + 1]`. */
  readonly probeStart: Uint32Array;
  /** Cells, sampled from those that a block stores. */
  readonly probes: Uint32Array;
}

/** How a cell's zones lie behind its representative, as seen from afar. */
export interface CellOffsets {
  /** Mean cost to the zones, less the cost to the representative. */
  readonly offset: Float32Array;
  /** Standard deviation of the cost to the zones. */
  readonly spread: Float32Array;
  /** It is stored only at costs above this, and -1 for a zone. */
  readonly range: Float32Array;
}

export interface AdaptiveCosts extends CostTable {
  readonly method: "adaptive";
  readonly accuracy: Accuracy;
  readonly effort: number;
  readonly ratios: Ratios;
  readonly rowOffsets: RowOffsets;
  readonly cellOffsets: CellOffsets;
}

export type StoredCosts = LayeredCosts | AdaptiveCosts;
