import type { Table } from "@hierx/geodata";
import { nameKey, plainId } from "@hierx/geodata/internal";
import { counted, listed, quoted } from "@hierx/geodata/internal/base";
import { InputError } from "@hierx/graph";

export interface Join {
  /** The table's key column. */
  column: number;
  /** The features of each row: several where an area is stored in parts, none without a match. */
  features: (number[] | undefined)[];
  warnings: string[];
}

/** A code less what a spreadsheet does to it, such as dropping the zero of `01001`. */
const looseCode = (text: string): string =>
  plainId(text)
    .toUpperCase()
    .replace(/^0+(?=\d+$)/, "");

function groups(codes: string[]): Map<string, number[]> {
  const features = new Map<string, number[]>();
  codes.forEach((code, feature) => {
    if (code !== "" && !features.get(code)?.push(feature)) features.set(code, [feature]);
  });
  return features;
}

function matchCodes(wanted: string[], codes: string[]): Join["features"] {
  const exact = groups(codes);
  const taken = new Set(wanted);
  const loose = groups(codes.map((code) => (taken.has(code) ? "" : looseCode(code))));
  return wanted.map(
    (code) => exact.get(code) ?? (loose.size > 0 ? loose.get(looseCode(code)) : undefined),
  );
}

const MOST_COLUMNS = 24;

/** The pair of columns that share the most codes. Numbers match by chance, so need one name. */
function guessKey(
  table: Table,
  areas: Table,
  known: [number, number],
): [number, number] | undefined {
  const candidates = (of: Table, column: number): number[] =>
    column >= 0 ? [column] : [...of.names.keys()].slice(0, MOST_COLUMNS);
  const codesOf = areas.names.map(() => undefined as Set<string> | undefined);
  let best: { pair: [number, number]; shared: number } | undefined;
  for (const left of candidates(table, known[0])) {
    const partners = candidates(areas, known[1]).filter(
      (right) =>
        known[0] >= 0 ||
        known[1] >= 0 ||
        !table.isNumeric(left) ||
        nameKey(table.names[left]) === nameKey(areas.names[right]),
    );
    if (partners.length === 0) continue;
    const wanted = new Set(table.texts(left).map(looseCode));
    wanted.delete("");
    for (const right of partners) {
      codesOf[right] ??= new Set(areas.texts(right).map(looseCode));
      const shared = [...codesOf[right]].filter((code) => wanted.has(code)).length;
      // Codes go before names that match as often.
      const wins =
        shared === best?.shared ? /code/i.test(table.names[left]) : shared > (best?.shared ?? 0);
      if (wins) best = { pair: [left, right], shared };
    }
  }
  return best?.pair;
}

/** The columns that `key` names in the table and in the areas; -1 where it names none. */
function namedKey(table: Table, areas: Table, key?: string): [number, number] {
  if (key === undefined) return [-1, -1];
  const both: [number, number] = [table.find(key), areas.find(key)];
  if (both[0] >= 0 || both[1] >= 0) return both;
  const at = key.lastIndexOf("=");
  if (at < 0) return [table.require(key), -1];
  return [table.require(key.slice(0, at).trim()), areas.require(key.slice(at + 1).trim())];
}

/** Joins each row of a census table to its area. */
export function joinAreas(table: Table, areas: Table, key?: string): Join {
  const named = namedKey(table, areas, key);
  const guessed = named.includes(-1);
  const pair = guessed ? guessKey(table, areas, named) : named;
  if (!pair) {
    throw new InputError(
      `No column of ${table.source} (${listed(table.names, 6)}) shares codes with one of ${areas.source} (${listed(areas.names, 6)}); check that both are the same areas, and name the columns with --key TABLE=AREAS.`,
    );
  }
  const [column, areaColumn] = pair;
  const [wanted, codes] = [table.texts(column), areas.texts(areaColumn)];
  const features = matchCodes(wanted, codes);
  const rowOf = new Int32Array(areas.rowCount).fill(-1);
  features.forEach((parts, row) => {
    if (parts && rowOf[parts[0]] >= 0) {
      throw new InputError(
        `${table.where(row)}: the area ${quoted(wanted[row])} is also in ${table.where(rowOf[parts[0]])}, and would count twice; keep one row for each area.`,
      );
    }
    for (const feature of parts ?? []) rowOf[feature] = row;
  });
  const names = `${quoted(table.names[column])} of ${table.source}`;
  const areaNames = `${quoted(areas.names[areaColumn])} of ${areas.source}`;
  const spare = codes.filter((_, feature) => rowOf[feature] < 0);
  if (spare.length === codes.length) {
    throw new InputError(
      `No code in ${names} (${listed(wanted, 2)}) matches one in ${areaNames} (${listed(codes, 2)}); check the key, and that both are the same areas from the same year.`,
    );
  }
  const warnings = guessed ? [`Joined ${names} to ${areaNames}.`] : [];
  if (spare.length > 0) {
    warnings.push(
      `${table.source} has no row for ${counted(spare.length, "area")} of ${areas.source}: ${listed(spare, 3)}.`,
    );
  }
  return { column, features, warnings };
}
