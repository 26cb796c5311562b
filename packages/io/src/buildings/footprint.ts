import { eastward, METRES_PER_DEGREE } from "../network/distance.js";
import { UNITS_PER_DEGREE } from "../osm/objects.js";
import { type LocatedWays, MISSING } from "../osm/way-store.js";

/** Sums the area and centroid of rings, on a flat map about the first point so that no digits cancel. */
export class Footprint {
  private originX = Number.NaN;
  private originY = Number.NaN;
  private squareDegrees = 0;
  private momentX = 0;
  private momentY = 0;

  constructor(private readonly ways: LocatedWays) {}

  clear(): void {
    this.originX = Number.NaN;
    this.squareDegrees = this.momentX = this.momentY = 0;
  }

  /** `sign` is 1 for an outline and -1 for a hole. False if the ring is open or lacks a node. */
  addRing(points: ArrayLike<number>, start: number, end: number, sign: 1 | -1): boolean {
    const { lon, lat } = this.ways;
    if (end - start < 4 || points[start] !== points[end - 1]) return false;
    if (Number.isNaN(this.originX)) {
      this.originX = lon[points[start]] / UNITS_PER_DEGREE;
      this.originY = lat[points[start]] / UNITS_PER_DEGREE;
    }
    let twiceArea = 0;
    let sumX = 0;
    let sumY = 0;
    for (let at = start, lastX = 0, lastY = 0; at < end; at++) {
      if (lat[points[at]] === MISSING) return false;
      const x = eastward(lon[points[at]] / UNITS_PER_DEGREE - this.originX);
      const y = lat[points[at]] / UNITS_PER_DEGREE - this.originY;
      const cross = lastX * y - x * lastY;
      twiceArea += cross;
      sumX += (lastX + x) * cross;
      sumY += (lastY + y) * cross;
      lastX = x;
      lastY = y;
    }
    const turn = sign * Math.sign(twiceArea);
    this.squareDegrees += (turn * twiceArea) / 2;
    this.momentX += (turn * sumX) / 6;
    this.momentY += (turn * sumY) / 6;
    return true;
  }

  /** Joins ways end to end, in any order and direction, and adds the rings. False if one fails. */
  addWays(members: number[], sign: 1 | -1): boolean {
    const { first, points } = this.ways;
    const unused = new Set(members);
    const endingAt = new Map<number, number[]>();
    for (const way of unused) {
      if (first[way + 1] - first[way] < 2) return false;
      for (const end of [points[first[way]], points[first[way + 1] - 1]]) {
        if (!endingAt.get(end)?.push(way)) endingAt.set(end, [way]);
      }
    }
    for (const opening of unused) {
      const ring = [points[first[opening]]];
      let way: number | undefined = opening;
      while (way !== undefined) {
        unused.delete(way);
        const line = points.slice(first[way], first[way + 1]);
        if (line[0] !== ring.at(-1)) line.reverse();
        for (let i = 1; i < line.length; i++) ring.push(line[i]);
        const tip: number = line[line.length - 1];
        way = tip === ring[0] ? undefined : endingAt.get(tip)?.find((next) => unused.has(next));
      }
      if (!this.addRing(ring, 0, ring.length, sign)) return false;
    }
    return true;
  }

  get lon(): number {
    return eastward(this.originX + this.momentX / this.squareDegrees);
  }

  get lat(): number {
    return this.originY + this.momentY / this.squareDegrees;
  }

  get squareMetres(): number {
    return this.squareDegrees * METRES_PER_DEGREE ** 2 * Math.cos((this.originY * Math.PI) / 180);
  }
}
