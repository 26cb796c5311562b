import { type Tags, UNITS_PER_DEGREE } from "../osm/objects.js";
import { table } from "../osm/profiles/rules.js";
import { type LocatedWays, MISSING } from "../osm/way-store.js";
import { WORK } from "./tags.js";

// Only land where nobody lives. Residential and retail land hold both homes and jobs.
const USES = table({ industrial: WORK, commercial: WORK, port: WORK, quarry: WORK, garages: 0 });

/** The use of the buildings on this land, if it settles that. */
export const landUse = (tags: Tags): number | undefined => USES.get(tags.get("landuse") ?? "");

export interface Site {
  way: number;
  use: number;
}

/** Gives the use of the site that holds a place, if any does. Sites with a broken outline hold none. */
export async function siteFinder(
  { first, points, lon, lat }: LocatedWays,
  candidates: Site[],
): Promise<(x: number, y: number) => number | undefined> {
  const outline = ({ way }: Site): Uint32Array => points.subarray(first[way], first[way + 1]);
  const sites = candidates.filter((site) => {
    const ring = outline(site);
    return ring.length > 3 && ring[0] === ring.at(-1) && ring.every((at) => lat[at] !== MISSING);
  });
  if (sites.length === 0) return () => undefined;
  const { default: Flatbush } = await import("flatbush");
  const index = new Flatbush(sites.length);
  for (const ring of sites.map(outline)) {
    const least = (axis: Int32Array): number =>
      ring.reduce((a, at) => Math.min(a, axis[at]), Infinity);
    const most = (axis: Int32Array): number =>
      ring.reduce((a, at) => Math.max(a, axis[at]), -Infinity);
    index.add(least(lon), least(lat), most(lon), most(lat));
  }
  index.finish();

  function holds({ way }: Site, x: number, y: number): boolean {
    let inside = false;
    for (let at = first[way] + 1; at < first[way + 1]; at++) {
      const a = points[at - 1];
      const b = points[at];
      if (lat[a] > y === lat[b] > y) continue;
      if (x < lon[a] + ((y - lat[a]) / (lat[b] - lat[a])) * (lon[b] - lon[a])) inside = !inside;
    }
    return inside;
  }
  return (degreesEast, degreesNorth) => {
    const x = degreesEast * UNITS_PER_DEGREE;
    const y = degreesNorth * UNITS_PER_DEGREE;
    const found = index.search(x, y, x, y).find((site) => holds(sites[site], x, y));
    return found === undefined ? undefined : sites[found].use;
  };
}
