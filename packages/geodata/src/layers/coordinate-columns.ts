import { InputError } from "@hierx/graph";
import { listed, quoted } from "../base/phrases.js";
import type { Coordinates } from "../geometry/geometries.js";
import { LAT, LON, nameKey, X, Y } from "../tables/names.js";
import type { Table } from "../tables/table.js";

export interface CoordinateColumns {
  kind: Coordinates["kind"];
  columns: [number, number];
}

/** Parts of names, which count wherever they stand: `stop_lon`, `INTPTLAT`, `Easting (m)`. */
const WORDS: [Coordinates["kind"], string, string][] = [
  ["lonlat", "longitude", "latitude"],
  ["lonlat", "longitud", "latitud"],
  ["lonlat", "long", "lat"],
  ["lonlat", "lon", "lat"],
  ["lonlat", "lng", "lat"],
  ["lonlat", "längengrad", "breitengrad"],
  ["lonlat", "laengengrad", "breitengrad"],
  ["lonlat", "lengtegraad", "breedtegraad"],
  ["lonlat", "经度", "纬度"],
  ["lonlat", "経度", "緯度"],
  ["plane", "easting", "northing"],
  ["plane", "rechtswert", "hochwert"],
  ["plane", "ostwert", "nordwert"],
];
/** A bare x needs one of these beside it, since pandas calls the columns of a merge `pop_x, pop_y`. */
const BESIDE_X =
  /^(mp(\d+k?m)?|[ck]oord\w*|centroid|cent(er|re)|pos(ition)?|point|utm\w*|wgs84|etrs\w*|laea|bng)$/;

/** The name of the y that goes with this x, if it is one. */
function partners(key: string): { kind: Coordinates["kind"]; key: string }[] {
  const found = WORDS.filter(([, x]) => key.includes(x)).map(([kind, x, y]) => ({
    kind,
    key: key.replace(x, y),
  }));
  if (key.startsWith("x") && BESIDE_X.test(key.slice(1))) {
    found.push({ kind: "plane", key: `y${key.slice(1)}` });
  }
  if (key.endsWith("x") && BESIDE_X.test(key.slice(0, -1))) {
    found.push({ kind: "plane", key: `${key.slice(0, -1)}y` });
  }
  return found;
}

/** Every pair of number columns whose names differ only as longitude does from latitude. */
export function likelyPairs(table: Table): CoordinateColumns[] {
  const keys = table.names.map(nameKey);
  return keys.flatMap((key, x): CoordinateColumns[] => {
    const partner = partners(key).find((each) => keys.includes(each.key));
    if (!partner) return [];
    const columns: [number, number] = [x, keys.indexOf(partner.key)];
    return columns.some(table.isNumeric) ? [{ kind: partner.kind, columns }] : [];
  });
}

/** By their usual names. Degrees where a table has both kinds, unless `prefer` says otherwise. */
export function coordinateColumns(
  table: Table,
  prefer: Coordinates["kind"] = "lonlat",
): CoordinateColumns | undefined {
  const pairs: CoordinateColumns[] = [
    { kind: "lonlat", columns: [table.find(...LON), table.find(...LAT)] },
    { kind: "plane", columns: [table.find(...X), table.find(...Y)] },
  ];
  const whole = pairs.filter(({ columns }) => Math.min(...columns) >= 0);
  if (whole.length > 0) return whole.find(({ kind }) => kind === prefer) ?? whole[0];
  const half = Math.max(...pairs[0].columns);
  if (half < 0) return undefined;
  const lacking = pairs[0].columns[0] < 0 ? "longitude" : "latitude";
  throw new InputError(
    `${table.source} has the column ${quoted(table.names[half])} but no ${lacking}; add it, or name the two lon and lat.`,
  );
}

/** The columns that the user named, or none if the table has neither: they may be another file's. */
export function namedColumns(
  table: Table,
  names: readonly string[],
): CoordinateColumns | undefined {
  if (
    !Array.isArray(names) ||
    names.length !== 2 ||
    names.some((name) => typeof name !== "string")
  ) {
    throw new InputError(
      "`coordinateColumns` takes two names: of x or longitude, then of y or latitude.",
    );
  }
  if (table.find(...names) < 0) return undefined;
  const columns: [number, number] = [table.require(names[0]), table.require(names[1])];
  const isPair = (x: number, y: number): CoordinateColumns | undefined => {
    const [first, second] = [nameKey(table.names[x]), nameKey(table.names[y])];
    const [partner] = partners(first).filter(({ key }) => key === second);
    return partner && { kind: partner.kind, columns };
  };
  if (columns[0] === columns[1] || isPair(columns[1], columns[0])) {
    throw new InputError(
      `\`coordinateColumns\` has ${listed(names)}; name x or longitude first, and y or latitude second.`,
    );
  }
  return isPair(...columns) ?? { kind: "plane", columns };
}
