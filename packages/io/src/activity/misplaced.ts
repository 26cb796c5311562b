import { InputError } from "@hierx/graph";
import type { Fate } from "../census/sites.js";
import { snapPoints, streetIndex } from "../snap/snapper.js";
import { type LocatedNetwork, surfaceOf } from "../snap/surface.js";
import { numbersWhere } from "../snap/targets.js";
import type { Source } from "./source.js";

const SAMPLE = 500;
/** No neighbouring area is this far away, so a swap that mends it is no accident. */
const REMOTE_METRES = 500_000;

/** A position for each of an evenly spread sample of the rows that has one. */
function sampleOf({ places }: Source, rows: Uint32Array) {
  const sample = { rows: [] as number[], x: [] as number[], y: [] as number[] };
  for (let i = 0; i < rows.length && places.by !== "node"; i += Math.ceil(rows.length / SAMPLE)) {
    let [x, y] = places.by === "cell" ? places.centre(rows[i]) : [Number.NaN, Number.NaN];
    if (places.by === "shape") {
      const { geometries, features } = places;
      const point =
        geometries.firstPoint[geometries.firstPart[features?.[rows[i]]?.[0] ?? rows[i]]];
      [x, y] = [geometries.x[point], geometries.y[point]];
    }
    if (!Number.isFinite(x + y)) continue;
    sample.rows.push(rows[i]);
    sample.x.push(x);
    sample.y.push(y);
  }
  return sample;
}

const shown = (x: number, y: number): string => `(${+x.toFixed(5)}, ${+y.toFixed(5)})`;

/** Refuses coordinates that are swapped, and a file of which nothing reaches the network. */
export function checkPlacement(
  network: LocatedNetwork,
  source: Source,
  { fates, maxSnap, placedAny }: { fates: Fate[]; maxSnap: number; placedAny: boolean },
): void {
  const isOff = (row: number): boolean => fates[row] === "outside" || fates[row] === "tooFar";
  const off = numbersWhere(fates.length, isOff);
  if (off.length === 0) return;
  const { coordinates } = network;
  const index = streetIndex(network);
  const swappedFits = ({ x, y }: { x: number[]; y: number[] }): boolean[] =>
    Array.from(snapPoints(index, { x: y, y: x }, maxSnap).from, (node) => node >= 0);
  const shareOf = (flags: boolean[]): number => flags.filter(Boolean).length / flags.length;

  const strays = sampleOf(source, off);
  const gaps = snapPoints(index, strays, Infinity).distance;
  const mended = swappedFits(strays).map((fits, i) => fits && gaps[i] > maxSnap);
  const placed = numbersWhere(
    fates.length,
    (row) => !["skipped", "noArea", "noPosition"].includes(fates[row]),
  );
  const allSwapped =
    off.length > 0.3 * placed.length && shareOf(swappedFits(sampleOf(source, placed))) >= 0.9;
  const remote = mended.map(
    (fits, i) => fits && gaps[i] > REMOTE_METRES && coordinates.kind === "lonlat",
  );
  const witness = allSwapped
    ? mended.indexOf(true)
    : shareOf(remote) >= 0.5 || !placedAny
      ? remote.indexOf(true)
      : -1;
  if (witness >= 0) {
    const [x, y] = [strays.x[witness], strays.y[witness]];
    const axes = coordinates.kind === "lonlat" ? "longitude and latitude" : "x and y";
    throw new InputError(
      `${source.where(strays.rows[witness])}: ${shown(x, y)} is off the network but ${shown(y, x)} is on it, so ${axes} look swapped; swap them back.`,
    );
  }
  if (placedAny) return;
  const { describe } = surfaceOf(coordinates);
  const nearest = gaps.reduce((best, gap, i) => (gap < gaps[best] ? i : best), 0);
  const example =
    gaps.length > 0
      ? `, as ${shown(strays.x[nearest], strays.y[nearest])} is ${describe(gaps[nearest])} away`
      : "";
  const advice =
    gaps[nearest] < 20 * maxSnap || gaps[nearest] < 10_000
      ? `use a network that covers it, or for points a \`maxSnap\` above ${describe(maxSnap)}`
      : "check that both cover the same place, and the coordinate system (`crs`)";
  throw new InputError(
    `Nothing in ${source.name} lies on the network around ${shown(coordinates.x[0], coordinates.y[0])}${example}; ${advice}.`,
  );
}
