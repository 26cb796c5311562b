import { type Buildings, HOME, WORK } from "../buildings/read.js";
import type { BuildingUse } from "../buildings/tags.js";
import { BoxTree, pointBoxes } from "../snap/box-tree.js";
import type { Surface } from "../snap/surface.js";
import type { TargetIndex } from "../snap/target-index.js";
import type { Area } from "./area.js";

/** Places that share an area's count, in proportion to their weights. */
export interface Carriers {
  x: number[];
  y: number[];
  weight: number[];
}

/** Finds which of many points lie in an area. */
export class PointFinder {
  private readonly tree: BoxTree;

  constructor(
    private readonly x: Float64Array,
    private readonly y: Float64Array,
    private readonly surface: Surface,
  ) {
    this.tree = new BoxTree(pointBoxes(x, y));
  }

  inside(area: Area): number[] {
    const [west, south, east, north] = area.box;
    const found: number[] = [];
    for (const turn of this.surface.turns) {
      this.tree.within([west + turn, south, east + turn, north], (point) => {
        if (area.contains(this.x[point], this.y[point])) found.push(point);
      });
    }
    return found;
  }
}

const USE_BITS: Record<BuildingUse, number> = { home: HOME, work: WORK, any: HOME | WORK };

/**
 * The floor area of each of these buildings that serves a use. Where none does, as with jobs in an
 * area of houses, any building will do but a shed or the like.
 */
export function floorAreas(buildings: Buildings, found: number[], use: BuildingUse): number[] {
  const fitting = found.some((building) => buildings.use[building] & USE_BITS[use]);
  const bits = USE_BITS[fitting ? use : "any"];
  return found.map((building) =>
    buildings.use[building] & bits ? buildings.floorArea[building] : 0,
  );
}

/** The range of a segment's length, from 0 to 1, over which one coordinate is within bounds. */
function overlap(start: number, change: number, low: number, high: number): [number, number] {
  if (change === 0) return start >= low && start <= high ? [0, 1] : [1, 0];
  const [a, b] = [(low - start) / change, (high - start) / change];
  return [Math.max(0, Math.min(a, b)), Math.min(1, Math.max(a, b))];
}

const STEPS_ACROSS = 64;

/** The middle of each stretch of street inside the area, weighted by its length. */
export function streetsIn(streets: TargetIndex, area: Area): Carriers {
  const { lines, surface } = streets;
  const [west, south, east, north] = area.box;
  const step = area.size / STEPS_ACROSS;
  const carriers: Carriers = { x: [], y: [], weight: [] };
  streets.within(area.box, (edge, segment) => {
    if (edge < 0 || step === 0) return;
    const [x, y] = [lines.x(edge, segment), lines.y(edge, segment)];
    const dx = surface.across(lines.x(edge, segment + 1) - x);
    const byX = overlap(
      surface.across(x - (west + east) / 2),
      dx,
      (west - east) / 2,
      (east - west) / 2,
    );
    const byY = overlap(y, lines.y(edge, segment + 1) - y, south, north);
    const start = Math.max(byX[0], byY[0]);
    const span = Math.min(byX[1], byY[1]) - start;
    if (!(span > 0)) return;
    const length = span * lines.segmentLength(edge, segment);
    const steps = Math.ceil(length / step);
    const alongAt = (place: number): number => start + (span * place) / steps;
    for (let at = 0, run = 0; at <= steps; at++) {
      const along = alongAt(at + 0.5);
      if (
        at < steps &&
        area.contains(lines.xAt(edge, segment, along), lines.yAt(edge, segment, along))
      ) {
        run++;
      } else if (run > 0) {
        carriers.x.push(lines.xAt(edge, segment, alongAt(at - run / 2)));
        carriers.y.push(lines.yAt(edge, segment, alongAt(at - run / 2)));
        carriers.weight.push((length * run) / steps);
        run = 0;
      }
    }
  });
  return carriers;
}
