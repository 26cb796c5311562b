import type { Tags } from "../objects.js";

/** How one way may be travelled. */
export interface WayRule {
  /** In km/h along the order of the way's nodes; 0 where that direction is closed. */
  forward: number;
  /** In km/h against that order. */
  backward: number;
  /** Seconds for the whole way, as for a ferry. In open directions it replaces the speeds. */
  duration?: number;
  /** Seconds added to a trip along the whole way, spread over its length. */
  wait?: number;
  /** No point may snap to the way. */
  noSnap?: boolean;
}

/** Counts one more of `what` in the reader's summary, as in "ways with a guessed speed". */
export type Note = (what: string) => void;

/** Turns OSM tags into travel times for one mode. */
export interface TravelProfile {
  name: string;
  /** Whether the network keeps its one-way rules unless the caller says otherwise. */
  directed: boolean;
  /** Undefined for a way that this mode does not use. Called for every way of the file. */
  way(tags: Tags, note: Note): WayRule | undefined;
  /** Seconds to pass a tagged node on a way; `Infinity` blocks it. Default 0. */
  node?(tags: Tags): number;
}

export interface ProfileOptions {
  /**
   * Km/h by `highway` class, or for `ferry`. It replaces both the default and any tagged limit,
   * opens a class that the mode would not use, and at 0 closes the class.
   */
  speeds?: Readonly<Record<string, number>>;
  /** Also use ways and gates tagged as private. Default false. */
  privateRoads?: boolean;
}

/** Options as the rules of a mode receive them. */
export interface Settings {
  speeds: ReadonlyMap<string, number>;
  privateRoads: boolean;
}
