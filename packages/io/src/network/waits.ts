/**
 * The part of one wait that each piece of a ferry line bears, given the two ends of each. An end
 * pays half, unless it only joins other pieces where nobody can land. So a crossing pays once,
 * however many pieces it is drawn in.
 */
export function waitShares(ends: number[][], isLanding: (point: number) => boolean): number[] {
  const piecesAt = new Map<number, number[]>();
  for (const [piece, points] of ends.entries()) {
    for (const point of points) piecesAt.set(point, [...(piecesAt.get(point) ?? []), piece]);
  }
  const joined = (point: number): number[] => {
    const pieces = piecesAt.get(point) as number[];
    return isLanding(point) || pieces.length < 2 ? [] : pieces;
  };
  const shares = ends.map((points) => points.filter((point) => !joined(point).length).length / 2);

  // Lines that meet only each other have no end to pay at, so each is a crossing of its own.
  const done = new Set<number>();
  for (const start of ends.keys()) {
    if (done.has(start)) continue;
    // A Set's iterator also visits what is added on the way.
    const line = new Set([start]);
    for (const piece of line) for (const next of ends[piece].flatMap(joined)) line.add(next);
    const paid = [...line].reduce((sum, piece) => sum + shares[piece], 0);
    for (const piece of line) {
      done.add(piece);
      if (paid < 1) shares[piece] = 1;
    }
  }
  return shares;
}
