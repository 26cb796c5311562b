/** What can be told from the text of a coordinate system without interpreting it. */
export interface Description {
  /** For messages. */
  name: string;
  /** As `EPSG:27700`, if the text is a code or carries one. */
  code?: string;
  /** The horizontal system in WKT, PROJJSON or PROJ text, if the text is more than a code. */
  definition?: string | object;
  datum?: string;
}

const CODE = /^(?:.*?\b(EPSG|ESRI)(?::[\d.]*:|\/[\d.]+\/|[: ] ?))?(\d{4,6})$/i;
const ALIASES: Record<string, string> = {
  "EPSG:900913": "EPSG:3857",
  "ESRI:102100": "EPSG:3857",
  "ESRI:102113": "EPSG:3857",
};

export const datumKey = (name: string): string => name.toLowerCase().replace(/^d_|[^a-z\d+]/g, "");

/** Whether a stated system says only that the coordinates are on some plane. */
export const isLocal = (crs: string): boolean =>
  /^\s*(LOCAL_CS|ENGCRS|ENGINEERINGCRS)\b|"EngineeringCRS"/i.test(crs);

function codeOf(authority: string | undefined, number: string): string {
  // Esri's own numbers are often quoted bare or as EPSG's, which end at 32767.
  const code = `${Number(number) > 32767 && number !== "900913" ? "ESRI" : "EPSG"}:${number}`;
  return /^(EPSG|ESRI)?$/i.test(authority ?? "")
    ? (ALIASES[code] ?? code)
    : `${authority}:${number}`;
}

/** The first horizontal system within a compound one. */
function horizontalWkt(wkt: string): string {
  if (!/^(COMPD_CS|COMPOUNDCRS)/.test(wkt) && !/\],\s*VERTCS\[/.test(wkt)) return wkt;
  const start = Math.max(0, wkt.search(/\b(PROJ|GEOG|GEOD)CR?S\[/));
  for (let at = wkt.indexOf("[", start), depth = 0; at < wkt.length; at++) {
    if (wkt[at] === "[") depth++;
    else if (wkt[at] === "]" && --depth === 0) return wkt.slice(start, at + 1);
  }
  return wkt;
}

function describeJson(text: string): Description {
  const parsed = JSON.parse(text);
  const json = parsed.type === "CompoundCRS" ? parsed.components[0] : parsed;
  const base = json.base_crs ?? json;
  return {
    name: String(json.name),
    code: json.id && describe(`${json.id.authority}:${json.id.code}`).code,
    definition: json,
    datum: (base.datum ?? base.datum_ensemble)?.name,
  };
}

export function describe(crs: string): Description {
  const text = crs.trim();
  if (text.startsWith("{")) return describeJson(text);
  if (text.includes("[")) {
    const definition = horizontalWkt(text);
    const id = /(?:AUTHORITY|ID)\["(\w+)",\s*"?(\d+)"?[^[\]]*\]\s*\]$/.exec(definition);
    return {
      name: /"([^"]*)"/.exec(definition)?.[1] ?? text,
      code: id ? codeOf(id[1], id[2]) : undefined,
      definition,
      datum: /\b(?:DATUM|ENSEMBLE)\["([^"]*)"/.exec(definition)?.[1],
    };
  }
  if (/CRS:?84h?$|^WGS ?84$/i.test(text)) return { name: text, code: "EPSG:4326" };
  if (text.includes("+proj=")) return { name: text, definition: text };
  const code = CODE.exec(text.replace(/\+\d+$/, ""));
  return { name: text, code: code ? codeOf(code[1], code[2]) : undefined };
}
