// What GDAL and ArcGIS keep beside a TIFF.
import { readdir, readFile } from "node:fs/promises";
import { basename, dirname, extname, join } from "node:path";
import { InputError } from "@hierx/graph";
import { streamXml } from "../base/xml-stream.js";

/** x = a + b column + c row and y = d + e column + f row, at the corners of cells. */
export type Affine = [a: number, b: number, c: number, d: number, e: number, f: number];

/** By the names of the .aux.xml's elements. */
export type BandNotes = Partial<Record<"NoDataValue" | "Scale" | "Offset" | "Description", string>>;

export interface SideFiles {
  crs?: string;
  affine?: Affine;
  /** From a world file, which counts only where nothing else places the cells. */
  world?: Affine;
  bands: BandNotes[];
  /** One value for each band; a cell that has them all has no data. */
  noDataValues?: string;
  /** The path of a TIFF whose zeros mark the cells with no data. */
  mask?: string;
  warnings: string[];
}

function sixNumbers(text: string, separator: RegExp, path: string): Affine {
  const numbers = text
    .trim()
    .split(separator)
    .map((each) => Number(each.replace(",", ".")));
  if (numbers.length === 6 && numbers.every(Number.isFinite)) return numbers as Affine;
  throw new InputError(`${path} does not place the raster with six numbers; correct or remove it.`);
}

/** A world file lists the steps first, and then the centre of the first cell. */
async function readWorldFile(path: string): Promise<Affine> {
  const [b, e, c, f, x, y] = sixNumbers(await readFile(path, "latin1"), /\s+/, path);
  return [x - (b + c) / 2, b, c, y - (e + f) / 2, e, f];
}

async function readAuxXml(path: string, found: SideFiles): Promise<void> {
  let band: BandNotes | undefined;
  let key: string | undefined;
  await streamXml(
    path,
    {
      open(name, attributes, depth) {
        key = attributes.key;
        if (depth !== 1) return;
        const number = Number(attributes.band);
        band = name === "PAMRasterBand" && number >= 1 && number <= 2 ** 16 ? {} : undefined;
        if (band) found.bands[number - 1] = band;
      },
      close(name, text, depth) {
        if (text.trim() === "") return;
        if (band && depth === 2) band[name as keyof BandNotes] = text.trim();
        else if (name === "SRS" && depth === 1) found.crs = text;
        else if (name === "GeoTransform" && depth === 1)
          found.affine = sixNumbers(text, /\s*,\s*/, path);
        // ArcGIS has the system in a section of its own.
        else if (name === "WKT" && depth === 4) found.crs ??= text;
        else if (name === "MDI" && key === "NODATA_VALUES" && !band) found.noDataValues = text;
      },
    },
    { stage: "Reading the raster" },
  );
}

export async function readSideFiles(path: string): Promise<SideFiles> {
  const names = await readdir(dirname(path)).catch((): string[] => []);
  const [whole, stem] = [basename(path), basename(path, extname(path))];
  const find = (...wanted: string[]): string | undefined => {
    const name = wanted
      .map((each) =>
        names.includes(each)
          ? each
          : names.find((other) => other.toLowerCase() === each.toLowerCase()),
      )
      .find(Boolean);
    return name && join(dirname(path), name);
  };
  const found: SideFiles = { bands: [], mask: find(`${whole}.msk`), warnings: [] };
  const [notes, world, old] = [
    find(`${whole}.aux.xml`),
    find(`${stem}.tfw`, `${whole}w`, `${stem}.wld`),
    find(`${whole}.aux`, `${stem}.aux`),
  ];
  if (notes) await readAuxXml(notes, found);
  if (world) found.world = await readWorldFile(world).catch(() => undefined);
  if (old && !notes) {
    found.warnings.push(
      `${old} is in an old format and was not read; if it gives a no-data value or a position, pass the raster through gdal_translate.`,
    );
  }
  return found;
}
