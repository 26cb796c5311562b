import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { readRaster } from "../src/raster/read.js";
import { describeWithGdal, metres, run, scratch } from "./support.js";

const file = scratch();

/** The options that are not read as GDAL reads them, and what is said of each. */
const EXCEPTIONS = [
  [/LZMA/, /^InputError: .* compressed with LZMA.*COMPRESS=DEFLATE/],
  [/WEBP/, /^InputError: .* compressed with WebP/],
  [/CCITT/, /^InputError: .* compressed with CCITT fax/],
  [/YCBCR/, /^InputError: .* colour picture/],
  [/JPEG/, /only roughly/],
  [/NBITS=24 ENDIANNESS=BIG/, /^InputError: .* integers of 24 bits/],
  [/CFloat/, /^InputError: .* complex numbers/],
];

/** Nothing, or how the result differs from GDAL's. */
async function difference({ path, bands, place }) {
  const raster = await readRaster(path);
  const gap = place
    ? metres(raster.locate(10.5, 12.5), place)
    : Number(raster.kind !== "plane") * 1e9;
  // Ten metres, since GDAL may have a grid file for the datum.
  if (!(gap < 10)) return `${Math.round(gap)} m off. ${raster.warnings()}`;
  const isSame = (values, band) =>
    values.every((value, at) => value === raster.bands[band].values[at]);
  if (raster.bands.length !== bands.length || !bands.every(isSame))
    return `Other values. ${raster.warnings()}`;
  if (!place) return undefined;
  const part = await readRaster(path, { within: [...place, ...place] });
  const total = (values) => values.reduce((sum, value) => sum + value, 0);
  const { values, outside } = part.bands[0];
  const isPart =
    values[4] === bands[0][12 * 21 + 10] &&
    Math.abs(total(values) + outside - total(bands[0])) <= 1e-9 * total(bands[0].map(Math.abs));
  return isPart ? undefined : "Another window.";
}

describeWithGdal("GDAL's creation options", () => {
  test("each give GDAL's values in GDAL's places, or the true cause", async () => {
    const script = fileURLToPath(new URL("gdal-rasters.py", import.meta.url));
    const made = JSON.parse(run("/usr/bin/python3", script, file("")));
    expect(made.length).toBeGreaterThan(900);
    const faults = [];
    for (const raster of made) {
      const found = await difference(raster).catch(String);
      const expected = EXCEPTIONS.find(([options]) => options.test(raster.name))?.[1];
      if (found && !expected?.test(found)) faults.push(`${raster.name}: ${found}`);
    }
    expect(faults).toEqual([]);
  });
});
