import { NumberList } from "@hierx/geodata/internal/base";

/** What became of a row. Those from `partlyCovered` on leave some or all of it unplaced. */
export const FATES = {
  skipped: "with nothing to place",
  point: "placed as points",
  buildings: "shared among buildings",
  streets: "shared along streets",
  centre: "placed at the centre, for want of streets",
  partlyCovered: "only partly covered by the network",
  outside: "outside the network",
  tooFar: "too far from the network",
  noPosition: "without a position",
  noArea: "without a matching area",
  noNode: "without a matching node",
  notZone: "at a node that is not a zone",
} as const;

export type Fate = keyof typeof FATES;

/**
 * The points that rows come down to, in the order of their rows. A site carries a share of its row
 * for each use of buildings; the shares of a row sum to 1, or to less if part of it is lost.
 */
export class Sites {
  readonly row = new NumberList(Uint32Array);
  readonly x = new NumberList(Float64Array);
  readonly y = new NumberList(Float64Array);
  readonly shares: NumberList[];
  readonly fates: Fate[];

  constructor(rowCount: number, useCount: number) {
    this.shares = Array.from({ length: useCount }, () => new NumberList(Float64Array));
    this.fates = new Array(rowCount).fill("point");
  }

  /** `share` is one for all uses, or one for each. */
  add(row: number, x: number, y: number, share: number | readonly number[]): void {
    this.row.push(row);
    this.x.push(x);
    this.y.push(y);
    for (let use = 0; use < this.shares.length; use++) {
      this.shares[use].push(typeof share === "number" ? share : share[use]);
    }
  }
}
