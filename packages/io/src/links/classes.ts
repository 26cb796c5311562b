import type { Table } from "@hierx/geodata";
import { isRoadClass } from "../osm/profiles/built-in.js";
import { listedValues, sampleTexts } from "./cells.js";
import { columnFinder } from "./names.js";

/** The column that tells what kind of road a link is. */
export interface ClassColumn {
  column: number;
  /** Whether it holds OSM's classes, which a profile can price. */
  isOsm: boolean;
  /** One of its values as a `highway` tag. */
  highwayOf(value: string | undefined): string | undefined;
}

const OTHER_NAMES = [
  "facility_type",
  "road_class",
  "class",
  "type",
  "link_type_name",
  "link_type",
  "road_type",
];

/** Geofabrik's shapefiles have classes of their own for tracks and for `road`. */
function plainClass(value: string): string {
  const lower = value.toLowerCase();
  return lower === "unknown" ? "road" : lower.replace(/_grade\d$/, "");
}

function shareKnown(table: Table, column: number): number {
  const values = sampleTexts(table, column).flatMap(listedValues);
  return values.filter((value) => isRoadClass(plainClass(value))).length / (values.length || 1);
}

export function findClassColumn(table: Table): ClassColumn | undefined {
  const find = columnFinder(table);
  const own = find("highway", "fclass");
  // An agency's `highway` may be a route number. OSM's is blank on lines that are no roads.
  if (
    own >= 0 &&
    (shareKnown(table, own) > 0 ||
      (sampleTexts(table, own).length === 0 && find("other_tags") >= 0))
  ) {
    return { column: own, isOsm: true, highwayOf: (value) => value && plainClass(value) };
  }
  const others = OTHER_NAMES.map((name) => find(name)).filter((column) => column >= 0);
  const osm = others.find((column) => shareKnown(table, column) >= 0.8);
  const column = osm ?? find("facility_type");
  if (column < 0) return undefined;
  const highwayOf = (value = ""): string => {
    if (osm !== undefined && value && isRoadClass(plainClass(value))) return plainClass(value);
    return /freeway|motorway|ramp/i.test(value) ? "motorway" : "road";
  };
  return { column, isOsm: osm !== undefined, highwayOf };
}
