/** Most junctions have so few arcs that the built-in sort would spend its time on starting. */
function sortPart(
  values: Uint32Array,
  start: number,
  end: number,
  order: (a: number, b: number) => number,
): void {
  if (end - start > 8) {
    values.subarray(start, end).sort(order);
    return;
  }
  for (let next = start + 1; next < end; next++) {
    const value = values[next];
    let at = next;
    for (; at > start && order(values[at - 1], value) > 0; at--) values[at] = values[at - 1];
    values[at] = value;
  }
}

/**
 * Pairs each arc with one that runs the other way and has the same `key`, so that a two-way street
 * that a file lists twice becomes one edge. Gives each arc's twin, or -1.
 */
export function findTwins(
  nodeCount: number,
  arcs: { from: ArrayLike<number>; to: ArrayLike<number>; key: ArrayLike<number> },
): Int32Array {
  const { from, to, key } = arcs;
  const lower = (arc: number): number => Math.min(from[arc], to[arc]);
  const byRoad = (a: number, b: number): number =>
    from[a] + to[a] - from[b] - to[b] || key[a] - key[b];
  const first = new Uint32Array(nodeCount + 2);
  for (let arc = 0; arc < from.length; arc++) first[lower(arc) + 2]++;
  for (let node = 0; node < nodeCount; node++) first[node + 2] += first[node + 1];
  const order = new Uint32Array(from.length);
  for (let arc = 0; arc < from.length; arc++) order[first[lower(arc) + 1]++] = arc;

  const twins = new Int32Array(from.length).fill(-1);
  // Arcs of one road that still wait for a twin all run the same way.
  const waiting: number[] = [];
  for (let node = 0; node < nodeCount; node++) {
    const [start, end] = [first[node], first[node + 1]];
    if (end - start < 2) continue;
    sortPart(order, start, end, byRoad);
    waiting.length = 0;
    for (let at = start; at < end; at++) {
      const arc = order[at];
      if (waiting.length > 0 && byRoad(waiting[0], arc) !== 0) waiting.length = 0;
      if (waiting.length === 0 || from[waiting[0]] !== to[arc]) waiting.push(arc);
      else {
        twins[arc] = waiting.pop() as number;
        twins[twins[arc]] = arc;
      }
    }
  }
  return twins;
}
