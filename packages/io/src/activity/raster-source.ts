import { nameKey, readRaster } from "@hierx/geodata/internal";
import { listed, quoted } from "@hierx/geodata/internal/base";
import { InputError } from "@hierx/graph";
import type { LocatedNetwork } from "../snap/surface.js";
import { numbersWhere } from "../snap/targets.js";
import type { PlacementOptions } from "./options.js";
import type { Source } from "./source.js";
import { windowAround } from "./window.js";

/** A row for each cell that holds something, and a last one for all that lies beyond the window. */
export async function readRasterSource(
  network: LocatedNetwork,
  options: PlacementOptions,
): Promise<Source> {
  const { file, crs, signal, onProgress } = options;
  if (options.areas)
    throw new InputError(`${file} is a raster, whose cells are its areas; leave out \`areas\`.`);
  const { kind } = network.coordinates;
  const within = windowAround(network, options);
  const raster = await readRaster(file, {
    crs,
    signal,
    onProgress,
    within,
    plane: kind === "plane",
  });
  const { width, height, bands, locate } = raster;
  if (raster.kind !== kind) {
    const lies = (of: string): string =>
      of === "plane" ? "on a plane" : "in longitude and latitude";
    throw new InputError(
      `${file} lies ${lies(raster.kind)}, but the network ${lies(kind)}; state the missing system with \`crs\`.`,
    );
  }
  const cells = numbersWhere(width * height, (cell) =>
    bands.some(({ values }) => values[cell] !== 0),
  );
  const at = (row: number, right: number, down: number): [number, number] =>
    row < cells.length
      ? locate((cells[row] % width) + right, Math.floor(cells[row] / width) + down)
      : [Number.NaN, Number.NaN];
  const label = (row: number): string =>
    row < cells.length
      ? `cell at ${at(row, 0.5, 0.5)
          .map((value) => Number(value.toFixed(5)))
          .join(" ")}`
      : "cells far from the network";
  const asked = new Set<string>();

  function numbers(name: string, what: "count" | "rate"): Float64Array {
    asked.add(name);
    const named = bands.find((band) => nameKey(band.name) === nameKey(name));
    // A lone band seldom has a name of its own, so it takes the one that it is asked for by.
    const band = named ?? (bands.length === 1 && asked.size === 1 ? bands[0] : undefined);
    if (!band) {
      const names = listed(bands.map((each) => each.name));
      throw new InputError(
        `${file} has no band ${quoted(name)}, only ${names}; ask for one column for each band.`,
      );
    }
    const values = new Float64Array(cells.length + 1).map((_, row) =>
      row < cells.length ? band.values[cells[row]] : (band.outside ?? 0),
    );
    const wrong = values.findIndex(
      (value) => !Number.isFinite(value) || (what === "count" && value < 0),
    );
    if (wrong < 0) return values;
    throw new InputError(
      `${file}, ${label(wrong)}: ${values[wrong]} is not a count; if it stands for no data, set it as the raster's no-data value.`,
    );
  }

  const uncounted = within && bands.some(({ outside }) => outside === undefined);
  return {
    name: file,
    rowCount: cells.length + 1,
    places: {
      by: "cell",
      centre: (row) => at(row, 0.5, 0.5),
      ring(row) {
        const corners = [at(row, 0, 0), at(row, 1, 0), at(row, 1, 1), at(row, 0, 1)];
        return { x: corners.map(([x]) => x), y: corners.map(([, y]) => y) };
      },
    },
    numbers,
    checkUncounted() {
      if (bands.length === 1) return;
      const names = listed(bands.map((each) => each.name));
      throw new InputError(`Say with \`columns\` which bands of ${file} to use: ${names}.`);
    },
    ids() {
      throw new InputError(`${file} is a raster; give the origins as points or polygons.`);
    },
    label,
    where: (row) => `${file}, ${label(row)}`,
    warnings: () => [
      ...raster.warnings(),
      ...(uncounted
        ? [`${file} is too large to add up, so its total is that of the part around the network.`]
        : []),
    ],
  };
}
