import type { Tags } from "../objects.js";
import type { Settings, TravelProfile, WayRule } from "./profile.js";
import {
  accessReader,
  CLOSED,
  ferryRule,
  isFerry,
  isOutOfReach,
  parseOneWay,
  SWITCHED_OFF,
  skip,
  slowModeBarrier,
  UNBUILT,
  words,
} from "./rules.js";

const WALK_KMH = 5;

// Trunk roads and cycleways are in: many have a pavement, and some are the only link.
export const WALK_CLASSES = words(
  "trunk trunk_link primary primary_link secondary secondary_link tertiary tertiary_link " +
    "unclassified residential road service living_street track path footway pedestrian steps " +
    "cycleway bridleway corridor platform elevator pier",
);

/** `highway`, or the class of a pier or platform, which people walk on although it has none. */
export function footClass(tags: Tags): string | undefined {
  const highway = tags.get("highway");
  if (highway) return highway;
  if (tags.get("man_made") === "pier") return "pier";
  return tags.get("railway") === "platform" ? "platform" : undefined;
}

export function walkProfile(settings: Settings): TravelProfile {
  const access = accessReader(["foot", "access"], settings);
  return {
    name: "walk",
    directed: false,
    way(tags, note): WayRule | undefined {
      if (isFerry(tags)) {
        return access(tags) === "closed" ? skip(note, CLOSED) : ferryRule(tags, settings, note);
      }
      const highway = footClass(tags);
      if (!highway) return undefined;
      const chosen = settings.speeds.get(highway);
      const permission = access(tags);
      const usual = WALK_CLASSES.has(highway) && tags.get("motorroad") !== "yes";
      const opened = permission === "allowed" || (chosen && !WALK_CLASSES.has(highway));
      if (UNBUILT.has(highway) ? !chosen : !(usual || opened)) return undefined;
      if (permission === "closed") return skip(note, CLOSED);
      if (chosen === 0) return skip(note, SWITCHED_OFF);
      const speed = chosen ?? WALK_KMH;
      const escalator = tags.get("conveying");
      const flow =
        parseOneWay(tags.get("oneway:foot")) ??
        (escalator === "forward" ? 1 : escalator === "backward" ? -1 : 0);
      return {
        forward: flow >= 0 ? speed : 0,
        backward: flow <= 0 ? speed : 0,
        noSnap: isOutOfReach(tags, highway),
      };
    },
    node: (tags) => slowModeBarrier(tags, access),
  };
}
