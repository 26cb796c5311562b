// Tiles, and their sharing out. Tiles depend on the origins alone, so results do too.
import { lengthOf, type Stretch, split } from "../layout/split.js";
import type { Plan, Task } from "./plan.js";

/** Each level's tiles are this many times smaller than the last's. */
const FAN = 5;
/** The first level has at least this many, each of which reads the whole list. */
const FEWEST_TILES = 5;
const TASKS_PER_WORKER = 3;
/** Each has an output of its own. A fixed number keeps the order of the sums fixed. */
const SCATTER_TASKS = 8;

/** The most origins in a tile at each level, down to `smallest`. */
export function tileLimits(originCount: number, smallest: number): number[] {
  const largest = originCount / FEWEST_TILES;
  if (largest <= smallest) return [smallest];
  const steps = Math.max(1, Math.round(Math.log(largest / smallest) / Math.log(FAN)));
  return Array.from({ length: steps + 1 }, (_, level) =>
    Math.round(smallest * (largest / smallest) ** (1 - level / steps)),
  );
}

function topTiles({ origins, tileLimits: [limit], shortens }: Plan): Stretch[] {
  const { seam, firstStray } = origins;
  if (shortens) {
    const kinds = [
      { first: 0, end: firstStray },
      { first: firstStray, end: seam.length },
    ];
    return kinds.flatMap((kind) => split(seam, kind, limit));
  }
  return Array.from({ length: Math.ceil(seam.length / limit) }, (_, i) => ({
    first: i * limit,
    end: Math.min(seam.length, (i + 1) * limit),
  }));
}

/** Each task covers one stretch of origins. */
export function shareOut(plan: Plan, workers: number): Task[] {
  let paths = topTiles(plan).map((tile) => [tile]);
  if (plan.output === "scatter") {
    const size = Math.ceil(paths.length / SCATTER_TASKS);
    return Array.from({ length: Math.ceil(paths.length / size) }, (_, i) =>
      paths.slice(i * size, (i + 1) * size),
    );
  }
  // Going a level down makes several workers shorten the same list, so it is done only to feed them.
  for (let level = 1; level < plan.tileLimits.length; level++) {
    if (paths.length >= TASKS_PER_WORKER * workers) break;
    paths = paths.flatMap((path) => {
      const inner = innerTiles(plan, path.at(-1) as Stretch);
      return inner.length > 0 ? inner.map((tile) => [...path, tile]) : [path];
    });
  }
  const sizeOf = (path: Stretch[]): number => lengthOf(path.at(-1) as Stretch);
  // The largest go first, so that no worker is left with one at the end.
  if (paths.every((path) => path.length === 1)) paths.sort((a, b) => sizeOf(b) - sizeOf(a));
  return paths.map((path) => [path]);
}

/** The tiles that a tile is cut into. None, if it is small enough to be swept. */
export function innerTiles({ tileLimits, origins }: Plan, tile: Stretch): Stretch[] {
  const limit = tileLimits.find((limit) => 1.5 * limit < lengthOf(tile));
  return limit === undefined ? [] : split(origins.seam, tile, limit);
}
