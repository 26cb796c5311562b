import { InvalidArgumentError } from "commander";

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

function numberWhere(test: (value: number) => boolean, expected: string) {
  return (text: string): number => {
    const value = DECIMAL.test(text.trim()) ? Number(text) : Number.NaN;
    if (!Number.isFinite(value) || !test(value))
      throw new InvalidArgumentError(`Give ${expected}.`);
    return value;
  };
}

export const positiveNumber = numberWhere((value) => value > 0, "a number above 0");

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER) {
  const range = most === Number.MAX_SAFE_INTEGER ? `from ${least}` : `from ${least} to ${most}`;
  const fits = (value: number): boolean =>
    Number.isInteger(value) && value >= least && value <= most;
  return numberWhere(fits, `a whole number ${range}`);
}

/** `8GB`, `512MB` or `1.5GiB`. A plain number is refused: bytes and gigabytes are both plausible. */
export function byteSize(text: string): number {
  const match = /^(\d+\.?\d*|\.\d+)\s*(?:([kmgt])(i?)b?|b)$/i.exec(text.trim());
  if (!match || Number(match[1]) === 0) {
    throw new InvalidArgumentError("Give a size with its unit, such as 8GB or 500MB.");
  }
  const power = match[2] ? "kmgt".indexOf(match[2].toLowerCase()) + 1 : 0;
  return Math.round(Number(match[1]) * (match[3] ? 1024 : 1000) ** power);
}

/** For an option that may be given several times. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}
