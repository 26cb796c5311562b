import type { Tags } from "../objects.js";
import type { Note, Settings, WayRule } from "./profile.js";
import { parseDuration } from "./tag-values.js";

export const words = (text: string): ReadonlySet<string> => new Set(text.split(" "));
export const table = (entries: Record<string, number>): ReadonlyMap<string, number> =>
  new Map(Object.entries(entries));

export const CLOSED = "ways left out as private or closed";
export const SWITCHED_OFF = "ways left out for a speed of 0";

const FERRY_KMH = 15;
const FERRY_WAIT_SECONDS = 600;

const PRIVATE = words("private permit residents delivery");
const BANNED = words(
  "no agricultural forestry emergency psv bus taxi military official restricted use_sidepath",
);
const ALLOWED = words("yes designated permissive destination customers dismount discouraged");

/** Ways that are not there to travel on, whatever their access tags say. */
export const UNBUILT = words(
  "construction proposed planned abandoned disused razed demolished dismantled no none raceway " +
    "rest_area services bus_stop emergency_bay escape via_ferrata",
);

/** `allowed` is a tag for the mode itself, which can open a class; a bare `access=yes` is `untold`. */
export type Access = "allowed" | "closed" | "untold";

/** Reads a mode's access tags. `keys` run from the most specific to `access`; the first present wins. */
export function accessReader(
  keys: string[],
  { privateRoads }: Settings,
): (tags: Tags, direction?: "forward" | "backward") => Access {
  const directional = {
    forward: keys.map((key) => `${key}:forward`),
    backward: keys.map((key) => `${key}:backward`),
  };
  const closes = (value: string): boolean =>
    BANNED.has(value) || (!privateRoads && PRIVATE.has(value));
  return (tags, direction) => {
    for (let i = 0; i < keys.length; i++) {
      const value = (direction && tags.get(directional[direction][i])) || tags.get(keys[i]);
      if (!value || value === "unknown") continue;
      const values = value.split(";").map((part) => part.trim());
      // `official` is a way set aside for the mode, but as plain access it means officials only.
      if (value === "official" && keys[i] !== "access") return "allowed";
      if (values.every(closes)) return "closed";
      return keys[i] !== "access" && values.some((part) => ALLOWED.has(part))
        ? "allowed"
        : "untold";
    }
    return "untold";
  };
}

/** 1 along the way, -1 against it, 0 both ways; undefined if the value says none of these. */
export function parseOneWay(value: string | undefined): 1 | -1 | 0 | undefined {
  if (value === "yes" || value === "true" || value === "1") return 1;
  if (value === "-1" || value === "reverse") return -1;
  return value === "no" || value === "false" || value === "0" || value === "alternating"
    ? 0
    : undefined;
}

/** The direction of traffic, from the first of `keys` that is present or from the kind of road. */
export function trafficFlow(tags: Tags, keys: readonly string[]): 1 | -1 | 0 {
  for (const key of keys) {
    const flow = parseOneWay(tags.get(key));
    if (flow !== undefined) return flow;
  }
  const junction = tags.get("junction");
  const implied =
    junction === "roundabout" || junction === "circular" || tags.get("highway") === "motorway";
  return implied ? 1 : 0;
}

/** Nobody's front door opens onto a motorway, a tunnel or a bridge. */
export function isOutOfReach(tags: Tags, highway: string): boolean {
  const tunnel = tags.get("tunnel") ?? "no";
  return (
    highway === "motorway" ||
    highway === "motorway_link" ||
    tags.get("motorroad") === "yes" ||
    (tunnel !== "no" && tunnel !== "building_passage") ||
    (tags.get("bridge") ?? "no") !== "no"
  );
}

export const isFerry = (tags: Tags): boolean => tags.get("route") === "ferry";

/** A ferry, or a train that carries cars. */
export function isCrossing(tags: Tags): boolean {
  const route = tags.get("route");
  return route === "ferry" || route === "shuttle_train";
}

export function ferryRule(tags: Tags, { speeds }: Settings, note: Note): WayRule | undefined {
  const chosen = speeds.get("ferry");
  if (chosen === 0) return skip(note, SWITCHED_OFF);
  const duration = chosen ? undefined : parseDuration(tags.get("duration") ?? "");
  if (!chosen && !duration) note(`ferries without a duration, taken at ${FERRY_KMH} km/h`);
  const speed = chosen ?? FERRY_KMH;
  const flow = parseOneWay(tags.get("oneway"));
  return {
    forward: flow === -1 ? 0 : speed,
    backward: flow === 1 ? 0 : speed,
    duration,
    wait: FERRY_WAIT_SECONDS,
    noSnap: true,
  };
}

export function skip(note: Note, why: string): undefined {
  note(why);
  return undefined;
}

/** Whether a plain `access` tag lets people through, which opens a barrier but no class of way. */
export function isInvited(tags: Tags): boolean {
  return (tags.get("access") ?? "").split(";").some((value) => ALLOWED.has(value.trim()));
}

/**
 * Whether access tags close a way at a node that has no barrier. On a crossing they are about
 * crossing the way, and on a car park or a shop they are about that place.
 */
export function isShutPoint(tags: Tags, access: (tags: Tags) => Access): boolean {
  if (access(tags) !== "closed") return false;
  const amenity = tags.get("amenity");
  const isPlace = amenity
    ? amenity !== "parking_entrance"
    : PLACE_KEYS.some((key) => tags.get(key));
  return !isPlace && tags.get("highway") !== "crossing" && !tags.get("crossing");
}

const PLACE_KEYS = ["shop", "leisure", "tourism", "emergency", "information"];
const WALLS = words("yes wall fence hedge retaining_wall city_wall");

/** For people on foot or with a bicycle, who pass all but a closed gate or a wall. */
export function slowModeBarrier(tags: Tags, access: (tags: Tags) => Access): number {
  const barrier = tags.get("barrier");
  if (!barrier) return isShutPoint(tags, access) ? Infinity : 0;
  const permission = access(tags);
  if (permission === "allowed") return 0;
  const blocks = permission === "closed" || tags.get("locked") === "yes";
  return blocks || (WALLS.has(barrier) && !isInvited(tags)) ? Infinity : 0;
}
