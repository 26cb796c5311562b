// A spreadsheet runs a CSV cell that starts with = + - or @. An apostrophe before it keeps it text.
// Apostrophes already there get one more, so that reading undoes exactly what writing did.
const FORMULA = /^'*[=+\-@\t\r]/;
const SIGNED_NUMBER = /^[+-]\d+(\.\d+)?$/;

export const guardFormula = (text: string): string =>
  FORMULA.test(text) && !SIGNED_NUMBER.test(text) ? `'${text}` : text;

export const unguardFormula = (text: string): string =>
  text[0] === "'" && FORMULA.test(text) ? text.slice(1) : text;
