import { writeResult } from "@hierx/geodata";
import { counted, listed } from "@hierx/geodata/internal/base";
import type { RunOptions } from "@hierx/graph";
import { FATES, type Fate } from "../census/sites.js";
import type { Unplaced } from "./options.js";
import type { Placement } from "./placement.js";

export const reasonFor = (fate: Fate, { reach }: Placement): string =>
  fate === "tooFar" ? `over ${reach} from the network` : FATES[fate];

/** How the areas were shared out, in one sentence; nothing for a file of points. */
export function describeAreas(name: string, { fates }: Placement): string[] {
  const parts = (["buildings", "streets", "centre"] as const)
    .map((fate) => [fate, fates.reduce((count, each) => count + Number(each === fate), 0)] as const)
    .filter(([, count]) => count > 0)
    .map(([fate, count]) => `${counted(count, "area")} ${FATES[fate]}`);
  return parts.length > 0 ? [`${name}: ${parts.join("; ")}.`] : [];
}

export function formatAmount(amount: number): string {
  const rounded = amount >= 100 ? Math.round(amount) : Number(amount.toPrecision(3));
  return String(rounded).replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
}

/** The reasons, each with its count of rows, their total `amounts` if given, and examples. */
export function describeReasons({ ids, reasons }: Unplaced, amounts?: Float64Array): string {
  const groups = new Map<string, { ids: string[]; amount: number }>();
  reasons.forEach((reason, i) => {
    if (amounts && amounts[i] === 0) return;
    const group = groups.get(reason) ?? { ids: [], amount: 0 };
    groups.set(reason, group);
    group.ids.push(ids[i]);
    group.amount += amounts?.[i] ?? 1;
  });
  const parts = [...groups]
    .sort((a, b) => b[1].amount - a[1].amount)
    .map(([reason, group]) => {
      const rows = `${counted(group.ids.length, "row")} ${reason} (${listed(group.ids, 2)})`;
      return amounts ? `${formatAmount(group.amount)} in ${rows}` : rows;
    });
  if (groups.has(FATES.partlyCovered) && amounts) {
    parts.push(
      'if the rest of those areas is empty, as at a coast, `partial: "all"` places them whole',
    );
  }
  return parts.join("; ");
}

/** Lists what was not placed: `id`, `reason`, and what is missing of each column. */
export function writeUnplaced(
  path: string,
  unplaced: Unplaced,
  options: RunOptions = {},
): Promise<void> {
  const { ids, reasons, columns } = unplaced;
  return writeResult(
    path,
    { ids, columns: [{ name: "reason", values: reasons }, ...columns] },
    options,
  );
}
