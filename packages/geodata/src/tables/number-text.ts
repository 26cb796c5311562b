import type { Cell } from "./cells.js";

export type Mark = "." | ",";

/** A number's value under each decimal mark; NaN where it cannot be read with that one. */
export type Readings = Record<Mark, number>;

const FORMS = {
  ".": /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:([, '’])\d{3})(?:\1\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i,
  ",": /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:([. '’])\d{3})(?:\1\d{3})*)(?:,\d+)?|,\d+)(?:e[+-]?\d+)?$/i,
};
const LONGEST_NUMBER = 400;

/** Full-width digits, odd spaces and the three other ways to write a minus, made plain. */
function plainSigns(text: string): string {
  // Not NFKC on all of it, which would read 10² as 102.
  return text
    .replace(/[\uff0b-\uff19\u00a0\u2009\u202f]/g, (character) => character.normalize("NFKC"))
    .replace(/[−–]/g, "-")
    .replace(/^\((\d.*)\)$/, "-$1")
    .replace(/^(\d.*)-$/, "-$1");
}

export function readings(text: string): Readings {
  const plain = text.length > LONGEST_NUMBER ? "" : plainSigns(text);
  return {
    ".": FORMS["."].test(plain) ? Number(plain.replace(/[, '’]/g, "")) : Number.NaN,
    ",": FORMS[","].test(plain)
      ? Number(plain.replace(/[. '’]/g, "").replace(",", "."))
      : Number.NaN,
  };
}

/** The decimal mark that a number proves, if it can be read in just one way. */
export function provenMark(read: Readings): Mark | undefined {
  if (Number.isNaN(read["."]) === Number.isNaN(read[","])) return undefined;
  return Number.isNaN(read[","]) ? "." : ",";
}

export function isNumber(cell: Cell): boolean {
  if (typeof cell === "number" || /^-?\d+(\.\d+)?$/.test(cell)) return true;
  if (!/[\d\uff10-\uff19]/.test(cell)) return false;
  const read = readings(cell);
  return !Number.isNaN(read["."]) || !Number.isNaN(read[","]);
}

export const isMissing = (cell: Cell): boolean =>
  cell === "" || /^(na|n\/a|#n\/a|null|none|\\N)$/i.test(String(cell));

/** How statistical tables write "nothing here". */
export const isDash = (cell: Cell): boolean => cell === "-" || cell === "–" || cell === "—";
