import { writeFile } from "node:fs/promises";
import { extname } from "node:path";
import { writeAtomically } from "@hierx/geodata/internal/base";
import { InputError, type RunOptions } from "@hierx/graph";
import type { Network } from "@hierx/io";
import { loadFont } from "../assets/load.js";
import { indexStreets, requireCoordinates } from "../draw/index-streets.js";
import { createLayer, type Layer } from "../draw/layer.js";
import type { Caption } from "../draw/legend.js";
import { type Box, toWorld } from "../draw/projection.js";
import { chooseScale } from "../draw/scale.js";

export interface MapOptions extends RunOptions {
  network: Network;
  /** One per node. Streets with NaN at both ends are grey. */
  values: ArrayLike<number>;
  title: string;
  /** The measure and its decay, with units. */
  formula: string;
  /** Fractions, as a run measured them. */
  error?: { rmse: number; bias: number; samples: number; exact?: boolean; of?: string };
  /** For the activity's source. It follows the network's own credit. */
  credit?: string;
  /** The values are changes: colour gains and losses apart. */
  diverging?: boolean;
  /** Of a `.png`, in pixels, from 400 to 8,000. Default 1,800. */
  width?: number;
  /** What a `.png` shows: west, south, east and north. Default: the network. */
  bounds?: readonly [number, number, number, number];
}

type FileOptions = Pick<MapOptions, "width" | "bounds" | keyof RunOptions>;
type Writer = (layer: Layer, caption: Caption, options: FileOptions) => Promise<Uint8Array[]>;

const WRITERS: Record<string, Writer> = {
  async ".png"(layer, caption, { width, bounds }) {
    const { drawPicture } = await import("./picture.js");
    const { projection } = layer.streets;
    const frame: Box | undefined = bounds && [
      ...toWorld(projection, [bounds[0], bounds[3]]),
      ...toWorld(projection, [bounds[2], bounds[1]]),
    ];
    return [drawPicture(layer, { caption, font: await loadFont(), width, frame })];
  },
  async ".html"(layer, caption) {
    const { standalonePage } = await import("./html.js");
    return [Buffer.from(await standalonePage(layer, caption))];
  },
  async ".pmtiles"(layer, caption, run) {
    const { pmtilesParts } = await import("./pmtiles.js");
    return pmtilesParts(layer, caption, run);
  },
};

/**
 * Writes a field as a picture (`.png`), one interactive page (`.html`) or an archive of vector
 * tiles (`.pmtiles`). The file appears whole or not at all.
 */
export async function writeMap(path: string, options: MapOptions): Promise<void> {
  const { network, title, formula, error, diverging = false, signal } = options;
  if (!isMapFile(path)) {
    throw new InputError(`Cannot write a map as ${path}; use .png, .html or .pmtiles.`);
  }
  checkOptions(options);
  signal?.throwIfAborted();
  const values = Float64Array.from(options.values);
  const layer = createLayer(indexStreets(network), values, chooseScale(values, diverging));
  const caption = { title, formula, error, attribution: credits(network, options.credit) };
  await writeLayer(path, layer, caption, options);
}

export const credits = ({ attribution }: Network, credit?: string): string | undefined =>
  [attribution, credit].filter(Boolean).join(" · ") || undefined;

export const isMapFile = (path: string): boolean => extname(path).toLowerCase() in WRITERS;

export async function writeLayer(
  path: string,
  layer: Layer,
  caption: Caption,
  options: FileOptions,
): Promise<void> {
  const { signal } = options;
  const parts = await WRITERS[extname(path).toLowerCase()](layer, caption, options);
  await writeAtomically(path, (temporary) => writeFile(temporary, parts, { signal }), { signal });
}

function checkOptions({ network, values, width, bounds }: MapOptions): void {
  requireCoordinates(network);
  if (values.length !== network.nodeCount) {
    throw new InputError(
      `A map needs a value for each of the ${network.nodeCount} nodes, but got ${values.length}.`,
    );
  }
  if (width !== undefined && !(Number.isInteger(width) && width >= 400 && width <= 8000)) {
    throw new InputError(
      `A picture's \`width\` must be 400 to 8,000 whole pixels, but is ${width}.`,
    );
  }
  if (
    bounds &&
    !(bounds.every(Number.isFinite) && bounds[0] < bounds[2] && bounds[1] < bounds[3])
  ) {
    throw new InputError(
      `A picture's \`bounds\` must be west, south, east, north, but are ${bounds}.`,
    );
  }
}
