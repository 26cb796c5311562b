import type { Network } from "../network/network.js";
import { located } from "../snap/surface.js";
import type { TargetIndex } from "../snap/target-index.js";
import { type CloseChange, refusal, type SetChange } from "./change.js";
import { indexNearby } from "./nearby.js";
import { type NodeNumbers, nodeNumber } from "./nodes.js";
import { type Link, linksAlong, linksAt, traceReach } from "./trace.js";

export type LinkChange = SetChange | CloseChange;

function append<K>(lists: Map<K, number[]>, key: K, edge: number): void {
  const list = lists.get(key);
  if (list) list.push(edge);
  else lists.set(key, [edge]);
}

/** Finds the edges that changes name, with one pass over the network for each way of naming. */
export class LinkFinder {
  private readonly byNode = new Map<number, number[]>();
  private readonly byWay = new Map<number, number[]>();
  private readonly streets?: TargetIndex;

  constructor(
    private readonly network: Network,
    changes: readonly LinkChange[],
    private readonly numbers: NodeNumbers,
  ) {
    if (changes.some(({ from }) => from !== undefined)) this.gatherByNode();
    this.gatherByWay(new Set(changes.flatMap(({ way }) => way ?? [])));
    const drawn = changes.filter(({ at, line }) => at ?? line);
    if (drawn.length === 0) return;
    const placed = located(network, "A change");
    const positions = drawn.flatMap(({ at, line }) => (at ? [at] : (line ?? [])));
    const reach = drawn.reduce((most, change) => Math.max(most, traceReach(placed, change)), 0);
    this.streets = indexNearby(placed, { positions, reach }, () => true);
  }

  private gatherByNode(): void {
    const { from, to } = this.network.edges;
    const isNamed = new Uint8Array(this.network.nodeCount);
    for (const node of this.numbers.values()) isNamed[node] = 1;
    for (let edge = 0; edge < from.length; edge++) {
      if (isNamed[from[edge]] && isNamed[to[edge]]) append(this.byNode, from[edge], edge);
    }
  }

  private gatherByWay(ways: Set<number>): void {
    const { wayIds } = this.network.edges;
    if (!wayIds || ways.size === 0) return;
    const maybe = new Uint8Array(1 << 16);
    for (const way of ways) maybe[way & 0xffff] = 1;
    for (let edge = 0; edge < wayIds.length; edge++) {
      const way = wayIds[edge];
      if (maybe[way & 0xffff] && ways.has(way)) append(this.byWay, way, edge);
    }
  }

  linksOf(change: LinkChange): Link[] {
    const { from, to, wayIds } = this.network.edges;
    if (this.streets && change.at) return linksAt(this.streets, change, change.at);
    if (this.streets && change.line) return linksAlong(this.streets, change, change.line);
    if (change.edge !== undefined) {
      return change.edge < from.length ? [{ edge: change.edge, reversed: false }] : [];
    }
    if (change.way !== undefined) {
      if (!wayIds)
        throw refusal(change, "names an OSM way, but the network has no way ids; give from and to");
      // Way 0 marks the edges that belong to none.
      const edges = change.way === 0 ? [] : (this.byWay.get(change.way) ?? []);
      return edges.map((edge) => ({ edge, reversed: false }));
    }
    const [a, b] = [change.from, change.to].map((id) => nodeNumber(this.numbers, id, change));
    const between = (start: number, end: number, reversed: boolean): Link[] =>
      (this.byNode.get(start) ?? [])
        .filter((edge) => to[edge] === end)
        .map((edge) => ({ edge, reversed }));
    return a === b ? between(a, a, false) : [...between(a, b, false), ...between(b, a, true)];
  }
}
