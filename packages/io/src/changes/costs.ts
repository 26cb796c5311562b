import type { Network } from "../network/network.js";
import { EdgeLines } from "../snap/edge-lines.js";
import { located, surfaceOf } from "../snap/surface.js";
import { type AddChange, type Change, refusal } from "./change.js";
import { NewEdges } from "./extend.js";
import { type LinkChange, LinkFinder } from "./links.js";
import { type NodeNumbers, nodeNumber } from "./nodes.js";

/** One direction of an edge. */
interface Arc {
  edge: number;
  /** From the edge's `to` back to its `from`. */
  back: boolean;
  /** Against the direction that the change calls forward. */
  against: boolean;
}

const secondsAt = (kilometresAnHour: number, metres: number): number =>
  kilometresAnHour > 0 ? (3.6 * metres) / kilometresAnHour : Infinity;

const directionOf = (change: LinkChange | AddChange) =>
  change.direction ?? (change.from === undefined ? "both" : "forward");

/** The two costs of an added link of this length. */
export function addedCosts(network: Network, change: AddChange, length: number) {
  const cost = change.cost ?? secondsAt(change.speed ?? 0, length);
  const direction = network.directed ? directionOf(change) : "both";
  return {
    forward: direction === "backward" ? Infinity : cost,
    backward: direction === "forward" ? Infinity : cost,
  };
}

function missingLink(change: LinkChange, otherWay: boolean): Error {
  const { from, to, way, edge } = change;
  const link =
    from !== undefined
      ? `a link from "${from}" to "${to}"`
      : way !== undefined
        ? `OSM way ${way}`
        : edge !== undefined
          ? `edge ${edge}`
          : "a link";
  const problem = otherWay
    ? `which runs only the other way; turn the change round, or make the link with "add"`
    : way !== undefined
      ? "which is not in the network; check the id, and that the profile travels on it"
      : `which is not in the network; name the two ends of one edge, or make it with "add"`;
  return refusal(change, `names ${link}, ${problem}`);
}

/** Changes to costs, in order, on a network that already holds the links to be added. */
class CostEditor {
  /** By `2 * edge + back`. */
  private readonly edits = new Map<number, number>();

  constructor(private readonly network: Network) {}

  private original(edge: number, back: boolean): number {
    const { cost, reverseCost } = this.network.edges;
    return back ? (reverseCost?.[edge] ?? Infinity) : cost[edge];
  }

  /** The arcs among the first `edgeCount` edges that the change names. */
  private arcsOf(change: LinkChange, finder: LinkFinder, edgeCount: number): Arc[] {
    const links = finder.linksOf(change).filter(({ edge }) => edge < edgeCount);
    const direction = directionOf(change);
    const named = this.network.directed
      ? links
          .flatMap(({ edge, reversed }) =>
            [false, true].map((back) => ({ edge, back, against: back !== reversed })),
          )
          .filter(({ against }) => direction === "both" || against === (direction === "backward"))
      : links.map(({ edge }) => ({ edge, back: false, against: false }));
    const open = named.filter(({ edge, back }) => this.original(edge, back) < Infinity);
    if (open.length > 0) return open;
    // An edge that an earlier scenario closed both ways can be opened again.
    const arcs = named.filter(({ edge, back }) => this.original(edge, !back) === Infinity);
    if (arcs.length === 0) throw missingLink(change, links.length > 0);
    const unsaid = change.direction === undefined && change.from === undefined;
    if (change.action === "set" && this.network.directed && unsaid) {
      throw refusal(change, "opens a closed link, which may have been one-way; give its direction");
    }
    return arcs;
  }

  private lengths(arcs: Arc[]): number[] {
    if (!this.network.coordinates) return arcs.map(() => 1);
    const lines = new EdgeLines(located(this.network, "A change"));
    return arcs.map(({ edge }) => lines.length(edge));
  }

  private newCosts(change: LinkChange, arcs: Arc[]): number[] {
    if (change.action === "close") return arcs.map(() => Infinity);
    const { cost, factor, speed } = change;
    if (factor !== undefined) {
      return arcs.map(({ edge, back }) => {
        const current = this.edits.get(2 * edge + Number(back)) ?? this.original(edge, back);
        return current < Infinity ? current * factor : current;
      });
    }
    if (cost === undefined)
      return this.lengths(arcs).map((length) => secondsAt(speed ?? 0, length));
    if (change.way === undefined && !change.line) return arcs.map(() => cost);
    // The cost is that of the whole stretch, in each direction.
    const lengths = this.lengths(arcs);
    const totals = [false, true].map((side) =>
      lengths.reduce((sum, length, i) => (arcs[i].against === side ? sum + length : sum), 0),
    );
    const whole = Math.max(...totals);
    return lengths.map((length) => (whole > 0 ? cost * (length / whole) : cost / arcs.length));
  }

  apply(change: LinkChange, finder: LinkFinder, edgeCount: number): void {
    const arcs = this.arcsOf(change, finder, edgeCount);
    const costs = this.newCosts(change, arcs);
    for (const [i, { edge, back }] of arcs.entries())
      this.edits.set(2 * edge + Number(back), costs[i]);
  }

  /** Copies an array only if it changes and is still the one that `base` holds. */
  finish(base: Network): Network {
    const edges = { ...this.network.edges };
    for (const [key, cost] of this.edits) {
      const name = key % 2 ? "reverseCost" : "cost";
      let costs = edges[name] ?? new Float64Array(edges.from.length).fill(Infinity);
      if (costs === base.edges[name]) costs = costs.slice();
      costs[Math.floor(key / 2)] = cost;
      edges[name] = costs;
    }
    return { ...this.network, edges };
  }
}

function appendLinks(network: Network, links: AddChange[], numbers: NodeNumbers): Network {
  const added = new NewEdges();
  const { coordinates: at } = network;
  for (const change of links) {
    const [from, to] = [change.from, change.to].map((id) => nodeNumber(numbers, id, change));
    const length = at ? surfaceOf(at).distance(at.x[from], at.y[from], at.x[to], at.y[to]) : 0;
    added.addEdge({ from, to, ...addedCosts(network, change, length) });
  }
  return added.appendTo(network);
}

/** Sets, closes and adds the links between nodes. Each change sees those before it. */
export function changeLinks(
  base: Network,
  changes: readonly Change[],
  numbers: NodeNumbers,
): Network {
  const isAdded = (change: Change): change is AddChange => change.action === "add" && !change.line;
  const isEdit = (change: Change): change is LinkChange =>
    change.action === "set" || change.action === "close";
  const network = appendLinks(base, changes.filter(isAdded), numbers);
  const finder = new LinkFinder(network, changes.filter(isEdit), numbers);
  const editor = new CostEditor(network);
  let edgeCount = base.edges.from.length;
  for (const change of changes) {
    if (isAdded(change)) edgeCount++;
    else if (isEdit(change)) editor.apply(change, finder, edgeCount);
  }
  return editor.finish(base);
}
