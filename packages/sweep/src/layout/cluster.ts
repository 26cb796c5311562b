import { type Graph, meanEdgeCost, sharedArray } from "@hierx/graph";

/**
 * The nodes in an order in which every cluster, at every scale, is one stretch. Clusters follow the
 * links and their costs, so they need no coordinates and do not straddle a river.
 */
export interface Layout {
  readonly positionToNode: Uint32Array;
  /** At each position, the round in which it joined the one before. High seams have few links. */
  readonly seam: Uint8Array;
}

/** The seam between nodes that no link joins. */
const APART = 255;
/** A cluster may hold this many times more nodes in each round. */
const GROWTH = 3;

/** Clusters and how strongly they are tied: a cheap link ties more than a dear one. */
interface Ties {
  size: Uint32Array;
  firstArc: Uint32Array;
  head: Uint32Array;
  strength: Float32Array;
}

/** The members of group `g` are `members[first[g]]` up to `members[first[g + 1]]`. */
interface Round {
  first: Uint32Array;
  members: Uint32Array;
}

/** Each cluster joins the neighbour that it is tied to most for that one's size. */
function pair({ size, firstArc, head, strength }: Ties, limit: number) {
  const groupOf = new Int32Array(size.length).fill(-1);
  const groupSize = new Uint32Array(size.length);
  let count = 0;
  for (let cluster = 0; cluster < size.length; cluster++) {
    if (groupOf[cluster] >= 0) continue;
    const room = limit - size[cluster];
    let best = -1;
    let bestRating = 0;
    for (let arc = firstArc[cluster], end = firstArc[cluster + 1]; arc < end; arc++) {
      const other = head[arc];
      const otherSize = groupOf[other] < 0 ? size[other] : groupSize[groupOf[other]];
      if (otherSize > room || strength[arc] <= bestRating * otherSize) continue;
      best = other;
      bestRating = strength[arc] / otherSize;
    }
    if (best >= 0 && groupOf[best] < 0) {
      groupSize[count] = size[best];
      groupOf[best] = count++;
    }
    groupOf[cluster] = best < 0 ? count++ : groupOf[best];
    groupSize[groupOf[cluster]] += size[cluster];
  }
  return { groupOf, groupSize: groupSize.subarray(0, count) };
}

function listMembers(groupOf: Int32Array, groupCount: number): Round {
  const first = new Uint32Array(groupCount + 2);
  for (let cluster = 0; cluster < groupOf.length; cluster++) first[groupOf[cluster] + 2]++;
  for (let group = 2; group < first.length; group++) first[group] += first[group - 1];
  const members = new Uint32Array(groupOf.length);
  for (let cluster = 0; cluster < groupOf.length; cluster++) {
    members[first[groupOf[cluster] + 1]++] = cluster;
  }
  return { first: first.subarray(0, groupCount + 1), members };
}

function merge(ties: Ties, groupOf: Int32Array, size: Uint32Array, round: Round): Ties {
  const { first, members } = round;
  const firstArc = new Uint32Array(size.length + 1);
  const head = new Uint32Array(ties.head.length);
  const strength = new Float32Array(head.length);
  const lastArcTo = new Int32Array(size.length).fill(-1);
  let next = 0;
  for (let group = 0; group < size.length; group++) {
    const start = next;
    for (let at = first[group]; at < first[group + 1]; at++) {
      const cluster = members[at];
      for (let arc = ties.firstArc[cluster], end = ties.firstArc[cluster + 1]; arc < end; arc++) {
        const other = groupOf[ties.head[arc]];
        if (other === group) continue;
        if (lastArcTo[other] < start) {
          head[next] = other;
          lastArcTo[other] = next++;
        }
        strength[lastArcTo[other]] += ties.strength[arc];
      }
    }
    firstArc[group + 1] = next;
  }
  return { size, firstArc, head: head.subarray(0, next), strength };
}

/** Opens the groups of the last round, then those of the one before, down to the nodes. */
function unfold(rounds: readonly Round[], topCount: number): Layout {
  let order: Uint32Array = sharedArray(Uint32Array, topCount);
  for (let group = 0; group < topCount; group++) order[group] = group;
  let seam: Uint8Array = sharedArray(Uint8Array, topCount).fill(APART);
  for (let level = rounds.length - 1; level >= 0; level--) {
    const { first, members } = rounds[level];
    const finer = sharedArray(Uint32Array, members.length);
    const finerSeam = sharedArray(Uint8Array, members.length).fill(level);
    for (let i = 0, next = 0; i < order.length; i++) {
      finerSeam[next] = seam[i];
      for (let at = first[order[i]]; at < first[order[i] + 1]; at++) finer[next++] = members[at];
    }
    order = finer;
    seam = finerSeam;
  }
  return { positionToNode: order, seam };
}

export function clusterLayout(graph: Graph): Layout {
  const { nodeCount, firstArc, head, cost } = graph;
  const mean = meanEdgeCost(graph) || 1;
  const strength = new Float32Array(cost.length);
  for (let arc = 0; arc < cost.length; arc++) strength[arc] = mean / (cost[arc] + mean);
  let ties: Ties = { size: new Uint32Array(nodeCount).fill(1), firstArc, head, strength };
  const rounds: Round[] = [];
  for (let limit = 2 * GROWTH; ties.head.length > 0 && limit < GROWTH ** 4 * nodeCount; ) {
    const { groupOf, groupSize } = pair(ties, limit);
    const round = listMembers(groupOf, groupSize.length);
    rounds.push(round);
    ties = merge(ties, groupOf, groupSize, round);
    limit *= GROWTH;
  }
  return unfold(rounds, ties.size.length);
}
