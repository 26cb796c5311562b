import type { Font, Glyph } from "../assets/load.js";
import type { Rgb } from "../draw/style.js";
import type { Bitmap } from "./png.js";

export interface TextStyle {
  size: number;
  colour: Rgb;
  weight?: keyof Font;
  /** 0 starts at x, 0.5 centres on it and 1 ends at it. */
  anchor?: number;
}

/** Signs that formulas use and the font lacks. */
const SPELLED: Record<string, string> = { "≤": "<=", "≥": ">=", "≠": "!=", "∑": "Σ", "→": "->" };
const MISSING: Glyph = [
  640,
  [
    [80, 0, 560, 0, 560, -720, 80, -720],
    [140, -60, 140, -660, 500, -660, 500, -60],
  ],
];
const SCANLINES_PER_PIXEL = 5;

/** Just enough drawing for a legend, so that pictures need no native library and no system font. */
export class Canvas implements Bitmap {
  readonly pixels: Uint8Array;

  constructor(
    readonly width: number,
    readonly height: number,
    private readonly font: Font,
  ) {
    this.pixels = new Uint8Array(width * height * 3);
  }

  private blend(x: number, y: number, colour: ArrayLike<number>, alpha: number): void {
    if (x < 0 || y < 0 || x >= this.width || y >= this.height) return;
    for (let channel = 0, at = 3 * (y * this.width + x); channel < 3; channel++, at++) {
      this.pixels[at] = this.pixels[at] + (colour[channel] - this.pixels[at]) * alpha + 0.5;
    }
  }

  rectangle(x: number, y: number, width: number, height: number, colour: ArrayLike<number>): void {
    for (let row = Math.round(y); row < Math.round(y + height); row++) {
      for (let column = Math.round(x); column < Math.round(x + width); column++) {
        this.blend(column, row, colour, 1);
      }
    }
  }

  /** Lays an RGBA bitmap over the canvas. */
  paste({ width, height, pixels }: Bitmap, left: number, top: number): void {
    for (let pixel = 0; pixel < width * height; pixel++) {
      const alpha = pixels[4 * pixel + 3] / 255;
      if (alpha === 0) continue;
      const colour = pixels.subarray(4 * pixel, 4 * pixel + 3);
      this.blend(left + (pixel % width), top + Math.floor(pixel / width), colour, alpha);
    }
  }

  /** `y` is the baseline. */
  text(text: string, x: number, y: number, style: TextStyle): void {
    const unit = style.size / 1000;
    let pen = x - (style.anchor ?? 0) * measureText(this.font, text, style);
    for (const [advance, contours] of glyphsOf(this.font, text, style)) {
      const place = (value: number, at: number): number => value * unit + (at % 2 ? y : pen);
      const outline = contours.map((contour) => contour.map(place));
      this.fill(outline, style.colour);
      pen += advance * unit;
    }
  }

  /** By the non-zero winding rule, on several scanlines to a pixel. */
  private fill(contours: number[][], colour: Rgb): void {
    const heights = contours.flatMap((contour) => contour.filter((_, at) => at % 2));
    for (let row = Math.floor(Math.min(...heights)); row < Math.max(...heights); row++) {
      const cover = new Map<number, number>();
      for (let line = 0; line < SCANLINES_PER_PIXEL; line++) {
        for (const [from, to] of spans(contours, row + (line + 0.5) / SCANLINES_PER_PIXEL)) {
          for (let column = Math.floor(from); column < to; column++) {
            const share = Math.min(column + 1, to) - Math.max(column, from);
            cover.set(column, (cover.get(column) ?? 0) + share / SCANLINES_PER_PIXEL);
          }
        }
      }
      for (const [column, alpha] of cover) this.blend(column, row, colour, Math.min(1, alpha));
    }
  }
}

function* spans(contours: number[][], y: number): Generator<[number, number]> {
  const crossings: { x: number; turn: number }[] = [];
  for (const contour of contours) {
    for (let at = 0; at < contour.length; at += 2) {
      const next = (at + 2) % contour.length;
      const [x0, y0, x1, y1] = [contour[at], contour[at + 1], contour[next], contour[next + 1]];
      if (y0 <= y === y1 <= y) continue;
      crossings.push({ x: x0 + ((y - y0) / (y1 - y0)) * (x1 - x0), turn: Math.sign(y1 - y0) });
    }
  }
  crossings.sort((a, b) => a.x - b.x);
  let winding = 0;
  for (const [index, { x, turn }] of crossings.entries()) {
    winding += turn;
    if (winding !== 0) yield [x, crossings[index + 1].x];
  }
}

function glyphsOf(font: Font, text: string, { weight = "regular" }: TextStyle): Glyph[] {
  const spelled = [...text.normalize()].map((letter) => SPELLED[letter] ?? letter).join("");
  return [...spelled].map((letter) => font[weight][letter] ?? MISSING);
}

export function measureText(font: Font, text: string, style: TextStyle): number {
  const advances = glyphsOf(font, text, style).reduce((sum, [advance]) => sum + advance, 0);
  return (advances * style.size) / 1000;
}

/** Breaks at spaces where it can, and ends in an ellipsis after `most` lines. */
export function wrapText(
  font: Font,
  text: string,
  style: TextStyle,
  { width, most }: { width: number; most: number },
): string[] {
  const lines = [""];
  for (const letter of text.replace(/\s+/g, " ").trim()) {
    const line = lines[lines.length - 1] + letter;
    if (measureText(font, `${line}…`, style) <= width) {
      lines[lines.length - 1] = line;
    } else if (lines.length === most) {
      lines[most - 1] += "…";
      break;
    } else {
      const cut = line.lastIndexOf(" ") + 1 || line.length - letter.length;
      lines.splice(-1, 1, line.slice(0, cut).trimEnd(), line.slice(cut));
    }
  }
  return lines.filter(Boolean);
}
