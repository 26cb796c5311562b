import { spatialOrder } from "./spatial-order.js";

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
 * A packed R-tree. It is our own because the nearest search must measure to the segments inside a
 * box, with x stretched for latitude, and allocate nothing.
 */
export class BoxTree {
  /** The leaves, then each level above them, every level padded to a whole number of families. */
  private readonly boxes: Float64Array;
  private readonly items: Uint32Array;
  private readonly leafSlots: number;
  /** For slot `leafSlots + i`, the slot of its first child. */
  private readonly firstChild: Uint32Array;
  private readonly root: number;
  private readonly stack = new Uint32Array(16 * FANOUT);
  private readonly stackGap = new Float64Array(16 * FANOUT);

  constructor(itemBoxes: Boxes) {
    const count = itemBoxes.length / 4;
    this.items = orderOfCentres(itemBoxes);
    const padded = (slots: number): number => Math.max(1, Math.ceil(slots / FANOUT)) * FANOUT;
    const levels = [padded(count)];
    do levels.push(padded(levels[levels.length - 1] / FANOUT));
    while (levels[levels.length - 2] > FANOUT);
    const slots = levels.reduce((a, b) => a + b);
    this.leafSlots = levels[0];
    this.root = slots - FANOUT;
    this.firstChild = new Uint32Array(slots - levels[0]);
    this.boxes = leafBoxes(itemBoxes, this.items, slots);
    for (let level = 0, start = 0; level < levels.length - 1; start += levels[level++]) {
      this.enclose(start, start + levels[level]);
    }
  }

  private enclose(start: number, end: number): void {
    const { boxes } = this;
    for (let child = start; child < end; child++) {
      const parent = end + Math.floor((child - start) / FANOUT);
      if (child % FANOUT === 0) this.firstChild[parent - this.leafSlots] = child;
      for (let side = 0; side < 2; side++) {
        const low = 4 * parent + side;
        boxes[low] = Math.min(boxes[low], boxes[4 * child + side]);
        boxes[low + 2] = Math.max(boxes[low + 2], boxes[4 * child + side + 2]);
      }
    }
  }

  /** Visits every item whose box is within the visitor's bound, with x times `stretch`. */
  nearest(x: number, y: number, stretch: number, visitor: NearestVisitor): void {
    const { boxes, stack, stackGap, leafSlots } = this;
    stack[0] = this.root;
    stackGap[0] = 0;
    for (let size = 1; size > 0; ) {
      const slot = stack[--size];
      const bound = visitor.bound;
      if (stackGap[size] > bound) continue;
      if (slot < leafSlots) {
        visitor.visit(this.items[slot], x, y, stretch);
        continue;
      }
      const first = this.firstChild[slot - leafSlots];
      const bottom = size;
      for (let child = first; child < first + FANOUT; child++) {
        const at = 4 * child;
        const dx = x < boxes[at] ? boxes[at] - x : x > boxes[at + 2] ? x - boxes[at + 2] : 0;
        const dy =
          y < boxes[at + 1] ? boxes[at + 1] - y : y > boxes[at + 3] ? y - boxes[at + 3] : 0;
        const gap = dx * dx * stretch * stretch + dy * dy;
        // Padding is infinitely far away, which an infinite bound would not rule out.
        if (!(gap <= bound && gap < Infinity)) continue;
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

  /** Visits every item whose box meets this one. `visit` must not search the same tree. */
  within([west, south, east, north]: readonly number[], visit: (item: number) => void): void {
    const { boxes, stack, leafSlots } = this;
    stack[0] = this.root;
    for (let size = 1; size > 0; ) {
      const first = this.firstChild[stack[--size] - leafSlots];
      for (let child = first; child < first + FANOUT; child++) {
        const at = 4 * child;
        if (boxes[at] > east || boxes[at + 1] > north) continue;
        if (boxes[at + 2] < west || boxes[at + 3] < south) continue;
        if (child < leafSlots) visit(this.items[child]);
        else stack[size++] = child;
      }
    }
  }

  /** The box around all items. */
  bounds(): number[] {
    return [...this.boxes.subarray(4 * this.root, 4 * this.root + 4)];
  }
}

function orderOfCentres(boxes: Boxes): Uint32Array {
  const [x, y] = [new Float64Array(boxes.length / 4), new Float64Array(boxes.length / 4)];
  for (let item = 0; item < x.length; item++) {
    x[item] = boxes[4 * item] + boxes[4 * item + 2];
    y[item] = boxes[4 * item + 1] + boxes[4 * item + 3];
  }
  return spatialOrder(x, y);
}

/** The items' boxes in order, followed by empty boxes. */
function leafBoxes(itemBoxes: Boxes, items: Uint32Array, slots: number): Float64Array {
  const boxes = new Float64Array(4 * slots);
  for (let slot = 0; slot < items.length; slot++) {
    for (let side = 0; side < 4; side++) boxes[4 * slot + side] = itemBoxes[4 * items[slot] + side];
  }
  for (let at = 4 * items.length; at < boxes.length; at++)
    boxes[at] = at & 2 ? -Infinity : Infinity;
  return boxes;
}

export function pointBoxes(x: ArrayLike<number>, y: ArrayLike<number>): Boxes {
  const boxes = new Float64Array(4 * x.length);
  for (let i = 0; i < x.length; i++) {
    boxes[4 * i] = boxes[4 * i + 2] = x[i];
    boxes[4 * i + 1] = boxes[4 * i + 3] = y[i];
  }
  return boxes;
}
