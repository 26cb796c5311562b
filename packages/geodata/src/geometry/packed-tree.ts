// Not flatbush: it took 1.4 times as long for two million boxes, and always sorts, while a small
// FlatGeobuf result keeps the order of its rows.
import { spatialOrder } from "../base/spatial-order.js";

/** The features that have a geometry, in an order that keeps neighbours together. */
export function treeOrder(boxes: Float64Array): Uint32Array {
  const [x, y] = [new Float64Array(boxes.length / 4), new Float64Array(boxes.length / 4)];
  for (let feature = 0; feature < x.length; feature++) {
    x[feature] = (boxes[4 * feature] + boxes[4 * feature + 2]) / 2;
    y[feature] = (boxes[4 * feature + 1] + boxes[4 * feature + 3]) / 2;
  }
  const order = spatialOrder(x, y);
  return x.includes(Number.NaN) ? order.filter((feature) => !Number.isNaN(x[feature])) : order;
}

/**
 * The boxes of an R-tree, level by level from the features up to a single root. Box `b` of a level
 * covers boxes `b * fanOut` up to `(b + 1) * fanOut` of the level before.
 */
export function treeLevels(
  boxes: Float64Array,
  order: Uint32Array,
  fanOut: number,
): Float64Array[] {
  let level = new Float64Array(4 * order.length);
  for (let at = 0; at < level.length; at++) level[at] = boxes[4 * order[at >> 2] + (at & 3)];
  const levels = [level];
  do {
    const above = new Float64Array(4 * Math.ceil(level.length / 4 / fanOut));
    for (let at = 0; at < level.length; at++) {
      const to = 4 * Math.floor((at >> 2) / fanOut) + (at & 3);
      const grows = at & 2 ? level[at] > above[to] : level[at] < above[to];
      if (grows || (at >> 2) % fanOut === 0) above[to] = level[at];
    }
    level = above;
    levels.push(level);
  } while (level.length > 4);
  return levels;
}
