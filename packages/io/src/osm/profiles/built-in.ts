import { quoted } from "@hierx/geodata/internal/base";
import { InputError } from "@hierx/graph";
import { bikeProfile } from "./bike.js";
import { DRIVE_KMH, driveProfile } from "./drive.js";
import type { ProfileOptions, TravelProfile } from "./profile.js";
import { WALK_CLASSES, walkProfile } from "./walk.js";

export type ProfileName = "drive" | "walk" | "bike";

const PROFILES = { drive: driveProfile, walk: walkProfile, bike: bikeProfile };
const FASTEST_KMH = 500;
const CLASSES = new Set([
  ...DRIVE_KMH.keys(),
  ...WALK_CLASSES,
  ...["busway", "construction", "proposed", "ferry"],
]);

export const isRoadClass = (name: string): boolean => CLASSES.has(name);

/** What is wrong with a speed for a class, as the end of a sentence, or nothing. */
export function speedFault(roadClass: string, speed: unknown): string | undefined {
  if (!CLASSES.has(roadClass)) {
    return `${quoted(roadClass)} is not a road class; use one of ${[...CLASSES].join(", ")}`;
  }
  if (typeof speed === "number" && speed >= 0 && speed <= FASTEST_KMH) return undefined;
  return `the speed of ${roadClass} is ${quoted(String(speed))}; give km/h from 0 to ${FASTEST_KMH}`;
}

/** A built-in profile, to pass to `readNetwork` or to wrap in a profile of your own. */
export function travelProfile(name: ProfileName, options: ProfileOptions = {}): TravelProfile {
  if (!Object.hasOwn(PROFILES, name)) {
    throw new InputError(`There is no profile ${quoted(String(name))}; use drive, walk or bike.`);
  }
  const speeds = new Map(Object.entries(options.speeds ?? {}));
  for (const [roadClass, speed] of speeds) {
    const fault = speedFault(roadClass, speed);
    if (fault) throw new InputError(`In the speeds, ${fault}.`);
  }
  return PROFILES[name]({ speeds, privateRoads: options.privateRoads ?? false });
}
