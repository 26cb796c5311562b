import { InputError } from "@hierx/graph";
import type { GeoTIFFImage } from "geotiff";

/** x = a + b column + c row and y = d + e column + f row, at the corners of cells. */
export type Affine = [a: number, b: number, c: number, d: number, e: number, f: number];
type Keys = Partial<Record<string, number | string>>;

const USER_DEFINED = 32767;
const PIXEL_IS_POINT = 2;
const UNIT_METRES: Record<number, number> = {
  9001: 1,
  9002: 0.3048,
  9003: 1200 / 3937,
  9036: 1000,
};
/** GeoTIFF's codes for projection methods. */
const METHODS: Record<number, string> = {
  1: "tmerc",
  7: "merc",
  8: "lcc",
  9: "lcc",
  10: "laea",
  11: "aea",
  12: "aeqd",
  13: "eqdc",
  14: "stere",
  16: "sterea",
  17: "eqc",
  18: "cass",
  22: "poly",
  23: "robin",
  24: "sinu",
  28: "cea",
};

export async function cellTransform(image: GeoTIFFImage, source: string): Promise<Affine> {
  const directory = image.getFileDirectory();
  const matrix = await directory.loadValue("ModelTransformation");
  const tie = await directory.loadValue("ModelTiepoint");
  const scale = await directory.loadValue("ModelPixelScale");
  let affine: Affine | undefined;
  if (tie?.length === 6 && scale) {
    affine = [tie[3] - tie[0] * scale[0], scale[0], 0, tie[4] + tie[1] * scale[1], 0, -scale[1]];
  } else if (matrix) affine = [matrix[3], matrix[0], matrix[1], matrix[7], matrix[4], matrix[5]];
  if (!affine?.every(Number.isFinite) || affine[1] * affine[5] === affine[2] * affine[4]) {
    throw new InputError(`${source} does not say where its cells lie; export it as a GeoTIFF.`);
  }
  if (image.getGeoKeys()?.GTRasterTypeGeoKey === PIXEL_IS_POINT) {
    affine[0] -= (affine[1] + affine[2]) / 2;
    affine[3] -= (affine[4] + affine[5]) / 2;
  }
  return affine;
}

const isCode = (value: unknown): value is number =>
  typeof value === "number" && value > 0 && value < 2 ** 16 && value !== USER_DEFINED;

/** A system that the file spells out, as PROJ text. `base` is the text of its geographic system. */
function spelledOut(keys: Keys, base: string): string | undefined {
  const first = (...names: string[]) =>
    names.map((name) => keys[`Proj${name}GeoKey`]).find((value) => value !== undefined);
  const unit = Number(first("LinearUnitSize") ?? UNIT_METRES[Number(first("LinearUnits") ?? 9001)]);
  const zone = Number(keys.ProjectionGeoKey) - 16_000;
  const method = METHODS[Number(first("CoordTrans"))];
  if (!method && zone > 0 && zone <= 160 && zone % 100 >= 1 && zone % 100 <= 60) {
    return `+proj=utm +zone=${zone % 100}${zone > 100 ? " +south" : ""} +to_meter=${unit} ${base}`;
  }
  if (!method || !unit) return undefined;
  const origin = first("NatOriginLat", "FalseOriginLat", "CenterLat") ?? 0;
  const isConic = ["lcc", "aea", "eqdc"].includes(method);
  const settings = {
    proj: method,
    lat_0: origin,
    lon_0: first("NatOriginLong", "FalseOriginLong", "CenterLong") ?? 0,
    [isConic ? "lat_1" : "lat_ts"]: first("StdParallel1") ?? (isConic ? origin : undefined),
    lat_2: first("StdParallel2"),
    k_0: first("ScaleAtNatOrigin", "ScaleAtCenter"),
    x_0: Number(first("FalseEasting", "FalseOriginEasting", "CenterEasting") ?? 0) * unit,
    y_0: Number(first("FalseNorthing", "FalseOriginNorthing", "CenterNorthing") ?? 0) * unit,
    to_meter: unit,
  };
  const words = Object.entries(settings).filter(([, value]) => value !== undefined);
  return `${words.map(([name, value]) => `+${name}=${value}`).join(" ")} ${base}`;
}

async function geographicBase(keys: Keys): Promise<string> {
  if (isCode(keys.GeographicTypeGeoKey)) {
    const { definitionOf } = await import("../crs/registry.js");
    const definition = definitionOf(`EPSG:${keys.GeographicTypeGeoKey}`);
    if (definition) return definition.replace("+proj=longlat ", "");
  }
  const {
    GeogSemiMajorAxisGeoKey: a,
    GeogSemiMinorAxisGeoKey: b,
    GeogInvFlatteningGeoKey: rf,
  } = keys;
  const figure = a ? `+a=${a} ${rf ? `+rf=${rf}` : `+b=${b ?? a}`}` : "+ellps=WGS84";
  return keys.GeogTOWGS84GeoKey ? `${figure} +towgs84=${keys.GeogTOWGS84GeoKey}` : figure;
}

/** The system that a GeoTIFF states, in a form that `projectionFor` takes or refuses by name. */
export async function rasterCrs(image: GeoTIFFImage): Promise<string | undefined> {
  const keys: Keys = image.getGeoKeys() ?? {};
  if (isCode(keys.ProjectedCSTypeGeoKey)) return `EPSG:${keys.ProjectedCSTypeGeoKey}`;
  const citation = [keys.PCSCitationGeoKey, keys.GTCitationGeoKey].filter(Boolean).join("|");
  const wkt = /PROJCS\[.*\]/s.exec(citation)?.[0];
  if (wkt) return wkt;
  if (keys.GTModelTypeGeoKey === 1 || keys.ProjectedCSTypeGeoKey) {
    return spelledOut(keys, await geographicBase(keys)) ?? (citation || "unnamed projection");
  }
  if (isCode(keys.GeographicTypeGeoKey)) return `EPSG:${keys.GeographicTypeGeoKey}`;
  return keys.GTModelTypeGeoKey === 2 ? `+proj=longlat ${await geographicBase(keys)}` : undefined;
}
