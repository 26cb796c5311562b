import type { Table } from "@hierx/geodata";
import type { Tally } from "../network/tally.js";
import type { TravelProfile } from "../osm/profiles/profile.js";
import type { Unit } from "./names.js";

/** How long each link is on the map. */
export interface Drawing {
  /** NaN for a link that is not drawn. */
  lengthOf(row: number): number;
  /** Else the lengths are in the unit of a plane. */
  inMetres: boolean;
  /** Else links are only straight lines between their nodes. */
  hasShapes: boolean;
}

/** What a container knows of its links, besides what their columns say. */
export interface Links {
  table: Table;
  nodeCount: number;
  from: Uint32Array;
  to: Uint32Array;
  drawing?: Drawing;
  /** Whether a link with no column of costs or lengths may be priced by its drawing. */
  isMap: boolean;
  /** 1 where the container says that a row runs one way. Absent: it does not say. */
  isArc?: Uint8Array;
  /** Two opposite arcs of one length are one street, and become one edge. */
  pairsArcs?: boolean;
  /** Equal for two rows that draw the same line. Default: their lengths. */
  lineKeys?: ArrayLike<number>;
  /** 1 for a row that is no link at all. */
  absent?: Uint8Array;
  /** What the format prescribes, and the file that states its units. */
  standard?: { costColumn: string; unitsFile: string; length?: Unit; speed?: Unit };
  /** The uses that each name in `allowed_uses` stands for. */
  useGroups?: ReadonlyMap<string, string[]>;
}

export interface LinkOptions {
  profile: TravelProfile;
  /** True if the caller chose a mode or speeds that a file's own costs would not reflect. */
  insist: boolean;
  directed?: boolean;
  costColumn?: string;
  directionColumn?: string;
  tally: Tally;
}

/** What each row costs from its start to its end, and back. `Infinity` is closed. */
export interface Costs {
  forward: Float64Array;
  /** May be the same array as `forward`. */
  backward: Float64Array;
}
