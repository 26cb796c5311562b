// Who may use a link, as GMNS and HERE state it.
import { counted, listed } from "@hierx/geodata/internal/base";
import { isBlank, isEmptyColumn } from "./cells.js";
import type { Links } from "./links.js";
import { columnFinder, nameOf } from "./names.js";

const MODES: Record<string, { uses: RegExp; flag: string } | undefined> = {
  drive: { uses: /\b(all|auto|car|sov|drive)\b/, flag: "ar_auto" },
  walk: { uses: /\b(all|walk|ped|pedestrian)\b/, flag: "ar_pedest" },
  bike: { uses: /\b(all|bike|bicycle)\b/, flag: "ar_bike" },
};

export const splitUses = (text: string): string[] =>
  text
    .toLowerCase()
    .split(/[,;|]/)
    .map((use) => use.replace(/["'[\]]/g, "").trim());

export interface Uses {
  /** Undefined where the row does not say. */
  allows(row: number): boolean | undefined;
  /** Warns of the rows that bar the mode, with their values, and returns their number. */
  report(): number;
}

export function readUses({ table, useGroups }: Links, mode: string): Uses | undefined {
  const rule = Object.hasOwn(MODES, mode) ? MODES[mode] : undefined;
  if (!rule) return undefined;
  const find = columnFinder(table);
  const list = find("allowed_uses", "allowed_us");
  const column = list >= 0 ? list : find(rule.flag);
  if (column < 0 || isEmptyColumn(table, column)) return undefined;
  const known = new Map<string, boolean | undefined>();
  const judge = (text: string): boolean | undefined => {
    if (isBlank(text) && text !== "none") return undefined;
    if (list < 0) return !/^(n|no|f|false|0)$/i.test(text);
    // A group may hold groups. A Set's iterator also visits what is added on the way.
    const uses = new Set(splitUses(text));
    for (const use of uses) for (const member of useGroups?.get(use) ?? []) uses.add(member);
    return rule.uses.test([...uses].join());
  };
  function allows(row: number): boolean | undefined {
    const text = table.text(column, row);
    if (!known.has(text)) known.set(text, judge(text));
    return known.get(text);
  }
  function report(): number {
    let count = 0;
    for (let row = 0; row < table.rowCount; row++) if (allows(row) === false) count++;
    // A use that is not known bars the mode too, so the values are named.
    const values = listed(
      [...known.keys()].filter((text) => known.get(text) === false),
      5,
    );
    const why = `closed to the ${mode} profile, where ${nameOf(table, column)} is ${values}`;
    if (count > 0)
      table.warnings.push(`${table.source}: left out ${counted(count, "link")} ${why}.`);
    return count;
  }
  return { allows, report };
}
