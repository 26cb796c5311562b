import { existsSync } from "node:fs";
import { InputError } from "@hierx/graph";
import { listed, quoted } from "../base/phrases.js";
import { nameKey } from "./names.js";

/** Splits `file#name`, unless a file has that whole name. */
export function splitChoice(path: string): { file: string; wanted?: string } {
  const hash = /\.\w+#/g;
  for (let match = hash.exec(path); match && !existsSync(path); match = hash.exec(path)) {
    const file = path.slice(0, hash.lastIndex - 1);
    if (existsSync(file)) return { file, wanted: path.slice(hash.lastIndex) };
  }
  return { file: path };
}

/** The layer or sheet that was asked for by `file#name`, or the only one. */
export function choose(source: string, names: readonly string[], wanted?: string): number {
  if (names.length === 0) {
    throw new InputError(
      `${source} holds no table or vector layer; check that it is the right file.`,
    );
  }
  if (wanted === undefined && names.length === 1) return 0;
  const exact = wanted === undefined ? -1 : names.indexOf(wanted);
  const index = exact >= 0 ? exact : names.map(nameKey).indexOf(nameKey(wanted ?? "\0"));
  if (index >= 0) return index;
  const lacks = wanted === undefined ? "" : ` no ${quoted(wanted)}, only`;
  throw new InputError(
    `${source} holds${lacks} ${listed(names)}; choose one, as in ${quoted(`${source}#${names[0]}`, 400)}.`,
  );
}
