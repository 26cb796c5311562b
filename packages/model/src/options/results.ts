import { InputError } from "@hierx/graph";
import { described } from "../columns/sources.js";
import type { WriteOptions } from "../results/rows.js";
import { checkedPath, withOptions } from "./check.js";

interface Result {
  summary: { warnings: string[] };
  write(path: string, options?: WriteOptions): Promise<void>;
  map?(field?: never): unknown;
}

/** A result whose own calls check what they are given. Their warnings join its summary's. */
export function withCheckedCalls<Checked extends Result>(result: Checked): Checked {
  const { warnings } = result.summary;
  const warn = (...added: string[]): void =>
    void warnings.push(...added.filter((each) => !warnings.includes(each)));
  const write: Result["write"] = (path, given) =>
    withOptions("write", given, { warn }, (options) =>
      result.write(checkedPath(path, "write"), options),
    );
  const { map } = result;
  if (!map || !("fields" in result)) return { ...result, write };
  const checkedMap = (field?: never): unknown => {
    if (field === undefined || Object(field).values instanceof Float64Array) return map(field);
    throw new InputError(`\`map\` takes one of the result's fields, but got ${described(field)}.`);
  };
  return { ...result, write, map: checkedMap };
}
