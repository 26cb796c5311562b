// From a system that a file spells out to PROJ text. The projection library can read WKT and PROJJSON
// itself, but passes over what it does not know, and so put some national grids 20 to 5,800 km off.
import { quoted } from "../base/phrases.js";
import { CrsFault, type Definition, plainName } from "./definition.js";

type Settings = Record<string, string | number | true | undefined>;
type Conversion = Pick<Definition, "parameters" | "axes" | "unit" | "radius">;
type Given = Record<string, number | undefined>;

/** The names that EPSG, GDAL and Esri give each parameter, as `plainName` has them. */
const PARAMETERS: Record<string, RegExp> = {
  lat_0: /^latitudeof(natural|false|projection)?(origin|cent(re|er))$/,
  lon_0: /^(longitudeof(natural|false|projection)?(origin|cent(re|er))|centralmeridian)$/,
  lat_1: /^(latitudeof(1st)?standardparallel|standardparallel1)$/,
  lat_2: /^(latitudeof2ndstandardparallel|standardparallel2)$/,
  k_0: /^(ellipsoid)?scal(e|ing)factor/,
  x_0: /^(falseeasting|eastingat)/,
  y_0: /^(falsenorthing|northingat)/,
  alpha: /^(azimuth|colatitudeofconeaxis)/,
  gamma: /^(anglefromrectified|rectifiedgridangle|xyplanerotation)/,
  h_0: /^(projectionplaneoriginheight|height)$/,
  pseudo: /pseudostandardparallel/,
  x_scale: /^xscale$/,
  y_scale: /^yscale$/,
  sphere: /^auxiliarysphere/,
};

const simple =
  (proj: string) =>
  (given: Given): Settings => ({ ...given, proj });
const byParallel =
  (proj: string) =>
  ({ lat_1, ...given }: Given): Settings => ({ ...given, proj, lat_ts: lat_1 });

const lambert = (given: Given): Settings => {
  const lat_1 = given.lat_1 ?? given.lat_0;
  return { ...given, proj: "lcc", lat_1, lat_2: given.lat_2 ?? lat_1 };
};

/** Switzerland's and Hungary's are the case of a line that runs due east. */
const hotine =
  (fromOrigin: boolean) =>
  ({ lon_0, alpha, gamma = alpha, ...given }: Given): Settings =>
    alpha === 90 && gamma === 90
      ? { ...given, proj: "somerc", lon_0 }
      : { ...given, proj: "omerc", lonc: lon_0, alpha, gamma, no_uoff: fromOrigin || undefined };

/** The latitude that is given is either the pole, or the one where the scale is true. */
function polar({ lat_0 = 90, lat_1 = lat_0, ...given }: Given): Settings {
  return {
    ...given,
    proj: "stere",
    lat_0: lat_1 < 0 ? -90 : 90,
    lat_ts: Math.abs(lat_1) === 90 ? undefined : lat_1,
  };
}

/** Esri gives the axes as scales and a turn: none for south and west, or those that make east and north. */
function krovak({ pseudo, x_scale, y_scale, gamma, ...given }: Given): Settings {
  const axis = x_scale === 1 && y_scale === 1 && !gamma ? "swu" : undefined;
  return { ...given, proj: "krovak", axis };
}

const webMercator = ({ lat_1, sphere, ...given }: Given, { radius }: Conversion): Settings => ({
  ...given,
  proj: sphere ? undefined : "merc",
  lat_ts: lat_1,
  b: radius,
  rf: undefined,
});

const METHODS: [RegExp, (given: Given, definition: Conversion) => Settings][] = [
  [/^(transversemercator(complex|3d)?|gausskruger)$/, simple("tmerc")],
  [/^transversemercatorsouthorient/, (given) => ({ ...given, proj: "tmerc", axis: "wsu" })],
  [/^lambert(conformalconic|conicconformal)([12]sp(michigan)?)?$/, lambert],
  [/^(mercatorauxiliarysphere|popularvisualisationpseudomercator)$/, webMercator],
  [
    /^mercator([12]sp|variant[ab])?$/,
    ({ lat_0, lat_1 = lat_0 || undefined, ...given }) => ({
      ...given,
      proj: "merc",
      lat_ts: lat_1,
    }),
  ],
  [
    /^(hotineobliquemercator(varianta|azimuthnaturalorigin)?|rectifiedskeworthomorphicnaturalorigin)$/,
    hotine(true),
  ],
  [
    /^(hotineobliquemercator(variantb|azimuthcenter)|rectifiedskeworthomorphiccenter)$/,
    hotine(false),
  ],
  [/^(polarstereographic(variant[ab])?|stereographic(north|south)pole)$/, polar],
  [/^(oblique|double)stereographic$/, simple("sterea")],
  [/^stereographic$/, simple("stere")],
  [/^krovak(northorientated)?$/, krovak],
  [/^albers(conic)?(equalarea)?$/, simple("aea")],
  [/^lambertazimuthalequalarea(spherical)?$/, simple("laea")],
  [/^(modified)?azimuthalequidistant$/, simple("aeqd")],
  [/^equidistantconic$/, simple("eqdc")],
  [/^cassini(soldner)?$/, simple("cass")],
  [/^(american)?polyconic$/, simple("poly")],
  [/^newzealandmapgrid$/, simple("nzmg")],
  [/^(colombiaurban|igacplanocartesiano)$/, simple("col_urban")],
  [
    /^((lambert)?cylindricalequalarea|behrmann)$/,
    (given) => byParallel("cea")({ lat_1: 30, ...given }),
  ],
  [/^(equidistantcylindrical(spherical)?|equirectangular|platecarree)$/, byParallel("eqc")],
  [
    /^laborde(obliquemercator)?$/,
    ({ alpha, ...given }) => ({ ...given, proj: "labrd", azi: alpha }),
  ],
  [/^bonne$/, ({ lat_0, lat_1 = lat_0, ...given }) => ({ ...given, proj: "bonne", lat_1 })],
  [/^mollweide$/, simple("moll")],
  [/^sinusoidal$/, simple("sinu")],
  [/^robinson$/, simple("robin")],
  [/^equalearth$/, simple("eqearth")],
  [/^eckertvi$/, simple("eck6")],
];

/** Axes that point south or west. Those of a polar system both point one way, and are x and y. */
function axisOf({ axes }: Conversion): string | undefined {
  const letters = axes
    .slice(0, 2)
    .map((direction) => direction.charAt(0).toLowerCase())
    .join("");
  return /^([ew][ns]|[ns][ew])$/.test(letters) && /[sw]/.test(letters) ? `${letters}u` : undefined;
}

function projectionSettings(method: string, definition: Conversion): Settings {
  const convert = METHODS.find(([names]) => names.test(plainName(method)))?.[1];
  if (!convert) throw new CrsFault(`its projection ${quoted(method)} is not supported`);
  const given: Given = {};
  for (const [name, value] of definition.parameters) {
    const role = Object.keys(PARAMETERS).find((each) => PARAMETERS[each].test(plainName(name)));
    if (!role) throw new CrsFault(`its parameter ${quoted(name)} is not supported`);
    given[role] = value;
  }
  const settings = convert(given, definition);
  return { ...settings, axis: axisOf(definition) ?? settings.axis, to_meter: definition.unit };
}

function words(settings: Settings): string {
  const given = Object.entries(settings).filter(([, value]) => value !== undefined);
  if (given.some(([, value]) => Number.isNaN(value)))
    throw new CrsFault("a number or a unit in it cannot be read");
  return given
    .map(([name, value]) => (value === true ? `+${name}` : `+${name}=${value}`))
    .join(" ");
}

/** The projection alone, without its ellipsoid. */
export const conversionText = (method: string, conversion: Conversion): string =>
  words(projectionSettings(method, conversion));

export function projText(definition: Definition): string {
  const { radius, inverseFlattening, meridian, method, unit } = definition;
  const figure = inverseFlattening
    ? { a: radius, rf: inverseFlattening }
    : { a: radius, b: radius };
  const own =
    method === undefined
      ? { proj: "longlat", angle: unit }
      : projectionSettings(method, definition);
  return words({ ...figure, pm: meridian || undefined, ...own });
}
