import type { Font } from "../assets/load.js";
import type { Layer } from "../draw/layer.js";
import {
  type Caption,
  describeError,
  describeGrey,
  describeScale,
  formulaLines,
  legendTicks,
  roundLength,
} from "../draw/legend.js";
import { type Box, worldWidth } from "../draw/projection.js";
import { drawLayer } from "../draw/raster.js";
import type { Scale } from "../draw/scale.js";
import type { Layout, View } from "../draw/streets.js";
import { BACKGROUND, GREY, parseColour, shadeColours } from "../draw/style.js";
import { Canvas, measureText, type TextStyle, wrapText } from "./canvas.js";
import { encodePng } from "./png.js";

const DEFAULT_WIDTH = 1800;
const BRIGHT = parseColour("#f2f3f7");
const MUTED = parseColour("#a9aebd");

/** A PNG with the title above the map, and legend, scale bar, error and credit below it. */
export function drawPicture(
  layer: Layer,
  options: { caption: Caption; font: Font; width?: number; frame?: Box },
): Buffer {
  const { caption, font, width = DEFAULT_WIDTH, frame = layer.streets.frame } = options;
  // Every length is in thousandths of the picture's width.
  const unit = width / 1000;
  const margin = 30 * unit;
  const lines = (text: string | undefined, style: TextStyle, most: number) =>
    wrapText(font, text ?? "", style, { width: width - 2 * margin, most }).map((line) => ({
      line,
      style,
    }));
  const small = { size: 11.5 * unit, colour: MUTED };
  const formulaStyle = { size: 13.5 * unit, colour: MUTED };
  const fitsOneLine = lines(caption.formula, formulaStyle, 2).length < 2;
  const formula = fitsOneLine ? [caption.formula] : formulaLines(caption.formula);
  const heading = [
    ...lines(caption.title, { size: 23 * unit, colour: BRIGHT, weight: "bold" }, 2),
    ...formula.flatMap((part) => lines(part, formulaStyle, 3)),
  ];
  const notes = [
    ...lines(caption.error && describeError(caption.error), small, 1),
    ...lines(caption.attribution, small, 3),
  ];
  const heightOf = (block: typeof notes): number =>
    block.reduce((sum, { style }) => sum + 1.5 * style.size, 0);

  const view = fitView(layer.streets, frame, width, options.frame ? 0 : margin);
  const mapTop = Math.round(34 * unit + heightOf(heading));
  const legendTop = mapTop + view.height + 34 * unit;
  const notesTop = legendTop + 38 * unit;
  const canvas = new Canvas(width, Math.round(notesTop + heightOf(notes) + 18 * unit), font);
  canvas.rectangle(0, 0, width, canvas.height, parseColour(BACKGROUND));
  const pixels = drawLayer(layer, view, width / 1200);
  if (pixels) canvas.paste({ ...view, pixels }, 0, mapTop);

  for (const [block, top] of [[heading, 18 * unit] as const, [notes, notesTop] as const]) {
    for (const [index, { line, style }] of block.entries()) {
      canvas.text(line, margin, top + heightOf(block.slice(0, index + 1)) - style.size / 4, style);
    }
  }
  drawLegend(canvas, layer.scale, { left: margin, top: legendTop, unit, small, font });
  const { projection } = layer.streets;
  const perPixel = worldWidth(projection, (frame[1] + frame[3]) / 2) / view.scale;
  const bar = roundLength(170 * unit * perPixel, projection.kind === "lonlat");
  const barWidth = bar.length / perPixel;
  canvas.rectangle(width - margin - barWidth, legendTop + 9 * unit, barWidth, 2 * unit, MUTED);
  canvas.text(bar.label, width - margin, legendTop + 28 * unit, { ...small, anchor: 1 });

  const text = {
    Title: caption.title,
    Description: caption.formula,
    Copyright: caption.attribution,
  };
  return encodePng(canvas, { text });
}

/** As tall as the frame needs, within limits that keep the picture usable on a page. */
function fitView({ streetLength }: Layout, frame: Box, width: number, margin: number): View {
  const across = Math.max(frame[2] - frame[0], streetLength);
  const down = Math.max(frame[3] - frame[1], streetLength);
  const scale = Math.min((width - 2 * margin) / across, (1.15 * width) / down);
  const height = Math.ceil(Math.max(down * scale + margin / 2, 0.3 * width));
  const left = (frame[0] + frame[2] - width / scale) / 2;
  return { left, top: (frame[1] + frame[3] - height / scale) / 2, scale, width, height };
}

function drawLegend(
  canvas: Canvas,
  scale: Scale,
  place: { left: number; top: number; unit: number; small: TextStyle; font: Font },
): void {
  const { left, top, unit, small, font } = place;
  const length = Math.round(440 * unit);
  const thickness = 11 * unit;
  const colours = shadeColours(scale.kind);
  canvas.text(describeScale(scale), left, top - 7 * unit, small);
  for (let x = 0; x < length; x++) {
    const shade = 1 + Math.round((254 * x) / (length - 1));
    canvas.rectangle(left + x, top, 1, thickness, colours.subarray(3 * shade));
  }
  for (const { position, label } of legendTicks(scale, 0.14)) {
    const x = left + position * (length - unit);
    const start = Math.max(left, x - measureText(font, label, small) / 2);
    canvas.rectangle(x, top + thickness, unit, 4 * unit, MUTED);
    canvas.text(label, start, top + 28 * unit, { ...small, colour: BRIGHT });
  }
  if (!scale.grey) return;
  canvas.rectangle(left + length + 30 * unit, top, 2 * thickness, thickness, parseColour(GREY));
  canvas.text(describeGrey(scale), left + length + 59 * unit, top + 10 * unit, small);
}
