// What statistical agencies write in place of a number.
import type { Cell } from "./cells.js";
import { nameKey } from "./names.js";

/** Eurostat's `:`, the `.` and `/` of Destatis, the `..` and `[c]` of ONS, the US `(X)` and stars. */
const WITHHELD = /^(:( [a-z]+)?|\.{1,3}|…|\/|\*{1,5}|\(X\)|\[[a-z]\])$/i;
/** The US Census API's codes for the same, from -222222222 to -999999999. */
const JAM_VALUES = [2, 3, 5, 6, 8, 9].map((digit) => -111_111_111 * digit);
const BOUND = /^(\d{1,3}(?:,\d{3})+|\d+(?:\.\d+)?)([+-])$/;

export const isWithheld = (cell: Cell = ""): boolean =>
  typeof cell === "string" && WITHHELD.test(cell);

/** `250,000+` and `2,500-`: a median in the open class at the top or the bottom of a scale. */
export function boundOf(cell: Cell = ""): { value: number; isTop: boolean } | undefined {
  const match = typeof cell === "string" && BOUND.exec(cell);
  return match
    ? { value: Number(match[1].replaceAll(",", "")), isTop: match[2] === "+" }
    : undefined;
}

/** The marks of one table. Those that could be a slip or a real value need their agency's columns. */
export interface Marks {
  /** Whether a cell, which was read as `value`, says that its number is not published. */
  hides(cell: Cell, value: number): boolean;
  /** Whether `2,500-` is a bound, and not an accountant's minus. */
  hasBounds: boolean;
}

const US_NAME = /^(geoid|geo\.id2?|gisjoin|[a-z]{1,4}\d{2,5}[a-z]{0,3}(c\d\d)?\d{3,4}p?[em])$/;

export function marksOf(names: readonly string[]): Marks {
  const has = (pattern: RegExp): boolean => names.some((name) => pattern.test(nameKey(name)));
  const isUs = has(US_NAME) || has(/!!/);
  const codes = [
    ...JAM_VALUES,
    // The German census grid: uninhabited or secret, and secret.
    ...(has(/^gitterid/) ? [-1, -9] : []),
    // Eurostat's grid: confidential, and not available. Statistics Finland's: confidential.
    ...(has(/^grdid$/) ? [-8888, -9999, -1] : []),
  ];
  return {
    hides: (cell, value) =>
      isWithheld(cell) || codes.includes(value) || (isUs && (cell === "N" || cell === "X")),
    hasBounds: isUs,
  };
}

/** The row of descriptions under the codes of a US Census or NHGIS download, or of HXL tags. */
export function isLabelRow(cells: readonly string[]): boolean {
  const filled = cells.filter(Boolean);
  const label = /!!|^(Geography|Geographic Area Name|GIS Join Match Code)$|^Estimate; /;
  return (
    filled.some((cell) => label.test(cell)) ||
    (filled.length > 1 && filled.every((cell) => /^#[a-z]\w*( *\+\w+)*$/.test(cell)))
  );
}
