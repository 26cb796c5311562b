// The kinds of value that options take. Ranges and choices are checked where a value is used.
import { fileURLToPath } from "node:url";

export interface Kind {
  /** Ends the sentence "It must be". */
  expected: string;
  accepts(value: unknown): boolean;
  /** The value as the rest of the package takes it. */
  convert?(value: unknown): unknown;
  /** Of an object of further options. */
  table?: Table;
  /** Whether such an object may have other fields as well. */
  isOpen?(value: Record<string, unknown>): boolean;
  /** For an object that is passed on as it is: the names that it may have, if they are known. */
  namesIn?(value: Record<string, unknown>): Table | undefined;
  /** Of a list. */
  item?: Kind;
}

export type Table = Readonly<Record<string, Kind>>;

/** Has every option of an interface and no other. */
export type TableOf<Options> = { readonly [Name in keyof Required<Options>]: Kind };

export const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !isList(value);

const ofType = (type: string, expected: string): Kind => ({
  expected,
  accepts: (value) => typeof value === type,
});

export const text = ofType("string", "text");
export const number = ofType("number", "a number");
export const flag = ofType("boolean", "true or false");
export const callback = ofType("function", "a function");
export const record = (expected: string): Kind => ({ expected, accepts: isRecord });

function canBeQuoted(value: unknown): boolean {
  try {
    "".concat(value as string, typeof value === "object" ? JSON.stringify(value) : "");
    return true;
  } catch {
    return false;
  }
}

/** An object whose fields another package checks, and quotes in its messages. */
export function plainData(expected: string): Kind {
  const accepts = (value: unknown): boolean =>
    isRecord(value) &&
    Object.values(value).every(
      (field) => canBeQuoted(field) || (Array.isArray(field) && field.every(accepts)),
    );
  return { expected, accepts };
}

export const path: Kind = {
  expected: "a path",
  accepts: (value) =>
    typeof value === "string"
      ? !value.includes("\0")
      : value instanceof URL && value.protocol === "file:" && !value.host,
  convert: (value) => (value instanceof URL ? fileURLToPath(value) : value),
};

/** Booleans count as 0 and 1, and nothing at all as an empty cell. */
const isAmount = (value: unknown): boolean =>
  typeof value === "number" ||
  typeof value === "boolean" ||
  value === null ||
  value === undefined ||
  (typeof value === "string" && !Number.isNaN(Number(value)));

export const numbers: Kind = {
  expected: "a list of numbers",
  accepts(value) {
    if (ArrayBuffer.isView(value)) return isList(value) && isAmount(value[0]);
    const isArrayLike = isRecord(value) && Number.isSafeInteger(value.length);
    return (isList(value) || isArrayLike) && Array.prototype.every.call(value, isAmount);
  },
};

export function withMethods(expected: string, ...names: string[]): Kind {
  const accepts = (value: unknown): boolean =>
    names.every((name) => typeof Object(value)[name] === "function");
  return { expected, accepts };
}

export function listOf(item: Kind, expected: string): Kind {
  return { expected, accepts: isList, item };
}

/** The first of several kinds that accepts a value. */
export interface Either extends Kind {
  choices: readonly Kind[];
}

export function either(expected: string, ...choices: Kind[]): Either {
  return { expected, choices, accepts: (value) => choices.some((kind) => kind.accepts(value)) };
}

export function kindFor(kind: Kind | Either, value: unknown): Kind {
  const chosen = "choices" in kind && kind.choices.find((each) => each.accepts(value));
  return chosen ? kindFor(chosen, value) : kind;
}
