// Matching the codes of a table to those of its areas.
import { plainId } from "@hierx/geodata/internal";

/** The summary level that the US Census puts before a GEOID: `1400000US`, `860Z200US`, `14000US`. */
const LEVEL = /^\d{3}[\dA-Z]{2}(\d\d)?US(?=\w)/;
/** The digits of a US block's code that name its block group, tract and county. */
const BLOCK_PREFIXES = [12, 11, 5];
const BLOCK_DIGITS = 15;

/** A code less its summary level, and less what a spreadsheet does to it, such as to `01001`. */
export const looseCode = (text: string): string =>
  plainId(text)
    .toUpperCase()
    .replace(LEVEL, "")
    .replace(/^0+(?=\d+$)/, "");

/** The features of each row: several where an area is stored in parts, none without a match. */
export type Matches = (number[] | undefined)[];

function groups(codes: string[]): Map<string, number[]> {
  const features = new Map<string, number[]>();
  codes.forEach((code, feature) => {
    if (code !== "" && !features.get(code)?.push(feature)) features.set(code, [feature]);
  });
  return features;
}

const levelOf = (code: string): string => LEVEL.exec(code)?.[0] ?? "";

export function matchCodes(wanted: string[], codes: string[]): Matches {
  const exact = groups(codes);
  const taken = new Set(wanted);
  const loose = groups(codes.map((code) => (taken.has(code) ? "" : looseCode(code))));
  const matches = wanted.map((code) => {
    const found = exact.get(code) ?? (loose.size > 0 ? loose.get(looseCode(code)) : undefined);
    const [own, other] = found ? [levelOf(code), levelOf(codes[found[0]])] : [];
    return own && other && own.slice(0, 3) !== other.slice(0, 3) ? undefined : found;
  });
  // A county and a ZIP code area can have the same digits, so only the level that fits best counts.
  const counts = new Map<string, number>();
  for (const [row, found] of matches.entries()) {
    if (found) counts.set(levelOf(wanted[row]), (counts.get(levelOf(wanted[row])) ?? 0) + 1);
  }
  const most = Math.max(...counts.values());
  return matches.map((found, row) =>
    found && (exact.has(wanted[row]) || counts.get(levelOf(wanted[row])) === most)
      ? found
      : undefined,
  );
}

/** For US blocks, as LODES has them, the larger areas that they lie in; none if that finds nothing. */
export function matchBlocks(wanted: string[], codes: string[]): Matches | undefined {
  const blocks = wanted.map((code) => looseCode(code).padStart(BLOCK_DIGITS, "0"));
  if (!blocks.every((code) => /^(?!00)\d{15}$/.test(code))) return undefined;
  const areas = groups(codes.map(looseCode));
  return BLOCK_PREFIXES.map((digits) =>
    blocks.map((code) => areas.get(looseCode(code.slice(0, digits)))),
  ).find((matches) => matches.some(Boolean));
}
