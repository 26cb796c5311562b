const SIDE = 1 << 16;

// A Hilbert curve as a machine of four states, fed one bit of x and y at a time. Entry
// `4 * state + 2 * xBit + yBit` holds the quadrant's place on the curve, and the next state.
const PLACE = [0, 1, 3, 2, 0, 3, 1, 2, 2, 1, 3, 0, 2, 3, 1, 0];
const NEXT = [1, 0, 2, 0, 0, 3, 1, 1, 2, 2, 0, 3, 3, 1, 3, 2];

/** The same machine fed four bits of each at a time: eight bits of place, then two of state. */
const STEPS = Uint16Array.from({ length: 1024 }, (_, entry) => {
  let [state, place] = [entry >> 8, 0];
  for (let bit = 3; bit >= 0; bit--) {
    const at = 4 * state + 2 * ((entry >> (4 + bit)) & 1) + ((entry >> bit) & 1);
    place = (place << 2) | PLACE[at];
    state = NEXT[at];
  }
  return (place << 2) | state;
});

function placeOnCurve(column: number, row: number): number {
  let state = 0;
  let place = 0;
  for (let shift = 12; shift >= 0; shift -= 4) {
    const step = STEPS[(state << 8) | (((column >> shift) & 15) << 4) | ((row >> shift) & 15)];
    place = (place << 8) | (step >> 2);
    state = step & 3;
  }
  return place;
}

/** The smallest and largest finite value. */
export function rangeOf(values: ArrayLike<number>): [number, number] {
  let low = Infinity;
  let high = -Infinity;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value < low && value > -Infinity) low = value;
    if (value > high && value < Infinity) high = value;
  }
  return [low, high];
}

/** The points in an order that keeps neighbours together, by a radix sort along a Hilbert curve. */
export function spatialOrder(x: ArrayLike<number>, y: ArrayLike<number>): Uint32Array {
  const count = x.length;
  const [[west, east], [south, north]] = [rangeOf(x), rangeOf(y)];
  const scale = (SIDE - 1) / (Math.max(east - west, north - south) || 1);
  let [keys, order] = [new Int32Array(count), new Uint32Array(count)];
  for (let i = 0; i < count; i++) {
    keys[i] = placeOnCurve((x[i] - west) * scale, (y[i] - south) * scale);
    order[i] = i;
  }
  let [nextKeys, nextOrder] = [new Int32Array(count), new Uint32Array(count)];
  for (let shift = 0; shift < 32; shift += 11) {
    sortByDigit(keys, order, shift, nextKeys, nextOrder);
    [keys, nextKeys, order, nextOrder] = [nextKeys, keys, nextOrder, order];
  }
  return order;
}

function sortByDigit(
  keys: Int32Array,
  order: Uint32Array,
  shift: number,
  sortedKeys: Int32Array,
  sortedOrder: Uint32Array,
): void {
  const starts = new Uint32Array(2049);
  for (let i = 0; i < keys.length; i++) starts[((keys[i] >>> shift) & 2047) + 1]++;
  for (let digit = 0; digit < 2048; digit++) starts[digit + 1] += starts[digit];
  for (let i = 0; i < keys.length; i++) {
    const at = starts[(keys[i] >>> shift) & 2047]++;
    sortedKeys[at] = keys[i];
    sortedOrder[at] = order[i];
  }
}
