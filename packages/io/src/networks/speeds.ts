import { streamText } from "@hierx/geodata/internal/base";
import { InputError } from "@hierx/graph";
import { speedFault, travelProfile } from "../osm/profiles/built-in.js";
import type { TravelProfile } from "../osm/profiles/profile.js";
import { KMH_PER_MPH } from "../osm/profiles/speed-codes.js";
import type { NetworkOptions } from "./reader.js";

type Speeds = Record<string, number>;

const CLASS_NAMES = ["highway", "class", "road_class", "fclass", "type", "road"];
const KMH_NAMES = ["speed", "km/h", "kmh", "kph", "speed_kmh", "speed_kph", "speed (km/h)"];
const MPH_NAMES = ["mph", "speed_mph", "speed (mph)"];

async function speedsFromTable(path: string): Promise<Speeds> {
  const { readTable } = await import("@hierx/geodata");
  const table = await readTable(path);
  if (table.rowCount === 0) throw new InputError(`${path} has no rows; add one like primary,30.`);
  const classes = table.texts(table.require(CLASS_NAMES)).map((text) => text.toLowerCase());
  const column = table.require([...KMH_NAMES, ...MPH_NAMES]);
  const unit = column === table.find(...MPH_NAMES) ? KMH_PER_MPH : 1;
  const speeds = table.numbers(column, { min: 0 }).map((speed) => speed * unit);
  for (const [row, roadClass] of classes.entries()) {
    const repeated =
      classes.indexOf(roadClass) < row && `${roadClass} is given twice; keep one row`;
    const fault = speedFault(roadClass, speeds[row]) ?? repeated;
    if (fault) throw new InputError(`${table.where(row)}: ${fault}.`);
  }
  return Object.fromEntries(classes.map((roadClass, row) => [roadClass, speeds[row]]));
}

async function speedsFromJson(path: string): Promise<Speeds> {
  let text = "";
  for await (const piece of streamText(path, { stage: "Reading speeds" })) text += piece;
  let speeds: unknown;
  try {
    speeds = JSON.parse(text);
  } catch {
    speeds = undefined;
  }
  if (typeof speeds !== "object" || speeds === null || Array.isArray(speeds)) {
    throw new InputError(`${path} is not a JSON object of speeds; write it like {"primary": 30}.`);
  }
  for (const [roadClass, speed] of Object.entries(speeds)) {
    const fault = speedFault(roadClass, speed);
    if (fault) throw new InputError(`${path}: ${fault}.`);
  }
  return speeds as Speeds;
}

/** The profile that the options ask for, with their speeds. */
export async function chosenProfile(options: NetworkOptions): Promise<TravelProfile> {
  const { profile = "drive", speeds } = options;
  if (typeof profile !== "string") {
    if (speeds === undefined) return profile;
    throw new InputError(
      `Speeds apply to built-in profiles only, not to ${profile.name}; pass them to travelProfile.`,
    );
  }
  if (typeof speeds !== "string") return travelProfile(profile, { speeds });
  const read = /\.json$/i.test(speeds) ? speedsFromJson : speedsFromTable;
  return travelProfile(profile, { speeds: await read(speeds) });
}
