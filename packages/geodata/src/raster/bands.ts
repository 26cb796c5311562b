// The values of a TIFF's bands as GDAL gives them: scaled, and 0 wherever something says "no data".
import { type FileHandle, open } from "node:fs/promises";
import { InputError } from "@hierx/graph";
import { fromFile, type GeoTIFF, type GeoTIFFImage } from "geotiff";
import { quoted } from "../base/phrases.js";
import { type WindowReader, windowReader } from "./blocks.js";
import { checkDirectory } from "./checks.js";
import type { BandNotes, SideFiles } from "./side-files.js";

export interface OpenTiff {
  path: string;
  file: FileHandle;
  tiff: GeoTIFF;
}

export interface Bands {
  /** Each band's description, else `band 1` and so on. */
  names: string[];
  read: WindowReader;
}

// Bits of the tag NewSubfileType.
const [OVERVIEW, MASK] = [1, 4];
/** More images than a raster, its mask and all their overviews come to. */
const MOST_IMAGES = 64;

export async function withTiff<T>(path: string, use: (opened: OpenTiff) => Promise<T>): Promise<T> {
  await checkDirectory(path);
  const file = await open(path);
  let tiff: GeoTIFF | undefined;
  try {
    tiff = await fromFile(path);
    return await use({ path, file, tiff });
  } finally {
    await tiff?.close();
    await file.close();
  }
}

/** The mask that is stored with the first image, if any. */
async function ownMask(
  { tiff, path }: OpenTiff,
  warnings: string[],
): Promise<GeoTIFFImage | undefined> {
  let mask: GeoTIFFImage | undefined;
  for (let index = 1; index < MOST_IMAGES; index++) {
    const image = await tiff.getImage(index).catch((error) => {
      if (!("index" in error)) throw error;
    });
    if (!image) break;
    const type = Number((await image.getFileDirectory().loadValue("NewSubfileType")) ?? 0);
    if (type & OVERVIEW) continue;
    if (type & MASK) mask ??= image;
    else {
      warnings.push(`${path} holds several images, of which only the first was read.`);
      break;
    }
  }
  return mask;
}

const markerOf = (text = ""): number =>
  /\d/.test(text) ? Number(text.replaceAll("\0", "").replace(",", ".")) : Number.NaN;

function unescaped(text: string): string {
  const marks: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };
  // GDAL escapes twice.
  return text.replace(/&(?:amp;)?(amp|lt|gt|quot|apos);/g, (_, name) => marks[name]);
}

const differ = (own?: string, beside?: string): boolean =>
  own !== undefined && beside !== undefined && Number(own) !== Number(beside);

async function bandRules(image: GeoTIFFImage, band: number, notes: BandNotes = {}) {
  const own = ((await image.getGDALMetadata(band)) ?? {}) as Partial<Record<string, string>>;
  const noData = markerOf(
    notes.NoDataValue ?? (await image.getFileDirectory().loadValue("GDAL_NODATA")),
  );
  const isFloat = image.getSampleFormat(band) === 3;
  return {
    name: notes.Description ?? (unescaped(own.DESCRIPTION ?? "").trim() || `band ${band + 1}`),
    scale: Number(own.SCALE ?? notes.Scale ?? 1),
    offset: Number(own.OFFSET ?? notes.Offset ?? 0),
    isDisputed: differ(own.SCALE, notes.Scale) || differ(own.OFFSET, notes.Offset),
    noData,
    // The marker is stored as text, which for a float32 is often rounded to seven digits or fewer.
    slack:
      isFloat && Number.isFinite(noData)
        ? Math.abs(noData) * (Math.abs(noData) > 1e30 ? 1e-5 : 1e-6)
        : 0,
  };
}

/** Whether the last band says how opaque the others are, in the layouts where GDAL takes it so. */
async function hasAlpha(image: GeoTIFFImage): Promise<boolean> {
  const extras = Array.from((await image.getFileDirectory().loadValue("ExtraSamples")) ?? []);
  const isLayout =
    [2, 4].includes(image.getSamplesPerPixel()) &&
    image.getSampleFormat() === 1 &&
    image.getBitsPerSample() <= 16;
  return isLayout && Number(extras.at(-1)) > 0;
}

/** `beside` is the file of a mask, if there is one. */
export async function openBands(
  opened: OpenTiff,
  side: SideFiles,
  beside?: OpenTiff,
): Promise<Bands> {
  const { warnings } = side;
  const image = await opened.tiff.getImage();
  const isAlpha = await hasAlpha(image);
  const rules = await Promise.all(
    Array.from({ length: image.getSamplesPerPixel() - Number(isAlpha) }, (_, band) =>
      bandRules(image, band, side.bands[band]),
    ),
  );
  for (const { name } of rules.filter(({ isDisputed }) => isDisputed)) {
    warnings.push(
      `${opened.path} and its .aux.xml scale ${quoted(name)} differently; as in GDAL, the TIFF's own scale was used.`,
    );
  }
  const marksGaps = image.getFileDirectory().hasTag("GDAL_NODATA");
  const readStored = await windowReader(image, opened, marksGaps ? Number.NaN : 0, warnings);
  const inside = await ownMask(opened, warnings);
  const mask = inside ?? (await beside?.tiff.getImage());
  const holder = inside || !beside ? opened : beside;
  if (mask && (mask.getWidth() !== image.getWidth() || mask.getHeight() !== image.getHeight())) {
    throw new InputError(
      `The mask in ${holder.path} is not of the size of ${opened.path}; export the raster again.`,
    );
  }
  const readMask = mask && (await windowReader(mask, holder, 0, warnings));
  const together = side.noDataValues ?? (await image.getGDALMetadata())?.NODATA_VALUES;
  const blank = together ? String(together).trim().split(/\s+/).map(Number) : [];

  const read: WindowReader = async (window) => {
    const stored = await readStored(window);
    const masks = (await readMask?.(window)) ?? (isAlpha ? stored.slice(-1) : []);
    if (masks.length === 0 && blank.length === stored.length) {
      masks.push(
        stored[0].map((_, at) => Number(stored.some((values, band) => values[at] !== blank[band]))),
      );
    }
    return rules.map(({ scale, offset, noData, slack }, band) => {
      const [values, valid] = [stored[band], masks[band] ?? masks[0]];
      for (let at = 0; at < values.length; at++) {
        const sample = values[at];
        const isGap =
          !Number.isFinite(sample) ||
          Math.abs(sample - noData) <= slack ||
          (valid !== undefined && valid[at] === 0);
        values[at] = isGap ? 0 : sample * scale + offset;
      }
      return values;
    });
  };
  return { names: rules.map(({ name }) => name), read };
}
