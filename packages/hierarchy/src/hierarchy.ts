import type { Graph } from "@hierx/graph";
import type { Contraction, Top } from "@hierx/sweep/internal";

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

/** Exact costs between one node and all that it reaches. */
export interface CostList {
  /** Absent when `costs` has one value per node of the graph. */
  readonly nodes?: Uint32Array;
  readonly costs: Float32Array;
}

/** A zone that is left out of the groups and interacts exactly. */
export interface Pin {
  readonly node: number;
  readonly from: CostList;
  readonly to: CostList;
}

interface Common {
  readonly nodeCount: number;
  readonly directed: boolean;
  readonly graph: Graph;
  readonly contraction: Contraction;
  /** What the last change put in place of the contraction's top, kept apart to save a copy. */
  readonly top?: Top;
  readonly isOrigin: Uint8Array;
  readonly isDestination: Uint8Array;
  /** Each node's strong component when the groups were formed. Later nodes are not listed. */
  readonly component: Int32Array;
  /** Groups of origins, `LANES` to a block. */
  readonly rows: Forest;
  /** Groups of destinations. Adaptive lists them depth first, apart from tears. */
  readonly cells: Forest;
  /** The representatives as first chosen. They differ where a change has cut one off. */
  readonly chosen: { readonly rows: Int32Array; readonly cells: Int32Array };
  readonly chunks: readonly Chunk[];
  /** Per block, at least the largest finite cost that it depends on. */
  readonly reach: Float32Array;
  readonly pinnedNodes: Uint32Array;
  /** Zones that changes have added, or brought within reach, and that no stored entry covers. */
  readonly ungrouped: Uint32Array;
  /** Nodes that changes have parted from the bulk of their component. */
  readonly cutOff: Uint32Array;
  /** For `pinnedNodes`, `ungrouped` and the zones in `cutOff`. */
  readonly pins: readonly Pin[];
  readonly entries: number;
  readonly nodesExplored: number;
}

export interface Layer {
  readonly radius: number;
  readonly representatives: number;
  readonly entries: number;
  /** Its representatives are the rows, and the cells, from here on. */
  readonly firstRow: number;
}

/** The paper's hierarchy. `rows` and `cells` are the same forest. */
export interface LayeredHierarchy extends Common {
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

export interface AdaptiveHierarchy extends Common {
  readonly method: "adaptive";
  readonly accuracy: Accuracy;
  readonly effort: number;
  readonly ratios: Ratios;
  readonly rowOffsets: RowOffsets;
  readonly cellOffsets: CellOffsets;
  /** Set where changes have brought groups close or torn them, so that their entries were split. */
  readonly refinement: {
    /** The chunks without those splits. */
    readonly chunks: readonly Chunk[];
    /** The blocks that hold entries which are too close. */
    readonly blocks: Uint32Array;
    /** The groups that are torn from their parents. */
    readonly tears: { readonly rows: Uint32Array; readonly cells: Uint32Array };
    /** The groups with the torn ones still under their parents. */
    readonly rows: Forest;
    readonly cells: Forest;
    /** How many entries the splits add. */
    readonly entries: number;
  } | null;
}

/**
 * Groups of nodes and the costs between them, which serve any decay and any activity. Plain data,
 * never mutated. `method`, `nodeCount`, `directed`, `graph`, `isOrigin`, `isDestination`, `entries`
 * and `nodesExplored` are public; the other fields are storage, and may change between releases.
 */
export type Hierarchy = LayeredHierarchy | AdaptiveHierarchy;
