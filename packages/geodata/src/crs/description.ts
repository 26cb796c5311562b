import { codeOf, type Description, plainName } from "./definition.js";
import { describeJson } from "./projjson.js";
import { describeWkt } from "./wkt.js";

const CODE = /^(?:.*?\b(EPSG|ESRI)(?::[\d.]*:|\/[\d.]+\/|\.xml#|[: ] ?))?(\d{4,6})$/i;
/** `+init=epsg:4326`, and the Python dictionary that stood for it. */
const INIT = /\binit["']?\s*[=:]\s*["']?(epsg|esri):(\d+)/i;
/** The datums that PROJ text knows by a word, as EPSG numbers their geographic systems. */
const DATUM_WORDS: Record<string, number | undefined> = {
  wgs84: 4326,
  nad83: 4269,
  nad27: 4267,
  ggrs87: 4121,
  potsdam: 4314,
  carthage: 4223,
  hermannskogel: 4312,
  ire65: 4299,
  nzgd49: 4272,
  osgb36: 4277,
};

export const datumKey = (name: string): string =>
  plainName(name.replace(/^D_|[ _]ensemble$/i, "").replaceAll("+", "plus"));

/** Whether a stated system says only that the coordinates are on some plane. */
export const isLocal = (crs: string): boolean =>
  /^\s*(LOCAL_CS|ENGCRS|ENGINEERINGCRS)\b|"EngineeringCRS"/i.test(crs);

/** PROJ text, with two words of our own: `+base=` a geographic code, and `+datum_key=` a number or name. */
function describeProjText(text: string): Description {
  const word = (name: string): string | undefined =>
    new RegExp(`\\+${name}=(\\S+)`).exec(text)?.[1];
  const init = INIT.exec(text);
  const base = word("base") ?? DATUM_WORDS[word("datum")?.toLowerCase() ?? ""];
  return {
    name: text,
    code: init ? codeOf(init[1], init[2]) : undefined,
    definition: text.includes("+") ? text : undefined,
    baseCode: base === undefined ? undefined : `EPSG:${base}`,
    datum: word("datum_key"),
    shift: word("towgs84")?.split(",").map(Number),
  };
}

/** Reads any notation, without loading the list of systems. */
export function describe(crs: string): Description {
  const text = crs.trim();
  if (/^\w+\s*[[(]\s*("|\w+\[)/.test(text)) return describeWkt(text);
  const isProjText = (INIT.test(text) || text.includes("+proj=")) && !text.includes('"type"');
  if (isProjText) return describeProjText(text);
  if (text.startsWith("{")) return describeJson(JSON.parse(text));
  if (/CRS:?84h?$|^WGS ?84$/i.test(text)) return { name: text, code: "EPSG:4326" };
  const code = CODE.exec(text.replace(/\+(EPSG:)?\d+$/i, ""));
  return { name: text, code: code ? codeOf(code[1], code[2]) : undefined };
}
