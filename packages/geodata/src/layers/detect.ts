import { readdir, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { InputError, type RunOptions } from "@hierx/graph";
import { readHead } from "../base/text-stream.js";
import { readBytes, startsWith } from "../files/bytes.js";
import { type Archive, openZip } from "../files/zip.js";
import type { Sidecar } from "../formats/shapefile/read.js";
import type { StoredLayer } from "../geometry/stored-layer.js";
import { choose, splitChoice } from "../tables/choice.js";
import { TABLE_ENDING, tableFromBytes } from "./read-table.js";

const SHAPEFILE = "\0\0\x27\x0a";
/** How Esri's ASCII grids, GDAL's VRT, Erdas Imagine, NetCDF and HDF5 begin. */
const OTHER_RASTER = /^(\s*ncols\s+\d+\s+nrows|\s*<VRTDataset|EHFA_HEADER_TAG|CDF[^ -~]|\x89HDF)/i;
const LAYER_ENDING = /\.(shp|geojson(l|s|seq)?|fgb|(geo)?parquet)$/i;

const stem = (name: string): string => name.replace(/\.\w+$/, "");

/** Windows ignores case, so the files of one shapefile may differ in it. */
function sidecarsOf(name: string, files: Archive): Sidecar {
  return async (ending) => {
    const wanted = stem(name) + ending;
    const anyCase = [...files.keys()].find((other) => other.toLowerCase() === wanted.toLowerCase());
    return (files.get(wanted) ?? files.get(anyCase ?? ""))?.();
  };
}

async function siblingsOf(path: string, options: RunOptions): Promise<Archive> {
  const names = await readdir(dirname(path));
  return new Map(names.map((name) => [name, () => readBytes(join(dirname(path), name), options)]));
}

/** Formats are told by their content, since endings are so often wrong. */
async function parseLayer(
  bytes: Buffer,
  source: string,
  sidecar: Sidecar,
  wanted?: string,
): Promise<StoredLayer> {
  const start = bytes
    .toString("latin1", 0, 256)
    .replace(/^\xef\xbb\xbf|^\xff\xfe|^\xfe\xff|\0/g, "");
  if (wanted !== undefined) return { table: await tableFromBytes(bytes, source, wanted) };
  if (startsWith(bytes, SHAPEFILE)) {
    return (await import("../formats/shapefile/read.js")).readShapefile(bytes, source, sidecar);
  }
  if (/^fgb.fgb/s.test(start))
    return (await import("../formats/flatgeobuf/read.js")).parseFlatGeobuf(bytes, source);
  if (startsWith(bytes, "PAR1"))
    return (await import("../formats/parquet/read.js")).parseParquet(bytes, source);
  if (/^(II[*+]|MM[*+])/.test(start) && bytes.subarray(0, 4).includes(0)) {
    throw new InputError(`${source} is a raster; a table or vector layer is needed here.`);
  }
  if (OTHER_RASTER.test(start)) {
    throw new InputError(
      `${source} is a raster in a format that cannot be read; convert it, as with "gdal_translate FILE counts.tif".`,
    );
  }
  if (/^\s*<[?!a-z]/i.test(start)) {
    throw new InputError(
      `${source} is XML or a web page; export or download the data as CSV, GeoJSON or GeoPackage.`,
    );
  }
  if (/^\s*\[\s*\[\s*"/.test(start)) {
    return (await import("../formats/census-json/read.js")).parseCensusJson(bytes, source);
  }
  if (/^\W?\s*\{\s*"/.test(start) || /json([ls]|seq)?(\.gz)?$/i.test(source)) {
    return (await import("../formats/geojson/read.js")).parseGeoJson(bytes, source);
  }
  if (/\.(shp|gpkg|fgb|(geo)?parquet)$/i.test(source)) {
    throw new InputError(
      `${source} does not hold what its ending says; download or export it again.`,
    );
  }
  return { table: await tableFromBytes(bytes, source) };
}

async function readZipped(bytes: Buffer, source: string, wanted?: string): Promise<StoredLayer> {
  const archive = await openZip(bytes, source);
  const layers = [...archive].filter(([name]) => LAYER_ENDING.test(name));
  if (layers.length === 0 && [...archive.keys()].some((name) => /\.(gpkg|tiff?)$/i.test(name))) {
    throw new InputError(`${source} holds a GeoPackage or GeoTIFF; unzip it first.`);
  }
  const isTable = TABLE_ENDING.test(wanted ?? "");
  if (layers.length === 0 || isTable) return { table: await tableFromBytes(bytes, source, wanted) };
  const paths = layers.map(([name]) => name);
  const stems = paths.map((name) => stem(basename(name)));
  const byPath = new Set(stems).size < stems.length || paths.includes(wanted ?? "");
  const [name, read] = layers[choose(source, byPath ? paths : stems, wanted)];
  return parseLayer(await read(), `${source}#${name}`, sidecarsOf(name, archive));
}

/** A file as it is: columns of coordinates are not looked for, and shapes are not converted. */
export async function readStoredLayer(path: string, options: RunOptions): Promise<StoredLayer> {
  const { file, wanted } = splitChoice(path);
  if (/\.(shx|dbf|prj|cpg)$/i.test(file)) {
    throw new InputError(`${file} is one part of a shapefile; name the .shp file.`);
  }
  // A pipe can be read only once, and cannot be a database.
  const isFile = (await stat(file).catch(() => undefined))?.isFile();
  if (isFile && startsWith((await readHead(file)).bytes, "SQLite format 3\0")) {
    return (await import("../formats/geopackage/read.js")).readGeoPackage(file, wanted, options);
  }
  const bytes = await readBytes(file, options);
  if (startsWith(bytes, "PK\x03\x04")) return readZipped(bytes, file, wanted);
  const siblings = startsWith(bytes, SHAPEFILE) ? await siblingsOf(file, options) : new Map();
  return parseLayer(bytes, file, sidecarsOf(basename(file), siblings), wanted);
}
