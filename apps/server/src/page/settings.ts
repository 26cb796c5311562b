import type { Point } from "@hierx/map/page/internal";
import type { ModelDescription } from "../http/schemas.js";

export type RoadChange =
  | { action: "close"; edge: number }
  | { action: "add"; line: Point[]; speed?: number; cost?: number };

/** All that the user has chosen. It lives in the URL's query, and the view in its fragment. */
export interface Settings {
  activity: string;
  measure: string;
  demand: string;
  decay: string;
  changes: RoadChange[];
  base: boolean;
}

const TEXTS = ["activity", "measure", "demand", "decay"] as const;

function readChanges(text: string | null): RoadChange[] {
  const isPoint = (point: unknown): boolean => Array.isArray(point) && point.every(Number.isFinite);
  try {
    return JSON.parse(text ?? "[]").filter((change: RoadChange) =>
      change.action === "close" ? Number.isInteger(change.edge) : change.line.every(isPoint),
    );
  } catch {
    throw new Error("The changes in this address are damaged; remove them from it.");
  }
}

export function readSettings(model: ModelDescription): Settings {
  const query = new URLSearchParams(location.search);
  const first = model.activities[0]?.id ?? "";
  return {
    activity: query.get("activity") ?? first,
    measure: query.get("measure") ?? "gravity",
    demand: query.get("demand") ?? first,
    decay: query.get("decay") ?? model.decay,
    changes: readChanges(query.get("changes")),
    base: query.has("base"),
  };
}

export const needsDemand = ({ measure }: Settings): boolean =>
  measure !== "gravity" && measure !== "nearest";

export function writeSettings(settings: Settings): void {
  const query = new URLSearchParams();
  for (const name of TEXTS) if (settings[name]) query.set(name, settings[name]);
  if (!needsDemand(settings)) query.delete("demand");
  if (settings.changes.length > 0) query.set("changes", JSON.stringify(settings.changes));
  if (settings.base) query.set("base", "1");
  history.replaceState(history.state, "", `?${query}${location.hash}`);
}

export function requestBody(settings: Settings): object {
  const { activity, measure, demand, decay, changes } = settings;
  return {
    activity,
    measure,
    decay,
    ...(needsDemand(settings) && { demand }),
    ...(measure === "doubly" && { rescale: true }),
    ...(changes.length > 0 && { changes }),
  };
}
