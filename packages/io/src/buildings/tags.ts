import type { Tags } from "../osm/objects.js";
import { table, words } from "../osm/profiles/rules.js";

/** Which buildings take a count: residents go to homes and jobs to workplaces. */
export type BuildingUse = "home" | "work" | "any";

// Bits of a building's use. Both are set for mixed use, and where the tags do not tell.
export const HOME = 1;
export const WORK = 2;

const HOMES = words(
  "house detached semidetached_house semi terrace terraced_house apartments residential " +
    "bungalow dormitory cabin static_caravan houseboat stilt_house ger cottage annexe flats",
);
// A farm's own tag is for the farmhouse; the rest have people who live on the premises.
const MIXED = words("farm mixed mixed_use barracks monastery prison presbytery nursing_home");
const WORKPLACES = words(
  "commercial office industrial retail supermarket warehouse kiosk shop factory manufacture " +
    "hotel restaurant pub school kindergarten college university hospital clinic civic " +
    "government public fire_station police train_station transportation terminal hangar museum " +
    "library sports_centre sports_hall stadium church cathedral chapel mosque synagogue temple " +
    "religious military data_center",
);
const UNOCCUPIED = words(
  "garage garages carport parking shed hut roof ruins collapsed construction greenhouse " +
    "glasshouse barn cowshed stable sty farm_auxiliary silo storage_tank slurry_tank tank " +
    "water_tower transformer_tower service bunker bridge toilets shelter boathouse container " +
    "allotment_house grandstand outbuilding conservatory shrine",
);
const UNOCCUPIED_AMENITIES = words("parking shelter toilets bicycle_parking waste_disposal");
const LIVED_IN_AMENITIES = words("nursing_home social_facility prison monastery");
const WORK_KEYS = ["amenity", "shop", "office", "craft", "healthcare", "industrial", "tourism"];

// The levels of an untagged building are the HierX paper's, with more kinds of one storey.
const USUAL_LEVELS = 2;
const LEVELS = table({
  apartments: 4,
  hotel: 4,
  office: 3,
  university: 3,
  hospital: 3,
  retail: 1,
  industrial: 1,
  warehouse: 1,
  garage: 1,
  garages: 1,
  shed: 1,
  roof: 1,
  church: 1,
  cathedral: 1,
  bungalow: 1,
  static_caravan: 1,
  supermarket: 1,
});
const MOST_LEVELS = 170;

/** The kind of building, or undefined for anything else. */
export function buildingKind(tags: Tags): string | undefined {
  const kind = tags.get("building");
  return kind && kind !== "no" ? kind : undefined;
}

/** Undefined where the tags do not tell. */
export function taggedUse(kind: string, tags: Tags): number | undefined {
  const amenity = tags.get("amenity") ?? "";
  if (UNOCCUPIED_AMENITIES.has(amenity) && !HOMES.has(kind) && !WORKPLACES.has(kind)) return 0;
  if (MIXED.has(kind) || LIVED_IN_AMENITIES.has(amenity)) return HOME | WORK;
  if (WORKPLACES.has(kind)) return WORK;
  const business = WORK_KEYS.some((key) => (tags.get(key) ?? "no") !== "no");
  if (HOMES.has(kind)) return business ? HOME | WORK : HOME;
  if (business) return WORK;
  return UNOCCUPIED.has(kind) ? 0 : undefined;
}

/** Undefined where the tag is absent or no plausible count. */
export function taggedLevels(tags: Tags): number | undefined {
  const levels = Number(tags.get("building:levels")?.replace(",", "."));
  return levels > 0 && levels <= MOST_LEVELS ? levels : undefined;
}

export const usualLevels = (kind: string): number => LEVELS.get(kind) ?? USUAL_LEVELS;
