import { positioner, type Scale } from "./scale.js";
import type { Streets } from "./streets.js";

/** A field ready to draw. */
export interface Layer {
  streets: Streets;
  /** Per node. */
  values: Float64Array;
  scale: Scale;
  /** Per street: 0 for grey, else 1 to 255 along the scale. */
  shades: Uint8Array;
}

const TABLE_BITS = 13;
const INFINITY_WORD = 0x7ff00000;

/** As in the paper, the mean of a street's ends; the one end's value where the other has none. */
export function streetValue({ from, to }: Streets, values: Float64Array, street: number): number {
  const a = values[from[street]];
  const b = values[to[street]];
  if (!Number.isFinite(a)) return Number.isFinite(b) ? b : Number.NaN;
  return Number.isFinite(b) ? (a + b) / 2 : a;
}

/** Of a positive float64, the upper 32 bits rise with its logarithm, so they can index a table. */
class ShadeTable {
  private readonly number = new Float64Array(1);
  private readonly words = new Int32Array(this.number.buffer);
  private readonly diverging: boolean;
  private readonly lowest: number;
  private readonly shift: number;
  private readonly table: Uint8Array;

  constructor(scale: Scale) {
    this.diverging = scale.kind === "diverging";
    this.lowest = this.upperWord(scale.low);
    const span = this.upperWord(scale.high) - this.lowest;
    this.shift = Math.max(0, 32 - Math.clz32(span) - TABLE_BITS);
    const position = positioner(scale);
    this.table = Uint8Array.from({ length: (span >> this.shift) + 2 }, (_, index) => {
      this.words[1] = Math.min(INFINITY_WORD - 1, this.lowest + (index << this.shift));
      return 1.5 + 254 * position(this.number[0]);
    });
  }

  private upperWord(value: number): number {
    this.number[0] = value;
    return this.words[1];
  }

  shade(value: number): number {
    const word = this.upperWord(value) & 0x7fffffff;
    if (word >= INFINITY_WORD || (value <= 0 && !this.diverging)) return 0;
    const index = Math.max(0, word - this.lowest) >> this.shift;
    const shade = this.table[Math.min(index, this.table.length - 1)];
    return value < 0 ? 256 - shade : shade;
  }
}

function shadeNodes(values: Float64Array, table: ShadeTable): Uint8Array {
  const shades = new Uint8Array(values.length);
  for (let node = 0; node < values.length; node++) shades[node] = table.shade(values[node]);
  return shades;
}

/**
 * A country's nodes lie anywhere in memory, and a byte for each fits in the cache where the values
 * do not. A mean lies between its ends, so ends that nearly agree settle it to within a shade.
 */
function shadeStreets({ streets, values, shades }: Layer, table: ShadeTable): void {
  const { from, to, count } = streets;
  const ofNode = shadeNodes(values, table);
  const disagree = new Uint8Array(count);
  // With no branch in this loop, many of its scattered reads are in flight at once.
  for (let street = 0; street < count; street++) {
    const a = ofNode[from[street]];
    const b = ofNode[to[street]];
    shades[street] = (a + b) >> 1;
    // The sign bit says: over two shades apart, or grey at an end.
    disagree[street] = ((a - b + 2) | (b - a + 2) | (a - 1) | (b - 1)) >>> 31;
  }
  for (let street = 0; street < count; street++) {
    if (disagree[street]) shades[street] = table.shade(streetValue(streets, values, street));
  }
}

/** Fills `shades`, which a caller that shares the layer among threads allocates itself. */
export function createLayer(
  streets: Streets,
  values: Float64Array,
  scale: Scale,
  shades: Uint8Array = new Uint8Array(streets.count),
): Layer {
  const layer = { streets, values, scale, shades };
  shadeStreets(layer, new ShadeTable(scale));
  return layer;
}
