import type { NumberList, StageOptions } from "@hierx/geodata/internal/base";

/** The tags of one OSM object; a `Map` will do. Valid only during the call that receives them. */
export interface Tags {
  get(key: string): string | undefined;
}

/** Coordinates are whole numbers of these, OSM's own precision, until the last moment. */
export const UNITS_PER_DEGREE = 1e7;

export const isOnEarth = (lon: number, lat: number): boolean =>
  Math.abs(lon) <= 180 * UNITS_PER_DEGREE && Math.abs(lat) <= 90 * UNITS_PER_DEGREE;

/** Ids in order, and where the file gives them, as many coordinates. */
export interface Points {
  ids: NumberList;
  lon: NumberList;
  lat: NumberList;
}

export interface NodeBatch extends Points {
  /** Undefined for a node without tags, as most are. */
  tagsOf(index: number): Tags | undefined;
}

export interface OsmWay {
  id: number;
  tags: Tags;
  /** `lon` and `lat` are empty unless the file stores locations on its ways. */
  nodes: Points;
}

export interface OsmRelation {
  id: number;
  tags: Tags;
  /** Members that are nodes or relations are left out. */
  ways: { id: number; role: string }[];
}

/** What it is handed is reused for the next object, so a visitor copies what it keeps. */
export interface OsmVisitor {
  nodes?(batch: NodeBatch): void;
  way?(way: OsmWay): void;
  relation?(relation: OsmRelation): void;
}

/** An OSM file in any encoding, which can be streamed again and again. No order is assumed. */
export interface OsmSource {
  path: string;
  scan(visitor: OsmVisitor, options: StageOptions): Promise<void>;
  /** Visits the relations at the end of the file, which later scans may then pass over. */
  takeLastRelations?(visit: (relation: OsmRelation) => void, options: StageOptions): Promise<void>;
}

export const OSM_CREDIT = "© OpenStreetMap contributors";
