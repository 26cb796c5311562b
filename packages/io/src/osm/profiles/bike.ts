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
  table,
  trafficFlow,
  UNBUILT,
  words,
} from "./rules.js";
import { footClass, WALK_CLASSES } from "./walk.js";

// The speeds are those of OSRM's bicycle profile.
const RIDE_KMH = 15;
const SLOWER_KMH = table({ path: 13, track: 12, bridleway: 12 });
const PUSH_KMH = 4;
const STEPS_KMH = 2;

const PUSHED_CLASSES = words("footway pedestrian steps corridor platform elevator pier");
const LANE_KEYS = ["cycleway", "cycleway:left", "cycleway:right", "cycleway:both"];

function bicycleFlow(tags: Tags): 1 | -1 | 0 {
  const own = parseOneWay(tags.get("oneway:bicycle"));
  if (own !== undefined) return own;
  const flow = trafficFlow(tags, ["oneway:vehicle", "oneway"]);
  const runsAgainst = (key: string): boolean => {
    const lane = tags.get(key);
    if (!lane || lane === "no" || lane === "separate") return false;
    return lane.startsWith("opposite") || (parseOneWay(tags.get(`${key}:oneway`)) ?? flow) !== flow;
  };
  return flow !== 0 && LANE_KEYS.some(runsAgainst) ? 0 : flow;
}

export function bikeProfile(settings: Settings): TravelProfile {
  const riding = accessReader(["bicycle", "vehicle", "access"], settings);
  const walking = accessReader(["foot", "access"], settings);
  return {
    name: "bike",
    directed: true,
    way(tags, note): WayRule | undefined {
      if (isFerry(tags)) {
        const open =
          riding(tags) !== "closed" || (!tags.get("bicycle") && walking(tags) === "allowed");
        return open ? ferryRule(tags, settings, note) : skip(note, CLOSED);
      }
      const highway = footClass(tags);
      if (!highway) return undefined;
      const chosen = settings.speeds.get(highway);
      const invited = riding(tags) === "allowed";
      const usual = WALK_CLASSES.has(highway) && tags.get("motorroad") !== "yes";
      const opened = invited || (chosen && !WALK_CLASSES.has(highway));
      if (UNBUILT.has(highway) ? !chosen : !(usual || opened)) return undefined;
      if (chosen === 0) return skip(note, SWITCHED_OFF);

      const dismount = tags.get("bicycle") === "dismount";
      const forWalkers = highway === "steps" || (PUSHED_CLASSES.has(highway) && !invited);
      const ride =
        dismount || (forWalkers && !chosen) ? 0 : (chosen ?? SLOWER_KMH.get(highway) ?? RIDE_KMH);
      const mayPush = dismount || (usual && walking(tags) !== "closed");
      const push = !mayPush ? 0 : highway === "steps" ? STEPS_KMH : PUSH_KMH;
      const flow = bicycleFlow(tags);
      const forward = (flow >= 0 && riding(tags, "forward") !== "closed" && ride) || push;
      const backward = (flow <= 0 && riding(tags, "backward") !== "closed" && ride) || push;
      if (!forward && !backward) return skip(note, CLOSED);
      return { forward, backward, noSnap: isOutOfReach(tags, highway) };
    },
    // A bicycle goes wherever it may be ridden or pushed.
    node: (tags) => Math.min(slowModeBarrier(tags, riding), slowModeBarrier(tags, walking)),
  };
}
