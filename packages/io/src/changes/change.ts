import { InputError } from "@hierx/graph";

/** A node's outside id. */
export type NodeId = string | number;

/** Longitude and latitude, or x and y on a plane. */
export type Position = readonly [number, number];

interface Common {
  /** Where the change was written, such as `changes.csv row 3`, for messages. */
  source?: string;
  /** How far `at` or `line` may lie from the network: metres, or the units of a plane. */
  maxSnap?: number;
}

interface Directed {
  /**
   * On a directed network. Forward is from `from` to `to`, or the way that an edge, OSM way or line
   * is drawn. Default: `forward` with `from` and `to`, else `both`.
   */
  direction?: "forward" | "backward" | "both";
}

/** Exactly one way to name links that exist. */
export interface LinkChoice extends Directed {
  /** Every link between two nodes. */
  from?: NodeId;
  to?: NodeId;
  /** Every edge of an OSM way. */
  way?: number;
  /** An edge by its number in the network. */
  edge?: number;
  /** The link nearest to a point. */
  at?: Position;
  /** Every edge that runs along a line. */
  line?: readonly Position[];
}

/** Takes one of `cost`, `factor` and `speed`. */
export interface SetChange extends Common, LinkChoice {
  action: "set";
  /** Of the link, or of the whole way or line, whose edges share it by length. */
  cost?: number;
  /** Multiplies the cost. */
  factor?: number;
  /** Km/h, where costs are seconds. 0 closes. */
  speed?: number;
}

export interface CloseChange extends Common, LinkChoice {
  action: "close";
}

/** A link between two nodes, or along a `line` whose ends snap. Takes `cost` or `speed`. */
export interface AddChange extends Common, Directed {
  action: "add";
  from?: NodeId;
  to?: NodeId;
  line?: readonly Position[];
  cost?: number;
  speed?: number;
}

/** A new node. Without `at` it lies amid the nodes that it is linked to. */
export interface NodeChange extends Common {
  action: "node";
  id: NodeId;
  at?: Position;
}

/** Activity at a `node`, or at the node nearest to `at`. Takes one of `value`, `add` and `factor`. */
export interface ActivityChange extends Common {
  action: "activity";
  node?: NodeId;
  at?: Position;
  /** Default: the column under study. */
  column?: string;
  value?: number;
  add?: number;
  factor?: number;
}

/** Plain data, as JSON holds it. */
export type Change = SetChange | CloseChange | AddChange | NodeChange | ActivityChange;

export interface Scenario {
  name: string;
  changes: Change[];
}

/** The error for a change. `problem` goes on from its source: "closes a link that ...". */
export const refusal = (change: { source?: string }, problem: string): InputError =>
  new InputError(`${change.source} ${problem}.`);
