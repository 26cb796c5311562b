import type { Layer } from "./layer.js";
import type { Box } from "./projection.js";
import { BLOCK, blockSize, clipSegment, runsInView, type View } from "./streets.js";
import { lineWidth, RANK_WIDTHS, shadeColours } from "./style.js";

/** Floats per pixel: the area that coloured lines cover, that times their shade, and grey's area. */
const CHANNELS = 3;
/** In a block that is smaller than a pixel, one street stands for this many. */
const SKIM = 8;

/**
 * Lines add up the area that they cover, so a town whose streets are far below a pixel shows their
 * density as brightness and their mean as colour, whatever the order of drawing.
 */
class Ink {
  readonly stride: number;
  readonly sums: Float32Array;
  /** The shade of what is drawn next. */
  shade = 0;

  /** The border takes whatever a clipped line spills, so that drawing needs no bounds checks. */
  constructor(
    view: View,
    readonly border: number,
  ) {
    this.stride = view.width + 2 * border;
    this.sums = new Float32Array(this.stride * (view.height + 2 * border) * CHANNELS);
  }

  private add(pixel: number, area: number): void {
    if (this.shade === 0) this.sums[pixel * CHANNELS + 2] += area;
    else {
      this.sums[pixel * CHANNELS] += area;
      this.sums[pixel * CHANNELS + 1] += area * this.shade;
    }
  }

  /** A line much shorter than a pixel, as all of its area in one. */
  speck(x: number, y: number, area: number): void {
    this.add((y | 0) * this.stride + (x | 0), area);
  }

  /** Steps along the longer axis `u`, and covers a span of the other axis `v` at each pixel. */
  line(x0: number, y0: number, x1: number, y1: number, width: number): void {
    const flat = Math.abs(x1 - x0) >= Math.abs(y1 - y0);
    const start = flat ? Math.min(x0, x1) : Math.min(y0, y1);
    const end = flat ? Math.max(x0, x1) : Math.max(y0, y1);
    if (start === end) return;
    const slope = flat ? (y1 - y0) / (x1 - x0) : (x1 - x0) / (y1 - y0);
    const intercept = flat ? y0 - slope * x0 : x0 - slope * y0;
    const span = width * Math.sqrt(1 + slope * slope);
    // A hairline is spread over a whole pixel and made fainter, or it would show steps.
    const half = Math.max(1, span) / 2;
    const strength = Math.min(1, span);
    const stepU = flat ? 1 : this.stride;
    const stepV = flat ? this.stride : 1;
    for (let u = start | 0; u < end; u++) {
      const from = Math.max(u, start);
      const to = Math.min(u + 1, end);
      const middle = intercept + (slope * (from + to)) / 2;
      for (let v = (middle - half) | 0; v < middle + half; v++) {
        const across = Math.min(v + 1, middle + half) - Math.max(v, middle - half);
        this.add(u * stepU + v * stepV, across * (to - from) * strength);
      }
    }
  }

  /** Rounds the joints of wide lines. */
  disc(x: number, y: number, radius: number): void {
    for (let row = (y - radius) | 0; row < y + radius; row++) {
      for (let column = (x - radius) | 0; column < x + radius; column++) {
        const inside = radius - Math.sqrt((column + 0.5 - x) ** 2 + (row + 0.5 - y) ** 2);
        if (inside > 0) this.add(row * this.stride + column, Math.min(1, inside));
      }
    }
  }
}

/**
 * Draws a layer as RGBA with straight alpha, or gives undefined where no street is near. `density`
 * is the number of pixels to a CSS pixel.
 */
export function drawLayer(layer: Layer, view: View, density: number): Uint8Array | undefined {
  const { streets, shades } = layer;
  const { first, points, rank } = streets;
  const { scale } = view;
  const plain = lineWidth(streets, scale / density) * density;
  const widths = Float64Array.from(RANK_WIDTHS, (factor) => factor * plain);
  const margin = Math.ceil(widths[2]) + 1;
  const runs = runsInView(streets, view, margin);
  if (runs.length === 0) return undefined;

  const ink = new Ink(view, 2 * margin + 1);
  const near = ink.border - margin;
  const right = ink.border + view.width + margin;
  const bottom = ink.border + view.height + margin;
  const box: Box = [near, near, right, bottom];
  const segment = new Float64Array(4);
  for (const run of runs) {
    const shiftX = run.shiftX + ink.border;
    const shiftY = run.shiftY + ink.border;
    for (let street = run.start, stride = 1; street < run.end; street += stride) {
      if (street % BLOCK === 0) stride = blockSize(streets, street) * scale < 0.7 ? SKIM : 1;
      const width = widths[rank[street]];
      const end = 2 * first[street + 1] - 2;
      ink.shade = shades[street];
      for (let at = 2 * first[street]; at < end; at += 2) {
        const x0 = points[at] * scale + shiftX;
        const y0 = points[at + 1] * scale + shiftY;
        const x1 = points[at + 2] * scale + shiftX;
        const y1 = points[at + 3] * scale + shiftY;
        const squared = (x1 - x0) * (x1 - x0) + (y1 - y0) * (y1 - y0);
        if (squared < 0.5 && (width < 1.5 || stride > 1)) {
          if (x0 < near || x0 > right || y0 < near || y0 > bottom) continue;
          ink.speck((x0 + x1) / 2, (y0 + y1) / 2, Math.sqrt(squared) * width * stride);
          continue;
        }
        segment[0] = x0;
        segment[1] = y0;
        segment[2] = x1;
        segment[3] = y1;
        if (!clipSegment(segment, box)) continue;
        ink.line(segment[0], segment[1], segment[2], segment[3], width);
        if (width < 2.5) continue;
        if (at === 2 * first[street]) ink.disc(segment[0], segment[1], width / 2);
        ink.disc(segment[2], segment[3], width / 2);
      }
    }
  }
  return develop(ink, view, shadeColours(layer.scale.kind));
}

function develop({ sums, stride, border }: Ink, view: View, colours: Uint8Array): Uint8Array {
  const rgba = new Uint8Array(view.width * view.height * 4);
  for (let row = 0; row < view.height; row++) {
    let from = ((row + border) * stride + border) * CHANNELS;
    let to = row * view.width * 4;
    for (let column = 0; column < view.width; column++, from += CHANNELS, to += 4) {
      const area = sums[from] + sums[from + 2];
      if (area < 0.01) continue;
      const colour = sums[from] >= area / 4 ? 3 * Math.round(sums[from + 1] / sums[from]) : 0;
      rgba[to] = colours[colour];
      rgba[to + 1] = colours[colour + 1];
      rgba[to + 2] = colours[colour + 2];
      // Lifted as light mixes, or thin lines on a dark ground would look far too dim.
      rgba[to + 3] = area >= 1 ? 255 : 255 * area * (1.6 - 0.6 * area);
    }
  }
  return rgba;
}
