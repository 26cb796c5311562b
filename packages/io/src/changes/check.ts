import { InputError } from "@hierx/graph";
import type { Network } from "../network/network.js";
import { type Change, type LinkChoice, refusal } from "./change.js";

const LINKS = ["from", "way", "edge", "at", "line"];

/** For each action, the groups of fields from which it needs exactly one, and its other fields. */
const SHAPES: Record<Change["action"], { oneOf: string[][]; others: string[] }> = {
  set: { oneOf: [LINKS, ["cost", "factor", "speed"]], others: ["to", "direction"] },
  close: { oneOf: [LINKS], others: ["to", "direction"] },
  add: {
    oneOf: [
      ["from", "line"],
      ["cost", "speed"],
    ],
    others: ["to", "direction"],
  },
  node: { oneOf: [["id"]], others: ["at"] },
  activity: {
    oneOf: [
      ["node", "at"],
      ["value", "add", "factor"],
    ],
    others: ["column"],
  },
};

type Rule = [test: (value: unknown) => boolean, expected: string];

const isText = (value: unknown): boolean => typeof value === "string" && value !== "";
const isPosition = (value: unknown): boolean =>
  Array.isArray(value) && value.length >= 2 && value.every(Number.isFinite);

const ID: Rule = [(value) => isText(value) || Number.isFinite(value), "a node's id"];
const AMOUNT: Rule = [
  (value) => Number.isFinite(value) && Number(value) >= 0,
  "a number, 0 or more",
];
const RULES: Record<string, Rule> = {
  from: ID,
  to: ID,
  id: ID,
  node: ID,
  cost: AMOUNT,
  factor: AMOUNT,
  speed: AMOUNT,
  value: AMOUNT,
  maxSnap: AMOUNT,
  add: [Number.isFinite, "a number"],
  way: [Number.isSafeInteger, "the number of an OSM way"],
  edge: [(value) => Number.isInteger(value) && Number(value) >= 0, "the number of an edge"],
  column: [isText, "a column's name"],
  at: [isPosition, "a pair of coordinates"],
  line: [
    (value) => Array.isArray(value) && value.length >= 2 && value.every(isPosition),
    "two or more pairs of coordinates",
  ],
  direction: [
    (value) => value === "forward" || value === "backward" || value === "both",
    "forward, backward or both",
  ],
};

const shown = (value: unknown): string =>
  (typeof value === "object" || typeof value === "string"
    ? JSON.stringify(value)
    : String(value)
  ).slice(0, 60);

const listed = (fields: string[], joint: string): string =>
  fields.map((field) => (field === "from" ? "from and to" : field)).join(joint);

function checkShape(change: Change): void {
  const { action } = change;
  if (!Object.hasOwn(SHAPES, action)) {
    const actions = Object.keys(SHAPES).join(", ");
    throw refusal(change, `has the action ${shown(action)}; use one of ${actions}`);
  }
  const { oneOf, others } = SHAPES[action];
  const fields = Object.entries(change).filter(([, value]) => value !== undefined);
  const has = (field: string): boolean => fields.some(([name]) => name === field);
  for (const [name, value] of fields) {
    if (name === "action" || name === "source") continue;
    if (![...oneOf.flat(), ...others, "maxSnap"].includes(name)) {
      throw refusal(change, `gives ${shown(name)}, which "${action}" does not take; leave it out`);
    }
    const [test, expected] = RULES[name];
    if (!test(value)) throw refusal(change, `has ${shown(value)} for ${name}; give ${expected}`);
  }
  if (has("from") !== has("to")) throw refusal(change, "has only one of from and to; give both");
  for (const group of oneOf) {
    const given = group.filter(has);
    if (given.length === 0) throw refusal(change, `needs ${listed(group, ", or ")} to "${action}"`);
    if (given.length > 1) throw refusal(change, `gives ${listed(given, " as well as ")}; keep one`);
  }
}

function checkFit(change: Change, { coordinates, costUnit, directed }: Network): void {
  const { line, at } = change as LinkChoice;
  const places = line ?? (at && [at]);
  const bySpeed = "speed" in change && change.speed !== undefined;
  if (!coordinates && (places || bySpeed)) {
    throw refusal(change, "needs coordinates, which the network lacks; give node ids and a cost");
  }
  const stray = places?.find(([x, y]) => Math.abs(x) > 180 || Math.abs(y) > 90);
  if (stray && coordinates?.kind === "lonlat") {
    throw refusal(change, `lies at ${stray}; give longitude and then latitude, in degrees`);
  }
  if (bySpeed && costUnit !== "seconds") {
    throw refusal(change, "gives a speed, but costs are not known to be seconds; give a cost");
  }
  if (change.action === "add" && change.speed === 0) {
    throw refusal(change, "adds a link with speed 0; give a speed above 0");
  }
  if (!directed && "direction" in change && (change.direction ?? "both") !== "both") {
    throw refusal(change, "is one-way, but the network is undirected; read it as directed");
  }
}

/** The changes, each with a source. They may come straight from JSON, so nothing is assumed. */
export function checkChanges(network: Network, changes: readonly Change[]): Change[] {
  if (!Array.isArray(changes)) throw new InputError("The changes must be a list.");
  return changes.map((given, index) => {
    const change = { ...given, source: given?.source ?? `Change ${index + 1}` };
    checkShape(change);
    checkFit(change, network);
    return change;
  });
}
