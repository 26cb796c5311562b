import { type Graph, sharedCopy } from "@hierx/graph";
import { GreedySelection } from "./select.js";

export interface LevelRule {
  /** The radius of level 0, where every zone represents itself. */
  baseRadius: number;
  growth: number;
  /** From level 2 on, a level with fewer representatives is not made. */
  minRepresentatives: number;
  /** Every other radius is skipped once this share of the zones is left: each costs a whole search. */
  hurryBelow: number;
}

export interface Level {
  radius: number;
  representatives: Uint32Array;
  /** Each representative's group in the next level. Empty in the last. */
  group: Uint32Array;
}

function countDistinct(labels: Int32Array, nodes: Uint32Array): number {
  const seen = new Uint8Array(labels.length);
  let count = 0;
  for (let i = 0; i < nodes.length; i++) {
    count += 1 - seen[labels[nodes[i]]];
    seen[labels[nodes[i]]] = 1;
  }
  return count;
}

/** Selects among the last level's representatives at a growing radius until none can merge. */
export function selectLevels(
  graph: Graph,
  options: LevelRule & {
    zones: Uint32Array;
    component: Int32Array;
    onFraction(fraction: number): void;
  },
): { levels: Level[]; nodesExplored: number } {
  const { zones, baseRadius, growth, minRepresentatives } = options;
  const selection = new GreedySelection(graph);
  const fewest = countDistinct(options.component, zones);
  const levels: Level[] = [
    { radius: baseRadius, representatives: zones, group: new Uint32Array() },
  ];
  let steps = 0;
  for (
    let last = levels[0];
    last.representatives.length > fewest;
    last = levels[levels.length - 1]
  ) {
    if (last.representatives.length < options.hurryBelow * zones.length) steps++;
    const radius = baseRadius * growth ** ++steps;
    const { promoted, group } = selection.select(last.representatives, radius);
    if (levels.length >= 2 && promoted.length < minRepresentatives) break;
    last.group = sharedCopy(Uint32Array, group);
    const representatives = sharedCopy(Uint32Array, promoted);
    levels.push({ radius, representatives, group: new Uint32Array() });
    options.onFraction(1 - Math.log(promoted.length - fewest + 1) / Math.log(zones.length + 1));
  }
  return { levels, nodesExplored: selection.explored };
}
