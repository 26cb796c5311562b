import type { Layout } from "./streets.js";

/** A vector tile with more streets than this is generalised. */
export const DETAIL_LIMIT = 40_000;
/** Line width by `rank`, as a multiple of a plain street's. */
export const RANK_WIDTHS = [1, 1.55, 2.1];

/** The width of a plain street in CSS pixels, where the world is `scale` of them wide. */
export function lineWidth({ streetLength }: Layout, scale: number): number {
  const streetPixels = streetLength * scale;
  return Math.min(6, 0.55 + 0.18 * streetPixels ** 0.55);
}

export type Rgb = [number, number, number];

export const BACKGROUND = "#0e1018";
/** For streets with no value, and for zero on a log scale. */
export const GREY = "#4a4e5a";

/** Lightness only rises, so the order survives any colour blindness and a grey print. */
const SEQUENTIAL = [
  "#3a41a3",
  "#613db3",
  "#8f39ac",
  "#b73f96",
  "#de5579",
  "#f67a5b",
  "#fda648",
  "#fdd465",
  "#fdfbc8",
];
/** Losses in orange and gains in blue, brighter as they grow. */
const DIVERGING = [
  "#ffe9b8",
  "#fdb04f",
  "#e2731f",
  "#96502a",
  "#3d404b",
  "#2f6399",
  "#3493e0",
  "#6fc6ff",
  "#d8f4ff",
];

export function paletteStops(kind: "log" | "diverging"): readonly string[] {
  return kind === "log" ? SEQUENTIAL : DIVERGING;
}

export function parseColour(hex: string): Rgb {
  return [1, 3, 5].map((at) => Number.parseInt(hex.slice(at, at + 2), 16)) as Rgb;
}

/** Red, green and blue for each of the 256 shades. Shade 0 is grey and 1 to 255 are the ramp. */
export function shadeColours(kind: "log" | "diverging"): Uint8Array {
  const stops = paletteStops(kind).map(parseColour);
  const colours = new Uint8Array(256 * 3);
  colours.set(parseColour(GREY));
  for (let shade = 1; shade < 256; shade++) {
    const place = ((shade - 1) / 254) * (stops.length - 1);
    const below = Math.min(stops.length - 2, Math.floor(place));
    for (let channel = 0; channel < 3; channel++) {
      const [low, high] = [stops[below][channel], stops[below + 1][channel]];
      colours[3 * shade + channel] = Math.round(low + (high - low) * (place - below));
    }
  }
  return colours;
}

export function shadeHex(colours: Uint8Array, shade: number): string {
  const channels = [...colours.subarray(3 * shade, 3 * shade + 3)];
  return `#${channels.map((channel) => channel.toString(16).padStart(2, "0")).join("")}`;
}
