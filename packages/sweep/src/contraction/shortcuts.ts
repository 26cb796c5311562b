import { NodeHeap } from "@hierx/graph/internal";
import type { Links } from "./links.js";

/** Finds the shortcuts that removing a node calls for: the paths through it that have no detour. */
export class ShortcutFinder {
  /** After `find`: from, to and cost of each shortcut. */
  readonly found: number[] = [];
  /** Nodes reached by all witness searches so far. */
  explored = 0;
  private readonly costs: Float64Array;
  /** For a neighbour that still needs a witness: the cost of reaching it through the node. */
  private readonly toBeat: Float64Array;
  private readonly reached: Int32Array;
  private reachedCount = 0;
  private readonly heap = new NodeHeap();

  constructor(private readonly links: Links) {
    this.costs = new Float64Array(links.first.length).fill(Infinity);
    this.toBeat = new Float64Array(links.first.length).fill(-1);
    this.reached = new Int32Array(links.first.length);
  }

  /** Returns how many. A lower `settleLimit` is quicker and may give needless shortcuts. */
  find(node: number, settleLimit: number): number {
    const { neighbour, costIn, costOut, first, degree, directed } = this.links;
    const { toBeat, found } = this;
    const start = first[node];
    const end = start + degree[node];
    let count = 0;
    for (let entry = start; entry < end; entry++) {
      const firstExit = directed ? start : entry + 1;
      let targets = 0;
      let bound = 0;
      for (let exit = firstExit; exit < end; exit++) {
        const through = costIn[entry] + costOut[exit];
        if (exit === entry || through === Infinity) continue;
        toBeat[neighbour[exit]] = through;
        if (through > bound) bound = through;
        targets++;
      }
      if (targets === 0) continue;
      if (settleLimit > 0) this.seekWitnesses(neighbour[entry], node, bound, targets, settleLimit);
      for (let exit = firstExit; exit < end; exit++) {
        const target = neighbour[exit];
        if (toBeat[target] < 0) continue;
        found[3 * count] = neighbour[entry];
        found[3 * count + 1] = target;
        found[3 * count++ + 2] = toBeat[target];
        toBeat[target] = -1;
      }
    }
    return count;
  }

  private seekWitnesses(
    source: number,
    avoided: number,
    bound: number,
    targets: number,
    settleLimit: number,
  ): void {
    const { neighbour, costOut, first, degree } = this.links;
    const { costs, toBeat, reached, heap } = this;
    for (let i = 0; i < this.reachedCount; i++) costs[reached[i]] = Infinity;
    let reachedCount = 2;
    reached[0] = source;
    reached[1] = avoided;
    costs[source] = costs[avoided] = 0;
    heap.size = 0;
    heap.push(source, 0);
    for (let left = targets, budget = 4 * settleLimit; heap.size > 0 && left > 0 && budget > 0; ) {
      const base = heap.minKey;
      const node = heap.pop();
      if (base > costs[node]) continue;
      // A hub's whole list is not read for one witness.
      const end = first[node] + Math.min(degree[node], 4 * settleLimit);
      budget -= 4;
      for (let link = first[node]; link < end; link++) {
        const other = neighbour[link];
        const through = base + costOut[link];
        if (through > bound || through >= costs[other]) continue;
        if (costs[other] === Infinity) reached[reachedCount++] = other;
        costs[other] = through;
        heap.push(other, through);
        if (through <= toBeat[other]) {
          toBeat[other] = -1;
          left--;
        }
      }
    }
    this.reachedCount = reachedCount;
    this.explored += reachedCount - 1;
  }
}
