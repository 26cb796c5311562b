// A quick way to the nodes that closures cut off. Where it cannot tell, components.ts finds them.
import type { Graph } from "@hierx/graph";
import type { ArcChange } from "@hierx/graph/internal";

/** Past this many nodes, a walk costs more than finding all components. */
const LONG_WALK = 100_000;
/** Tried first, since the walk from the far side of a pocket is in vain however long it is. */
const SHORT_WALK = 1000;

/** Breadth-first walks that stay within the component where they start. */
class Walker {
  private readonly seen: Uint8Array;

  constructor(
    private readonly graph: Graph,
    private readonly component: Int32Array,
  ) {
    this.seen = new Uint8Array(graph.nodeCount);
  }

  /** True if `to` is reached, false if the walk is given up, or else all the nodes in reach. */
  walk(from: number, to: number, limit = LONG_WALK): boolean | number[] {
    const { seen, component } = this;
    const { firstArc, head } = this.graph;
    const reached = [from];
    seen[from] = 1;
    let done = 0;
    for (; done < Math.min(reached.length, limit) && !seen[to]; done++) {
      for (let arc = firstArc[reached[done]]; arc < firstArc[reached[done] + 1]; arc++) {
        if (seen[head[arc]] || component[head[arc]] !== component[from]) continue;
        seen[head[arc]] = 1;
        reached.push(head[arc]);
      }
    }
    const isFound = seen[to] === 1;
    for (const node of reached) seen[node] = 0;
    return isFound || (done === reached.length && reached);
  }
}

/** The nodes outside the pockets that have an arc into one of their own component. */
function entrances(graph: Graph, component: Int32Array, inPocket: Uint8Array): number[] {
  const { firstArc, head, directed } = graph;
  const nodes: number[] = [];
  for (let arc = 0, node = 0; directed && arc < head.length; arc++) {
    if (!inPocket[head[arc]]) continue;
    while (firstArc[node + 1] <= arc) node++;
    if (!inPocket[node] && component[node] === component[head[arc]]) nodes.push(node);
  }
  return nodes;
}

/** Whether each component has more nodes outside the pockets than inside. */
function areMinorities(component: Int32Array, pockets: Set<number>): boolean {
  const wanted = new Int32Array(component.length);
  let missing = 0;
  for (const node of pockets) {
    const more = wanted[component[node]] === 0 ? 3 : 2;
    wanted[component[node]] += more;
    missing += more;
  }
  for (let node = 0; missing > 0 && node < component.length; node++) {
    if (wanted[component[node]]-- > 0) missing--;
  }
  return missing === 0;
}

/**
 * The nodes that closures part from the bulk of their strong component, by looking only around the
 * closures. Absent where that cannot tell. A *pocket* is a few nodes with no way out. The rest of its
 * component holds together if the nodes at its rim reach each other, and other closures have a way round.
 */
export function findPockets(
  graph: Graph,
  component: Int32Array,
  closures: ArcChange[],
): Set<number> | undefined {
  const closed = closures.filter(({ from, to }) => component[from] === component[to]);
  // Changes can join undirected components and add nodes, and walks do not follow such ways round.
  const hasNewNodes = graph.nodeCount > component.length;
  const mayBeJoined = hasNewNodes || !graph.directed;
  if (mayBeJoined && closed.length < closures.length) return undefined;
  if (closed.some(({ from }) => from >= component.length)) return undefined;
  const walker = new Walker(graph, component);
  const pockets = new Set<number>();
  let unsettled = closed;
  for (const limit of [SHORT_WALK, LONG_WALK]) {
    unsettled = unsettled.filter(({ from, to }) => {
      if (pockets.has(from) || pockets.has(to)) return false;
      const outcome = walker.walk(from, to, limit);
      if (Array.isArray(outcome)) for (const node of outcome) pockets.add(node);
      return outcome === false;
    });
  }
  if (unsettled.some(({ to }) => !pockets.has(to))) return undefined;
  if (pockets.size === 0) return pockets;
  if (hasNewNodes || !areMinorities(component, pockets)) return undefined;

  const inPocket = new Uint8Array(graph.nodeCount);
  for (const node of pockets) inPocket[node] = 1;
  const { firstArc, head } = graph;
  const leadsOut = (node: number): boolean =>
    head.subarray(firstArc[node], firstArc[node + 1]).some((next) => !inPocket[next]);
  if (mayBeJoined && [...pockets].some(leadsOut)) return undefined;
  const rim = closed.flatMap(({ from, to }) =>
    inPocket[from] === inPocket[to] ? [] : [inPocket[from] ? to : from],
  );
  const firstOnRim = new Map<number, number>();
  const holdsTogether = [...new Set([...rim, ...entrances(graph, component, inPocket)])].every(
    (node) => {
      const first = firstOnRim.get(component[node]) ?? node;
      firstOnRim.set(component[node], first);
      return walker.walk(first, node) === true && walker.walk(node, first) === true;
    },
  );
  return holdsTogether ? pockets : undefined;
}
