import type { Table } from "@hierx/geodata";
import { isRounded, nameKey } from "@hierx/geodata/internal";
import { counted, listed, quoted } from "@hierx/geodata/internal/base";
import { InputError } from "@hierx/graph";
import { looseCode, type Matches, matchBlocks, matchCodes } from "./codes.js";

export interface Join {
  /** The table's key column. */
  column: number;
  features: Matches;
  /** For a table that is mostly about other areas, as a national one is: 1 for each such row. */
  elsewhere?: Uint8Array;
  warnings: string[];
}

type Pair = [table: number, areas: number];

const MOST_COLUMNS = 24;
/** Names under which a number is the code of an area, whatever the other file calls it. */
const CODE_NAME = /geo\.?id|geocode|fips$|^tabblk|^(ags|ars)\d*$/;

const isCodeName = (table: Table, column: number): boolean =>
  CODE_NAME.test(nameKey(table.names[column]));

/** The pair of columns that share the most codes. Numbers match by chance, so need like names. */
function guessKey(table: Table, areas: Table, known: Pair): Pair | undefined {
  const candidates = (of: Table, column: number): number[] =>
    column >= 0
      ? [column]
      : [...of.names.keys()].filter((at) => at < MOST_COLUMNS || isCodeName(of, at));
  const codesOf = areas.names.map(() => undefined as Set<string> | undefined);
  let best: { pair: Pair; shared: number } | undefined;
  let named: Pair | undefined;
  for (const left of candidates(table, known[0])) {
    const areCodes = (right: number): boolean =>
      isCodeName(table, left) && isCodeName(areas, right);
    const partners = candidates(areas, known[1]).filter(
      (right) =>
        known[0] >= 0 ||
        known[1] >= 0 ||
        areCodes(right) ||
        !table.isNumeric(left) ||
        nameKey(table.names[left]) === nameKey(areas.names[right]),
    );
    if (partners.length === 0) continue;
    const wanted = new Set(table.texts(left).map(looseCode));
    wanted.delete("");
    for (const right of partners) {
      if (areCodes(right)) named ??= [left, right];
      codesOf[right] ??= new Set(areas.texts(right).map(looseCode));
      const shared = [...codesOf[right]].filter((code) => wanted.has(code)).length;
      // Codes go before names that match as often.
      const wins =
        shared === best?.shared
          ? /code/i.test(table.names[left]) || areCodes(right)
          : shared > (best?.shared ?? 0);
      if (wins) best = { pair: [left, right], shared };
    }
  }
  return best?.pair ?? named;
}

/** The columns that `key` names in the table and in the areas; -1 where it names none. */
function namedKey(table: Table, areas: Table, key?: string): Pair {
  if (key === undefined) return [-1, -1];
  const both: Pair = [table.find(key), areas.find(key)];
  if (both[0] >= 0 || both[1] >= 0) return both;
  const at = key.lastIndexOf("=");
  if (at < 0) return [table.require(key), -1];
  return [table.require(key.slice(0, at).trim()), areas.require(key.slice(at + 1).trim())];
}

function refuseRepeats(table: Table, wanted: string[], features: Matches): void {
  const rowOf = new Map<number, number>();
  for (const [row, parts] of features.entries()) {
    if (!parts) continue;
    const earlier = rowOf.get(parts[0]);
    if (earlier !== undefined) {
      throw new InputError(
        `${table.where(row)}: the area ${quoted(wanted[row])} is also in ${table.where(earlier)}, and would count twice; keep one row for each area.`,
      );
    }
    rowOf.set(parts[0], row);
  }
}

/** Joins each row of a census table to its area. */
export function joinAreas(table: Table, areas: Table, key?: string): Join {
  const named = namedKey(table, areas, key);
  // LODES also comes as trips from block to block, whose rows add up at either end.
  const hasTrips = table.find("w_geocode") >= 0 && table.find("h_geocode") >= 0;
  if (hasTrips && named[0] < 0) {
    throw new InputError(
      `${table.source} has both homes and workplaces; choose with \`key: "w_geocode"\` or \`key: "h_geocode"\`.`,
    );
  }
  const guessed = named.includes(-1);
  const pair = guessed ? guessKey(table, areas, named) : named;
  if (!pair) {
    throw new InputError(
      `No column of ${table.source} (${listed(table.names, 6)}) shares codes with one of ${areas.source} (${listed(areas.names, 6)}); check that both are the same areas, and name the columns with \`key: "TABLE=AREAS"\`.`,
    );
  }
  const [column, areaColumn] = pair;
  const [wanted, codes] = [table.texts(column), areas.texts(areaColumn)];
  const names = `${quoted(table.names[column])} of ${table.source}`;
  const areaNames = `${quoted(areas.names[areaColumn])} of ${areas.source}`;
  const rounded = wanted.findIndex(isRounded);
  if (rounded >= 0) {
    throw new InputError(
      `${table.where(rounded)}: ${quoted(wanted[rounded])} is a code that a spreadsheet has rounded; export the table again with ${quoted(table.names[column])} as text.`,
    );
  }
  const direct = matchCodes(wanted, codes);
  const features = direct.some(Boolean) ? direct : matchBlocks(wanted, codes);
  if (!features) {
    throw new InputError(
      `No code in ${names} (${listed(wanted, 2)}) matches one in ${areaNames} (${listed(codes, 2)}); check the key, and that both are the same areas from the same year.`,
    );
  }
  if (features === direct && !hasTrips) refuseRepeats(table, wanted, features);

  const warnings = guessed ? [`Joined ${names} to ${areaNames}.`] : [];
  if (features !== direct)
    warnings.push(`The blocks in ${names} were added up by the areas that they lie in.`);
  const hasRow = new Uint8Array(areas.rowCount);
  for (const parts of features) for (const feature of parts ?? []) hasRow[feature] = 1;
  const spare = codes.filter((_, feature) => !hasRow[feature]);
  if (spare.length > 0) {
    warnings.push(
      `${table.source} has no row for ${counted(spare.length, "area")} of ${areas.source}: ${listed(spare, 3)}.`,
    );
  }
  // Where most areas lack a row too, the codes are rather those of another year. But LODES has no
  // row for a block without jobs, and most blocks have none.
  const isSparse = /^[wh]geocode$/.test(nameKey(table.names[column]));
  const isWider =
    2 * features.filter(Boolean).length < features.length &&
    (isSparse || 2 * spare.length < codes.length);
  const elsewhere = isWider ? Uint8Array.from(features, (parts) => (parts ? 0 : 1)) : undefined;
  return { column, features, elsewhere, warnings };
}
