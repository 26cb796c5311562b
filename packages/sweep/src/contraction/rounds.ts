import type { Links } from "./links.js";
import type { ShortcutFinder } from "./shortcuts.js";

/** Busier nodes stay in the core: removing one costs the square of its degree. */
export const MAX_DEGREE = 24;
/** The limit until the graph has shrunk to this share. One that never does is dense, and best left so. */
const EARLY_MAX_DEGREE = 12;
export const EARLY_SHARE = 2 / 3;
/** Bounds the depth of the hierarchy, and so of the recursion in searches. */
const MAX_ROUNDS = 400;
/** Spreads removals evenly, which keeps the hierarchy shallow. */
const DEPTH_WEIGHT = 0.25;
const SETTLES_TO_SCORE = 5;
const SETTLES_TO_CONTRACT = 40;

/** Breaks ties without lining up along chains, as node numbers would. */
const jitter = (node: number): number => (Math.imul(node, 0x9e3779b1) >>> 12) / 2 ** 24;

/** Takes a node out, and adds the shortcuts that keep the costs between the others. */
export function bypass(links: Links, finder: ShortcutFinder, node: number): void {
  const degree = links.degree[node];
  const count = finder.find(node, degree > 2 ? Math.min(SETTLES_TO_CONTRACT, degree ** 2) : 0);
  const { found } = finder;
  links.detach(node);
  for (let i = 0; i < 3 * count; i += 3) links.addArc(found[i], found[i + 1], found[i + 2]);
}

export interface Goal {
  /** 1 at the nodes that must stay. */
  frozen: Uint8Array;
  /** The longest chain of removed nodes below each node. It is kept up to date. */
  depth: Uint16Array;
  /** Stop once no more than this many are left. */
  leave: number;
  /** Whether earlier work has shown that the graph shrinks. */
  isSparse: boolean;
}

/**
 * Removes nodes in rounds. Each round takes those that score lower than all their neighbours, so no
 * two are adjacent, and visits them in node order, which keeps memory access local.
 */
export class Remover {
  /** The nodes that are left, in rising order, then the removed ones, the last removed first. */
  readonly order: Uint32Array;
  leftCount: number;
  private readonly score: Float32Array;
  private readonly stale: Uint8Array;
  private maxDegree: number;

  constructor(
    private readonly links: Links,
    private readonly finder: ShortcutFinder,
    private readonly goal: Goal,
  ) {
    const nodeCount = links.first.length;
    this.order = new Uint32Array(nodeCount);
    for (let node = 0; node < nodeCount; node++) this.order[node] = node;
    this.leftCount = nodeCount;
    this.score = new Float32Array(nodeCount);
    this.stale = new Uint8Array(nodeCount).fill(1);
    this.maxDegree = goal.isSparse ? MAX_DEGREE : EARLY_MAX_DEGREE;
  }

  run(): void {
    const removed = new Uint32Array(this.order.length);
    for (let round = 0; round < MAX_ROUNDS && this.leftCount > this.goal.leave; round++) {
      if (this.maxDegree < MAX_DEGREE && this.leftCount < this.order.length * EARLY_SHARE) {
        this.maxDegree = MAX_DEGREE;
        this.stale.fill(1);
      }
      this.rescore();
      if (!this.removeLowest(removed)) break;
    }
    this.order.set(removed.subarray(this.leftCount), this.leftCount);
  }

  private rescore(): void {
    const { order, stale, score, finder } = this;
    const { degree, directed } = this.links;
    const { frozen, depth } = this.goal;
    for (let i = 0; i < this.leftCount; i++) {
      const node = order[i];
      if (!stale[node]) continue;
      stale[node] = 0;
      const count = degree[node];
      const lateness = DEPTH_WEIGHT * depth[node] + jitter(node);
      if (count > this.maxDegree || frozen[node]) score[node] = Infinity;
      else if (count <= 2) score[node] = count - 8 + lateness;
      else {
        const shortcuts =
          count === 3 ? 3 : finder.find(node, SETTLES_TO_SCORE) / (directed ? 2 : 1);
        score[node] = (2 * shortcuts) / count + lateness;
      }
    }
  }

  private isLowest(node: number): boolean {
    const { score } = this;
    const { first, degree, neighbour } = this.links;
    if (this.stale[node] || score[node] === Infinity) return false;
    for (let link = first[node], end = link + degree[node]; link < end; link++) {
      if (score[neighbour[link]] < score[node]) return false;
    }
    return true;
  }

  private removeLowest(removed: Uint32Array): boolean {
    const { order, links, stale, leftCount } = this;
    const { depth } = this.goal;
    let kept = 0;
    for (let i = 0, place = leftCount; i < leftCount; i++) {
      const node = order[i];
      if (!this.isLowest(node)) {
        order[kept++] = node;
        continue;
      }
      bypass(links, this.finder, node);
      removed[--place] = node;
      for (let link = links.first[node], end = link + links.degree[node]; link < end; link++) {
        const other = links.neighbour[link];
        stale[other] = 1;
        if (depth[other] <= depth[node]) depth[other] = depth[node] + 1;
      }
    }
    this.leftCount = kept;
    return kept < leftCount;
  }
}
