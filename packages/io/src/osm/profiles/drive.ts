import type { Tags } from "../objects.js";
import type { Note, Settings, TravelProfile, WayRule } from "./profile.js";
import {
  accessReader,
  CLOSED,
  ferryRule,
  isCrossing,
  isInvited,
  isOutOfReach,
  isShutPoint,
  SWITCHED_OFF,
  skip,
  table,
  trafficFlow,
  UNBUILT,
  words,
} from "./rules.js";
import { parseSpeed } from "./tag-values.js";

// The class speeds and the share of the limit are those of OSRM's car profile.
export const DRIVE_KMH = table({
  motorway: 90,
  motorway_link: 45,
  trunk: 85,
  trunk_link: 40,
  primary: 65,
  primary_link: 30,
  secondary: 55,
  secondary_link: 25,
  tertiary: 40,
  tertiary_link: 20,
  unclassified: 25,
  residential: 25,
  road: 25,
  service: 15,
  living_street: 10,
});
const SHARE_OF_LIMIT = 0.8;
const OTHER_CLASS_KMH = 10;
const GATE_SECONDS = 60;
const CAR_HEIGHT_METRES = 2;

const SURFACE_KMH = table({
  compacted: 60,
  fine_gravel: 60,
  sett: 40,
  gravel: 40,
  unpaved: 40,
  dirt: 30,
  earth: 30,
  ground: 30,
  cobblestone: 30,
  grass: 20,
  sand: 20,
  mud: 10,
});

const UNLISTED = "ways with the speed code of an unlisted country, taken at the usual limit";
const MINOR_SERVICE = words("parking_aisle driveway drive-through emergency_access");
const OPEN_BARRIERS = words(
  "no cattle_grid border_control toll_booth sally_port entrance arch height_restrictor",
);
const GATES = words("gate lift_gate swing_gate sliding_gate");
const LOW_KERBS = words("lowered flush no");
const ONE_WAY_KEYS = ["oneway:motorcar", "oneway:motor_vehicle", "oneway:vehicle", "oneway"];
const LIMIT_KEYS = ["maxspeed:advisory", "maxspeed", "maxspeed:type", "source:maxspeed"];

function taggedLimit(tags: Tags, note: Note): number | undefined {
  for (const key of LIMIT_KEYS) {
    const text = tags.get(key);
    const limit = text && parseSpeed(text, () => note(UNLISTED));
    if (limit) return limit;
  }
  return undefined;
}

function freeFlowSpeeds(tags: Tags, highway: string, note: Note): [number, number] {
  const both = taggedLimit(tags, note);
  const [along, against] = [tags.get("maxspeed:forward"), tags.get("maxspeed:backward")];
  const forward = (along && parseSpeed(along)) || both;
  const backward = (against && parseSpeed(against)) || both;
  if (!forward && !backward) {
    const why = tags.get("maxspeed") ? "an unreadable" : "no";
    note(`ways with ${why} speed limit, taken at the speed of their class`);
  }
  const usual = DRIVE_KMH.get(highway);
  // A limit tells little of a track or a pedestrian street that cars merely may use.
  const cap = Math.min(
    SURFACE_KMH.get(tags.get("surface") ?? "") ?? Infinity,
    usual ? Infinity : OTHER_CLASS_KMH,
  );
  const speed = (limit: number | undefined): number =>
    Math.min(cap, limit ? limit * SHARE_OF_LIMIT : (usual ?? OTHER_CLASS_KMH));
  return [speed(forward), speed(backward)];
}

export function driveProfile(settings: Settings): TravelProfile {
  const access = accessReader(["motorcar", "motor_vehicle", "vehicle", "access"], settings);

  function ferry(tags: Tags, note: Note): WayRule | undefined {
    const permission = access(tags);
    // A ferry that names walkers or cyclists and says nothing of cars is a passenger ferry.
    const carriesCars =
      DRIVE_KMH.has(tags.get("ferry") ?? "") || !(tags.get("foot") || tags.get("bicycle"));
    const open = permission === "allowed" || (permission === "untold" && carriesCars);
    return open && tags.get("ferry") !== "footway" ? ferryRule(tags, settings, note) : undefined;
  }

  return {
    name: "drive",
    directed: true,
    way(tags, note): WayRule | undefined {
      if (isCrossing(tags)) return ferry(tags, note);
      const highway = tags.get("highway");
      if (!highway) return undefined;
      const chosen = settings.speeds.get(highway);
      if (!chosen && !DRIVE_KMH.has(highway)) {
        if (UNBUILT.has(highway) || highway === "steps" || access(tags) !== "allowed") return;
      }
      if (tags.get("area") === "yes") return undefined;
      if (chosen === 0) return skip(note, SWITCHED_OFF);
      if (highway === "service" && MINOR_SERVICE.has(tags.get("service") ?? "")) {
        return skip(note, "driveways and parking aisles left out");
      }
      if (tags.get("oneway") === "reversible") return skip(note, "reversible ways left out");
      const flow = trafficFlow(tags, ONE_WAY_KEYS);
      const along = flow >= 0 && access(tags, "forward") !== "closed";
      const against = flow <= 0 && access(tags, "backward") !== "closed";
      if (!(along || against) || tags.get("smoothness") === "impassable") return skip(note, CLOSED);
      const [forward, backward] = chosen ? [chosen, chosen] : freeFlowSpeeds(tags, highway, note);
      return {
        forward: along ? forward : 0,
        backward: against ? backward : 0,
        noSnap: isOutOfReach(tags, highway),
      };
    },
    node(tags): number {
      const barrier = tags.get("barrier");
      if (!barrier) return isShutPoint(tags, access) ? Infinity : 0;
      const permission = access(tags);
      if (permission === "closed") return Infinity;
      if (GATES.has(barrier)) {
        return permission !== "allowed" && tags.get("locked") === "yes" ? Infinity : GATE_SECONDS;
      }
      if (permission === "allowed" || isInvited(tags)) return 0;
      if (barrier === "bollard") return tags.get("bollard") === "rising" ? 0 : Infinity;
      if (barrier === "kerb") {
        // The kerbs of a crossing are often tagged on the road's own node.
        const low = LOW_KERBS.has(tags.get("kerb") ?? "") || tags.get("highway") === "crossing";
        return low ? 0 : Infinity;
      }
      const tooLow = Number(tags.get("maxheight")?.replace(/ ?m$/, "")) < CAR_HEIGHT_METRES;
      return OPEN_BARRIERS.has(barrier) && !tooLow ? 0 : Infinity;
    },
  };
}
