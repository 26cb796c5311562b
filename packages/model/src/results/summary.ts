import type { FieldError } from "@hierx/eval";
import type { Network } from "@hierx/io";
import type { Convergence } from "@hierx/operator";
import type { Accuracy, Evaluation, Method } from "../settings.js";
import type { Stage, Tally } from "../tally.js";

/** What `--json` prints. Entries by name are per field, or for `activity` per column. */
export interface Summary {
  nodes: number;
  /** Open links; on a directed network each direction counts. */
  edges: number;
  directed: boolean;
  /** Which columns of the network's file gave its costs, directions and nodes. */
  reading?: Network["reading"];
  method?: Method;
  accuracy?: Accuracy;
  /** How the sums were got. */
  evaluation?: Evaluation;
  /** The stored costs that were used. */
  entries?: number;
  /** The costs that the sweeps, the build or the update worked out. */
  nodesExplored?: number;
  /** Above 1 if the work was done again, more finely, to meet its accuracy. */
  effort?: number;
  seconds: Partial<Record<Stage, number>>;
  formula?: Record<string, string>;
  error?: Record<string, FieldError>;
  activity?: Record<string, { input: number; assigned: number }>;
  convergence?: Record<string, Convergence>;
  inequality?: Record<string, Inequality>;
  warnings: string[];
}

/** Null, with a warning, where an index is not defined. */
export interface Inequality {
  gini: number | null;
  palma?: number | null;
}

function countEdges({ directed, edges: { cost, reverseCost } }: Network): number {
  let count = 0;
  for (const costs of directed && reverseCost ? [cost, reverseCost] : [cost]) {
    for (let edge = 0; edge < costs.length; edge++) if (costs[edge] < Infinity) count++;
  }
  return count;
}

export function networkSummary(network: Network, { seconds, warnings }: Tally): Summary {
  const { nodeCount: nodes, directed, reading } = network;
  return { nodes, edges: countEdges(network), directed, reading, seconds, warnings };
}

/** What the items have of something, by their names; undefined when none has it. */
export function byName<Item extends { name: string }, Value>(
  items: readonly (Item | undefined)[],
  pick: (item: Item) => Value | undefined,
): Record<string, Value> | undefined {
  const entries = items.flatMap((item) => {
    const value = item && pick(item);
    return item && value !== undefined ? [[item.name, value] as const] : [];
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

export function activityTotals(
  columns: readonly ({ name: string; input: number; assigned: number } | undefined)[],
): Summary["activity"] {
  return byName(columns, ({ input, assigned }) => ({ input, assigned }));
}
