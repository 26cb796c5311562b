import { waitShares } from "../network/waits.js";
import type { Tags } from "../osm/objects.js";
import type { Note, WayRule } from "../osm/profiles/profile.js";
import { isCrossing } from "../osm/profiles/rules.js";
import { isOpen } from "../osm/rule-list.js";
import { AGAINST, ALONG, BOTH, IN_TURN, SHUT } from "./direction-column.js";
import { type Lengths, noLength } from "./lengths.js";
import type { Costs, LinkOptions, Links } from "./links.js";
import type { RowTags } from "./tags.js";
import { readUses } from "./uses.js";

const ONE_WAY_TAG: Record<number, string | undefined> = {
  [ALONG]: "yes",
  [AGAINST]: "-1",
  [BOTH]: "no",
  [IN_TURN]: "reversible",
};
const unheard: Note = () => {};

interface Rows {
  links: Links;
  tags: RowTags;
  metres: Lengths;
  flows?: Uint8Array;
  isWanted(row: number): boolean;
}

/** A crossing pays one wait, however many lines it is drawn in. */
function addWaits({ from, to, nodeCount }: Links, costs: Costs, waits: Map<number, number>): void {
  const isLanding = new Uint8Array(nodeCount);
  for (let row = 0; row < from.length; row++) {
    if (waits.has(row) || Math.min(costs.forward[row], costs.backward[row]) === Infinity) continue;
    isLanding[from[row]] = isLanding[to[row]] = 1;
  }
  const ends = [...waits.keys()].map((row) => [from[row], to[row]]);
  const shares = waitShares(ends, (node) => isLanding[node] === 1);
  for (const [at, [row, wait]] of [...waits].entries()) {
    costs.forward[row] += wait * shares[at];
    costs.backward[row] += wait * shares[at];
  }
}

/**
 * Seconds by the profile, with each row as an OSM way. A row that was merged from several ways
 * takes the mean of their times, and so is closed if any of them is.
 */
export function profileCosts(
  rows: Rows,
  { profile, tally }: LinkOptions,
): Costs & { noSnap: Uint8Array } {
  const { links, tags, metres, flows, isWanted } = rows;
  const { rowCount } = links.table;
  const [forward, backward] = [0, 0].map(() => new Float64Array(rowCount).fill(Infinity));
  const noSnap = new Uint8Array(rowCount);
  const waits = new Map<number, number>();
  const uses = {
    foot: readUses(links, "walk"),
    bicycle: readUses(links, "bike"),
    motorcar: readUses(links, "drive"),
  };

  let row = 0;
  let own: Tags;
  /** What the row's other columns say, as tags. */
  function stated(key: string): string | undefined {
    if (key === "oneway") return flows && ONE_WAY_TAG[flows[row]];
    if (key === "vehicle") return flows?.[row] === SHUT ? "no" : undefined;
    if (key !== "foot" && key !== "bicycle" && key !== "motorcar") return undefined;
    const allowed = uses[key]?.allows(row);
    return allowed === undefined ? undefined : allowed ? "yes" : "no";
  }
  const merged: Tags = { get: (key) => stated(key) ?? own.get(key) };
  const seconds = (rule: WayRule, kmh: number, wait: number): number =>
    kmh > 0 ? (rule.duration ?? (3.6 * metres.values[row]) / kmh) + wait : Infinity;

  const sum = { forward: 0, backward: 0, count: 0 };
  function addVariant(variantTags: Tags, variant: number): void {
    own = variantTags;
    const rule = profile.way(merged, variant === 0 ? tally.add : unheard);
    sum.count++;
    if (!isOpen(rule, profile.name, row + 1)) {
      sum.forward = sum.backward = Infinity;
      return;
    }
    if (Number.isNaN(metres.values[row])) throw noLength(links, row);
    if (rule.wait && isCrossing(merged)) waits.set(row, rule.wait);
    const wait = waits.has(row) ? 0 : (rule.wait ?? 0);
    sum.forward += seconds(rule, rule.forward, wait);
    sum.backward += seconds(rule, rule.backward, wait);
    if (rule.noSnap) noSnap[row] = 1;
  }
  for (; row < rowCount; row++) {
    if (!isWanted(row)) continue;
    if (tags.isCutShort(row)) tally.add("links whose packed tags are cut short, and may lack some");
    sum.forward = sum.backward = sum.count = 0;
    tags.forEachVariant(row, addVariant);
    forward[row] = sum.forward / sum.count;
    backward[row] = sum.backward / sum.count;
  }
  if (waits.size > 0) addWaits(links, { forward, backward }, waits);
  return { forward, backward, noSnap };
}
