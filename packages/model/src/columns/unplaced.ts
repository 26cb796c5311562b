import type { Unplaced } from "@hierx/io";

/** The rows of several files as one list. A row has 0 in the columns of the other files. */
export function joinUnplaced(first: Unplaced, second: Unplaced): Unplaced {
  const count = first.ids.length + second.ids.length;
  const columns = new Map<string, Float64Array>();
  for (const [part, offset] of [
    [first, 0],
    [second, first.ids.length],
  ] as const) {
    for (const { name, values } of part.columns) {
      const joined = columns.get(name) ?? new Float64Array(count);
      joined.set(values, offset);
      columns.set(name, joined);
    }
  }
  return {
    ids: first.ids.concat(second.ids),
    reasons: first.reasons.concat(second.reasons),
    columns: Array.from(columns, ([name, values]) => ({ name, values })),
  };
}
