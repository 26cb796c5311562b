import type { Point } from "./projection.js";
import { BLOCK, type Streets } from "./streets.js";

export interface Nearest {
  street: number;
  /** The end of the street that is nearer. */
  node: number;
  /** To the street, in world coordinates. */
  distance: number;
}

/** The street nearest to a point of the world, or undefined if the network has none. */
export function nearestStreet(streets: Streets, point: Point): Nearest | undefined {
  const { boxes, first, points, origin, count } = streets;
  if (count === 0) return undefined;
  const turns = streets.projection.kind === "lonlat" ? Math.round(point[0] - origin[0]) : 0;
  const x = point[0] - origin[0] - turns;
  const y = point[1] - origin[1];
  const toBlock = (block: number): number =>
    Math.max(0, boxes[4 * block] - x, x - boxes[4 * block + 2]) ** 2 +
    Math.max(0, boxes[4 * block + 1] - y, y - boxes[4 * block + 3]) ** 2;
  const toSegment = (at: number): number => {
    const [dx, dy] = [points[at + 2] - points[at], points[at + 3] - points[at + 1]];
    const [px, py] = [x - points[at], y - points[at + 1]];
    const along = Math.max(0, Math.min(1, (px * dx + py * dy) / (dx * dx + dy * dy) || 0));
    return (px - along * dx) ** 2 + (py - along * dy) ** 2;
  };

  let street = 0;
  let best = Infinity;
  const search = (block: number): void => {
    for (let each = block * BLOCK; each < Math.min(count, (block + 1) * BLOCK); each++) {
      for (let at = 2 * first[each]; at < 2 * first[each + 1] - 2; at += 2) {
        const squared = toSegment(at);
        if (squared >= best) continue;
        best = squared;
        street = each;
      }
    }
  };
  // The nearest box first, since its streets rule out nearly all the others.
  let nearestBlock = 0;
  for (let block = 0, least = Infinity; block < boxes.length / 4; block++) {
    if (toBlock(block) >= least) continue;
    least = toBlock(block);
    nearestBlock = block;
  }
  search(nearestBlock);
  for (let block = 0; block < boxes.length / 4; block++) if (toBlock(block) < best) search(block);

  const toPoint = (at: number): number => Math.hypot(points[2 * at] - x, points[2 * at + 1] - y);
  const startIsNearer = toPoint(first[street]) <= toPoint(first[street + 1] - 1);
  const node = startIsNearer ? streets.from[street] : streets.to[street];
  return { street, node, distance: Math.sqrt(best) };
}
