/** The positions `first` up to `end` of an order. */
export interface Stretch {
  readonly first: number;
  readonly end: number;
}

export const lengthOf = ({ first, end }: Stretch): number => end - first;

/** The highest seam inside a stretch; of several, the nearest to its middle. */
function weakestPoint(seam: Uint8Array, first: number, end: number): number {
  const middle = (first + end) >> 1;
  let best = first + 1;
  let highest = seam[best];
  for (let at = first + 2; at < end; at++) {
    if (seam[at] < highest) continue;
    if (seam[at] === highest && Math.abs(at - middle) >= Math.abs(best - middle)) continue;
    best = at;
    highest = seam[at];
  }
  return best;
}

/** Cuts a stretch at its highest seams into pieces of at most `limit`. Scraps join a neighbour. */
export function split(seam: Uint8Array, whole: Stretch, limit: number): Stretch[] {
  const pieces: Stretch[] = [];
  const open = [whole];
  for (let piece = open.pop(); piece; piece = open.pop()) {
    const { first, end } = piece;
    if (end - first > limit) {
      const cut = weakestPoint(seam, first, end);
      open.push({ first: cut, end }, { first, end: cut });
      continue;
    }
    const last = pieces.at(-1);
    const joins =
      last && end - last.first <= limit && 4 * Math.min(lengthOf(last), end - first) < limit;
    if (joins) pieces[pieces.length - 1] = { first: last.first, end };
    else if (end > first) pieces.push(piece);
  }
  return pieces;
}
