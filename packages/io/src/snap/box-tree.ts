import { spatialOrder } from "@hierx/geodata/internal/base";

const FANOUT = 8;

/** Box `i` is west, south, east and north at `4 * i` and the three places after. */
export type Boxes = Float64Array;

/** Measures the items that a nearest search cannot rule out. */
export interface NearestVisitor {
  /** The squared distance to beat, which `visit` lowers. */
  bound: number;
  visit(item: number, x: number, y: number, stretch: number): void;
}

/**
 * A packed R-tree. It is our own because flatbush finds the nearest box, not the nearest segment in
 * one, and took 1.6 times as long for even that (a million points, two million boxes).
 */
export class BoxTree {
  /**
   * The leaves, then each level above, padded to whole families with boxes infinitely far away.
   * A box is its centre, from the origin, and half its width and height, rounded up: the distance
   * to it then takes no branch, and a family fills two cache lines.
   */
  private readonly boxes: Float32Array;
  private readonly originX: number;
  private readonly originY: number;
  private readonly items: Uint32Array;
  private readonly leafSlots: number;
  /** For slot `leafSlots + i`, the slot of its first child. */
  private readonly firstChild: Uint32Array;
  private readonly root: number;
  private readonly stack = new Uint32Array(16 * FANOUT);
  private readonly stackGap = new Float64Array(16 * FANOUT);

  constructor(itemBoxes: Boxes) {
    this.originX = itemBoxes[0] || 0;
    this.originY = itemBoxes[1] || 0;
    const padded = (slots: number): number => Math.max(1, Math.ceil(slots / FANOUT)) * FANOUT;
    const levels = [padded(itemBoxes.length / 4)];
    do levels.push(padded(levels[levels.length - 1] / FANOUT));
    while (levels[levels.length - 2] > FANOUT);
    const slots = levels.reduce((a, b) => a + b);
    this.leafSlots = levels[0];
    this.root = slots - FANOUT;
    this.firstChild = new Uint32Array(slots - levels[0]);
    this.boxes = new Float32Array(4 * slots);
    this.items = orderOfCentres(itemBoxes);
    this.storeLeaves(itemBoxes);
    for (let level = 0, start = 0; level < levels.length - 1; start += levels[level++]) {
      this.enclose(start, start + levels[level]);
    }
  }

  private store(at: number, low: number, high: number): void {
    const centre = Math.fround((low + high) / 2);
    this.boxes[at] = centre;
    this.boxes[at + 2] = Math.max(high - centre, centre - low) * 1.000001 + Math.abs(centre) * 1e-9;
  }

  private storeLeaves(itemBoxes: Boxes): void {
    const { items, boxes, originX, originY } = this;
    for (let slot = 0; slot < items.length; slot++) {
      const at = 4 * items[slot];
      this.store(4 * slot, itemBoxes[at] - originX, itemBoxes[at + 2] - originX);
      this.store(4 * slot + 1, itemBoxes[at + 1] - originY, itemBoxes[at + 3] - originY);
    }
    for (let at = 4 * items.length; at < boxes.length; at += 4)
      boxes[at] = boxes[at + 1] = Infinity;
  }

  private enclose(start: number, end: number): void {
    const { boxes } = this;
    for (let first = start, parent = end; first < end; first += FANOUT, parent++) {
      this.firstChild[parent - this.leafSlots] = first;
      for (let axis = 0; axis < 2; axis++) {
        let low = Infinity;
        let high = -Infinity;
        for (let at = 4 * first + axis; at < 4 * (first + FANOUT); at += 4) {
          if (!Number.isFinite(boxes[at])) continue;
          low = Math.min(low, boxes[at] - boxes[at + 2]);
          high = Math.max(high, boxes[at] + boxes[at + 2]);
        }
        if (low <= high) this.store(4 * parent + axis, low, high);
      }
    }
  }

  /** From the west of all items to their east. */
  xRange(): [number, number] {
    const [centre, half] = [
      this.originX + this.boxes[4 * this.root],
      this.boxes[4 * this.root + 2],
    ];
    return [centre - half, centre + half];
  }

  /** Visits every item whose box is within the visitor's bound, with x times `stretch`. */
  nearest(x: number, y: number, stretch: number, visitor: NearestVisitor): void {
    const { boxes, stack, stackGap, leafSlots, firstChild } = this;
    const localX = x - this.originX;
    const localY = y - this.originY;
    const halfStretch = stretch / 2;
    stack[0] = this.root;
    stackGap[0] = 0;
    for (let size = 1; size > 0; ) {
      const slot = stack[--size];
      // Padding must stay out of reach, even of an infinite bound.
      const bound = visitor.bound < Infinity ? visitor.bound : Number.MAX_VALUE;
      if (stackGap[size] > bound) continue;
      if (slot < leafSlots) {
        visitor.visit(this.items[slot], x, y, stretch);
        continue;
      }
      const first = firstChild[slot - leafSlots];
      const bottom = size;
      for (let child = first; child < first + FANOUT; child++) {
        const dx = Math.abs(boxes[4 * child] - localX) - boxes[4 * child + 2];
        const dy = Math.abs(boxes[4 * child + 1] - localY) - boxes[4 * child + 3];
        const across = (dx + Math.abs(dx)) * halfStretch;
        const up = (dy + Math.abs(dy)) * 0.5;
        const gap = across * across + up * up;
        if (!(gap <= bound)) continue;
        // The nearest child goes on top, so that the bound tightens before the rest are opened.
        let place = size++;
        for (; place > bottom && stackGap[place - 1] < gap; place--) {
          stack[place] = stack[place - 1];
          stackGap[place] = stackGap[place - 1];
        }
        stack[place] = child;
        stackGap[place] = gap;
      }
    }
  }

  /** Visits every item whose box meets this one, to rounding. `visit` must not search this tree. */
  within([west, south, east, north]: readonly number[], visit: (item: number) => void): void {
    const { boxes, stack, leafSlots } = this;
    const [x, y] = [(west + east) / 2 - this.originX, (south + north) / 2 - this.originY];
    const [wide, high] = [(east - west) * 0.5000001, (north - south) * 0.5000001];
    stack[0] = this.root;
    for (let size = 1; size > 0; ) {
      const first = this.firstChild[stack[--size] - leafSlots];
      for (let child = first; child < first + FANOUT; child++) {
        if (!(Math.abs(boxes[4 * child] - x) <= boxes[4 * child + 2] + wide)) continue;
        if (!(Math.abs(boxes[4 * child + 1] - y) <= boxes[4 * child + 3] + high)) continue;
        if (child < leafSlots) visit(this.items[child]);
        else stack[size++] = child;
      }
    }
  }
}

function orderOfCentres(boxes: Boxes): Uint32Array {
  const [x, y] = [new Float32Array(boxes.length / 4), new Float32Array(boxes.length / 4)];
  for (let item = 0; item < x.length; item++) {
    x[item] = (boxes[4 * item] + boxes[4 * item + 2]) / 2 - boxes[0];
    y[item] = (boxes[4 * item + 1] + boxes[4 * item + 3]) / 2 - boxes[1];
  }
  return spatialOrder(x, y);
}

export function pointBoxes(x: ArrayLike<number>, y: ArrayLike<number>): Boxes {
  const boxes = new Float64Array(4 * x.length);
  for (let i = 0; i < x.length; i++) {
    boxes[4 * i] = boxes[4 * i + 2] = x[i];
    boxes[4 * i + 1] = boxes[4 * i + 3] = y[i];
  }
  return boxes;
}
