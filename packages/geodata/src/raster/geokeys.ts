// The coordinate system in a GeoTIFF's keys, as text that `projectionFor` takes or refuses by its cause.
import { degreesIn } from "../crs/definition.js";
import { datumKey } from "../crs/description.js";
import { conversionText } from "../crs/methods.js";

export type Keys = Partial<Record<string, number | string>>;

const USER_DEFINED = 32767;
const [PROJECTED, GEOGRAPHIC] = [1, 2];
const GREENWICH = 8901;
const UNIT_METRES: Record<number, number> = {
  9001: 1,
  9002: 0.3048,
  9003: 1200 / 3937,
  9005: 0.3047972654,
  9036: 1000,
};
const UNIT_DEGREES: Record<number, number> = { 9101: 180 / Math.PI, 9102: 1, 9105: 0.9, 9122: 1 };
const ELLIPSOIDS: Record<number, string> = { 7019: "+ellps=GRS80", 7030: "+ellps=WGS84" };
/** GeoTIFF's codes for projection methods; 9815 is GDAL's own. */
const METHODS: Record<number, string> = {
  1: "Transverse Mercator",
  3: "Hotine Oblique Mercator",
  7: "Mercator",
  8: "Lambert Conformal Conic",
  9: "Lambert Conformal Conic",
  10: "Lambert Azimuthal Equal Area",
  11: "Albers Equal Area",
  12: "Azimuthal Equidistant",
  13: "Equidistant Conic",
  14: "Stereographic",
  15: "Polar Stereographic",
  16: "Oblique Stereographic",
  17: "Equirectangular",
  18: "Cassini",
  22: "Polyconic",
  23: "Robinson",
  24: "Sinusoidal",
  26: "New Zealand Map Grid",
  27: "Transverse Mercator South Orientated",
  28: "Cylindrical Equal Area",
  9815: "Hotine Oblique Mercator variant B",
};
/** Each parameter, and the keys that may hold it. */
const PARAMETERS = {
  "latitude of origin": ["NatOriginLat", "FalseOriginLat", "CenterLat"],
  "longitude of origin": ["NatOriginLong", "FalseOriginLong", "CenterLong", "StraightVertPoleLong"],
  "standard parallel 1": ["StdParallel1"],
  "standard parallel 2": ["StdParallel2"],
  "scale factor": ["ScaleAtNatOrigin", "ScaleAtCenter"],
  azimuth: ["AzimuthAngle"],
  "rectified grid angle": ["RectifiedGridAngle"],
  "false easting": ["FalseEasting", "FalseOriginEasting", "CenterEasting"],
  "false northing": ["FalseNorthing", "FalseOriginNorthing", "CenterNorthing"],
};

const isCode = (value: unknown): value is number =>
  typeof value === "number" && value > 0 && value < 2 ** 16 && value !== USER_DEFINED;

/** PROJ text that is refused, with this for the name of its projection. */
const unsupported = (what: string): string => `+proj=${what.replaceAll(" ", "_")}`;

const metresInUnit = (keys: Keys): number | undefined =>
  UNIT_METRES[Number(keys.ProjLinearUnitsGeoKey)] ??
  (Number(keys.ProjLinearUnitSizeGeoKey) || undefined);

const degreesInUnit = (keys: Keys): number =>
  UNIT_DEGREES[Number(keys.GeogAngularUnitsGeoKey ?? 9102)] ??
  degreesIn(Number(keys.GeogAngularUnitSizeGeoKey));

function conversionOf(keys: Keys): string {
  const unit = keys.ProjLinearUnitsGeoKey === undefined ? 1 : metresInUnit(keys);
  if (!unit) return unsupported(`in the unit EPSG ${keys.ProjLinearUnitsGeoKey}`);
  const method = METHODS[Number(keys.ProjCoordTransGeoKey)];
  const zone = Number(keys.ProjectionGeoKey) - 16_000;
  if (!method && zone > 0 && zone <= 160 && zone % 100 >= 1 && zone % 100 <= 60) {
    return `+proj=utm +zone=${zone % 100}${zone > 100 ? " +south" : ""} +to_meter=${unit}`;
  }
  if (!method)
    return unsupported(`of GeoTIFF number ${keys.ProjCoordTransGeoKey ?? keys.ProjectionGeoKey}`);
  // Writers disagree on whether the parameters are then in that unit too, or in degrees.
  if (degreesInUnit(keys) !== 1) return unsupported("with angles that are not degrees");
  const parameters = Object.entries(PARAMETERS).flatMap(([name, holders]): [string, number][] => {
    const value = holders
      .map((holder) => keys[`Proj${holder}GeoKey`])
      .find((each) => each !== undefined);
    return value === undefined
      ? []
      : [[name, Number(value) * (name.startsWith("false") ? unit : 1)]];
  });
  return conversionText(method, { parameters, unit, axes: [], radius: 0 });
}

/** The ellipsoid, prime meridian and datum; nothing if the keys leave one of the first two unknown. */
async function baseOf(keys: Keys): Promise<string | undefined> {
  const { listedSystem } = await import("../crs/registry.js");
  const { GeographicTypeGeoKey: system, GeogGeodeticDatumGeoKey: datum } = keys;
  const shift = keys.GeogTOWGS84GeoKey ? ` +towgs84=${keys.GeogTOWGS84GeoKey}` : "";
  // EPSG's older datums are numbered 2,000 above their geographic systems.
  const code = isCode(system)
    ? system
    : isCode(datum) && datum > 6000 && datum < 7000
      ? datum - 2000
      : undefined;
  const listed = listedSystem(`EPSG:${code}`)?.text;
  const { GeogPrimeMeridianGeoKey: named = GREENWICH, GeogPrimeMeridianLongGeoKey: longitude } =
    keys;
  const meridian = longitude ? ` +pm=${Number(longitude) * degreesInUnit(keys)}` : "";
  if (listed?.includes("=longlat")) {
    return `${listed.replace(/\+(proj|angle)=\S+ ?/g, "")}${listed.includes("+pm=") ? "" : meridian} +base=${code}${shift}`;
  }
  if (named !== GREENWICH && longitude === undefined) return undefined;
  const {
    GeogSemiMajorAxisGeoKey: a,
    GeogSemiMinorAxisGeoKey: b,
    GeogInvFlatteningGeoKey: rf,
  } = keys;
  const figure = a
    ? `+a=${a} ${rf ? `+rf=${rf}` : `+b=${b ?? a}`}`
    : ELLIPSOIDS[Number(keys.GeogEllipsoidGeoKey ?? 7030)];
  const name = isCode(datum) ? datum : /Datum = ([^|]+)/.exec(String(keys.GeogCitationGeoKey))?.[1];
  return (
    figure && `${figure}${meridian}${name ? ` +datum_key=${datumKey(String(name))}` : ""}${shift}`
  );
}

export async function crsOfKeys(keys: Keys): Promise<string | undefined> {
  const {
    ProjectedCSTypeGeoKey: projected,
    GeographicTypeGeoKey: geographic,
    GTModelTypeGeoKey: model,
  } = keys;
  if (isCode(projected) && keys.ProjCoordTransGeoKey === undefined) {
    const { listedSystem } = await import("../crs/registry.js");
    const unit = metresInUnit(keys);
    const own = /\+units=(\S+)|\+to_meter=(\S+)/.exec(
      listedSystem(`EPSG:${projected}`)?.text ?? "",
    );
    const ownUnit = own && Number(own[2] ?? { m: 1, ft: 0.3048, "us-ft": 1200 / 3937 }[own[1]]);
    // Surveys in feet are often filed under the code of their twin in metres.
    const differs = unit && ownUnit && Math.abs(unit / ownUnit - 1) > 1e-7;
    return differs ? `+init=EPSG:${projected} +to_meter=${unit}` : `EPSG:${projected}`;
  }
  const citation = [keys.PCSCitationGeoKey, keys.GTCitationGeoKey, keys.GeogCitationGeoKey]
    .filter(Boolean)
    .join("|");
  const wkt = /PROJCS\[[^|]*\]/.exec(citation)?.[0];
  if (wkt) return wkt;
  const isProjected = model === PROJECTED || projected !== undefined;
  if (!isProjected && isCode(geographic)) return `EPSG:${geographic}`;
  const own = !isProjected && /GEOGCS\[[^|]*\]/.exec(citation)?.[0];
  if (own) return own;
  if (!isProjected && model !== GEOGRAPHIC) return undefined;
  const base = await baseOf(keys);
  if (!base) return unsupported("on an unknown ellipsoid or meridian");
  return `${isProjected ? conversionOf(keys) : `+proj=longlat +angle=${degreesInUnit(keys)}`} ${base}`;
}
