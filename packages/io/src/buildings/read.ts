import { basename } from "node:path";
import { NumberList } from "@hierx/geodata/internal/base";
import type { RunOptions } from "@hierx/graph";
import { Tally } from "../network/tally.js";
import { IdSet } from "../osm/id-set.js";
import type { OsmRelation, OsmSource, OsmWay, Tags } from "../osm/objects.js";
import { openOsm } from "../osm/source.js";
import { supersededIds, WayStore } from "../osm/way-store.js";
import { Footprint } from "./footprint.js";
import { landUse, type Site, siteFinder } from "./land-use.js";
import { buildingKind, HOME, taggedLevels, taggedUse, usualLevels, WORK } from "./tags.js";

export { HOME, WORK };

export interface Buildings {
  count: number;
  /** Longitude and latitude of the footprint's centroid. */
  x: Float64Array;
  y: Float64Array;
  /** Square metres of footprint, less courtyards, times levels. */
  floorArea: Float64Array;
  /** 1 for a home, 2 for a workplace, 3 for both or untold, 0 for neither, such as a shed. */
  use: Uint8Array;
}

// Beside the two bits of use, until the building is counted.
const USE_GUESSED = 4;
const LEVELS_GUESSED = 8;

interface Traits {
  levels: number;
  flags: number;
}

interface Multipolygon extends Traits {
  ways: OsmRelation["ways"];
}

function traitsOf(tags: Tags): Traits | undefined {
  const kind = buildingKind(tags);
  if (!kind) return undefined;
  const use = taggedUse(kind, tags) ?? HOME | WORK | USE_GUESSED;
  const levels = taggedLevels(tags);
  return levels
    ? { levels, flags: use }
    : { levels: usualLevels(kind), flags: use | LEVELS_GUESSED };
}

/** First in the store come buildings and sites, which have 0 levels; then members of multipolygons. */
async function gatherOutlines(source: OsmSource, options: RunOptions) {
  const store = new WayStore(source.path);
  const [levels, flags] = [new NumberList(Float64Array), new NumberList(Uint8Array)];
  const multipolygons = new Map<number, Multipolygon>();
  const sites: Site[] = [];
  function way(found: OsmWay): void {
    const traits = traitsOf(found.tags);
    const use = traits ? undefined : landUse(found.tags);
    if (!traits && use === undefined) return;
    const way = store.add(found);
    if (use !== undefined) sites.push({ way, use });
    levels.push(traits?.levels ?? 0);
    flags.push(traits?.flags ?? 0);
  }
  function relation({ id, tags, ways }: OsmRelation): void {
    const traits = tags.get("type") === "multipolygon" && traitsOf(tags);
    if (traits) multipolygons.set(id, { ...traits, ways });
  }
  await source.scan({ way, relation }, { ...options, stage: "Reading buildings" });

  const memberIds = [...multipolygons.values()].flatMap(({ ways }) => ways.map(({ id }) => id));
  const members = new IdSet(Float64Array.from(memberIds));
  const memberToWay = new Int32Array(members.ids.length).fill(-1);
  function memberWay(found: OsmWay): void {
    const member = members.indexOf(found.id);
    if (member >= 0) memberToWay[member] = store.add(found);
  }
  if (memberIds.length > 0) {
    await source.scan({ way: memberWay }, { ...options, stage: "Reading courtyards" });
  }
  const ways = await store.locate(source, { ...options, stage: "Placing buildings" });
  const useAt = await siteFinder(ways, sites);
  return {
    ways,
    useAt,
    levels: levels.view(),
    flags: flags.view(),
    multipolygons,
    members,
    memberToWay,
  };
}

/** Every building of an OSM file that has a whole outline: closed ways and multipolygons. */
export async function readBuildings(
  path: string,
  options: RunOptions = {},
): Promise<{ buildings: Buildings; warnings: string[] }> {
  const outlines = await gatherOutlines(await openOsm(path), options);
  const { ways, useAt, levels, flags, multipolygons, members, memberToWay } = outlines;
  const [x, y, floorArea] = [0, 0, 0].map(() => new NumberList(Float64Array));
  const use = new NumberList(Uint8Array);
  const footprint = new Footprint(ways);
  const tally = new Tally();

  function keep(whole: boolean, storeys: number, traits: number): boolean {
    const usable = whole && footprint.squareMetres > 0;
    if (usable) {
      x.push(footprint.lon);
      y.push(footprint.lat);
      floorArea.push(footprint.squareMetres * storeys);
      const ofSite = traits & USE_GUESSED ? useAt(footprint.lon, footprint.lat) : undefined;
      use.push(ofSite ?? traits & (HOME | WORK));
      if (ofSite !== undefined) tally.add("with their use taken from the land around them");
      else if (traits & USE_GUESSED) tally.add("of untold use, taken as both home and workplace");
      if (traits & LEVELS_GUESSED) tally.add("with levels guessed from their kind");
    } else tally.add("left out for an open, empty or incomplete outline");
    footprint.clear();
    return usable;
  }

  const isOutline = new Uint8Array(members.ids.length);
  for (const polygon of multipolygons.values()) {
    const [outer, inner] = [false, true].map((hole) =>
      polygon.ways
        .filter(({ role }) => (role === "inner") === hole)
        .map(({ id }) => members.indexOf(id)),
    );
    const add = (ring: number[], sign: 1 | -1): boolean => {
      const found = ring.map((member) => memberToWay[member]);
      return !found.includes(-1) && footprint.addWays(found, sign);
    };
    if (!keep(add(outer, 1) && add(inner, -1), polygon.levels, polygon.flags)) continue;
    for (const member of outer) isOutline[member] = 1;
  }

  const superseded = supersededIds(ways.wayIds.subarray(0, levels.length));
  for (let way = 0; way < levels.length; way++) {
    // Mappers often tag both a multipolygon and its outline, which is still one building.
    const member = members.indexOf(ways.wayIds[way]);
    if (levels[way] === 0 || superseded[way] || (member >= 0 && isOutline[member])) continue;
    const whole = footprint.addRing(ways.points, ways.first[way], ways.first[way + 1], 1);
    keep(whole, levels[way], flags[way]);
  }
  const count = use.length;
  return {
    buildings: { count, x: x.take(), y: y.take(), floorArea: floorArea.take(), use: use.take() },
    warnings: tally.summary(`Buildings in ${basename(path)}`),
  };
}
