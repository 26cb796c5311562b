// The boundary of every public call. A value of the wrong kind is refused. An unknown option is named
// in a warning and no more, since programs that pass one have always run.
import { InputError } from "@hierx/graph";
import { described } from "../columns/sources.js";
import type { Tally } from "../tally.js";
import { adviceFor } from "./advice.js";
import { isRecord, type Kind, kindFor, path, type Table } from "./kinds.js";
import { type Call, TABLES } from "./tables.js";

type Warn = (warning: string) => void;

function warnOfUnknown(
  given: Record<string, unknown>,
  table: Table,
  owner: string,
  warn: Warn,
): void {
  for (const [name, value] of Object.entries(given)) {
    if (Object.hasOwn(table, name) || value === undefined || value === null) continue;
    warn(`\`${owner}\` has no option \`${name}\`, so it was ignored; ${adviceFor(name, table)}.`);
  }
}

function checkedValue(value: unknown, declared: Kind, name: string, warn: Warn): unknown {
  if (!declared.accepts(value)) {
    throw new InputError(`\`${name}\` must be ${declared.expected}, but is ${described(value)}.`);
  }
  const { item, convert, table, isOpen, namesIn } = kindFor(declared, value);
  if (item) {
    return Array.from(value as ArrayLike<unknown>, (each, index) =>
      // What lacks a column altogether is told which there are, further on.
      each === undefined && name === "columns"
        ? each
        : checkedValue(each, item, `${name}[${index}]`, warn),
    );
  }
  if (table && isRecord(value)) {
    return checkedRecord(value, table, {
      owner: name,
      prefix: `${name}.`,
      warn,
      isOpen: isOpen?.(value),
    });
  }
  const names = isRecord(value) && namesIn?.(value);
  if (names) warnOfUnknown(value, names, name, warn);
  return convert ? convert(value) : value;
}

/** A copy without the options that are `null`, which mean as much as none. */
function checkedRecord(
  given: Record<string, unknown>,
  table: Table,
  { owner, prefix, warn, isOpen }: { owner: string; prefix: string; warn: Warn; isOpen?: boolean },
): Record<string, unknown> {
  if (!isOpen) warnOfUnknown(given, table, owner, warn);
  const others = isOpen
    ? Object.entries(given).filter(([name]) => !Object.hasOwn(table, name))
    : [];
  const checked = Object.fromEntries(others);
  for (const [name, kind] of Object.entries(table)) {
    const value = given[name];
    if (value !== undefined && value !== null)
      checked[name] = checkedValue(value, kind, prefix + name, warn);
  }
  return checked;
}

export function checkedOptions<Options>(
  call: Call,
  given: Options | undefined,
  warn: Warn,
): Options {
  const options = given ?? {};
  if (!isRecord(options)) {
    throw new InputError(
      `The options of \`${call}\` must be an object, but are ${described(given)}.`,
    );
  }
  // A reader of the caller's own is handed all options, and may have some of its own.
  const isOpen = call === "openModel" && isRecord(options.reader);
  return checkedRecord(options, TABLES[call], { owner: call, prefix: "", warn, isOpen }) as Options;
}

/**
 * Runs a call on its checked options. A call that is refused has no summary, and an ignored option
 * may well be the cause, so the error then names it too.
 */
export async function withOptions<Options, Result>(
  call: Call,
  given: Options | undefined,
  tally: Pick<Tally, "warn">,
  use: (options: Options) => Promise<Result>,
): Promise<Result> {
  const ignored: string[] = [];
  try {
    const options = checkedOptions(call, given, (warning) => ignored.push(warning));
    tally.warn(...ignored);
    return await use(options);
  } catch (error) {
    if (ignored.length === 0 || !(error instanceof InputError)) throw error;
    throw new InputError([error.message, ...ignored].join(" "), { cause: error });
  }
}

export function checkedPath(given: unknown, call: Call): string {
  if (path.accepts(given) && given !== "") return path.convert?.(given) as string;
  throw new InputError(`\`${call}\` needs the path of a file, but got ${described(given)}.`);
}
