import type { Buildings } from "../buildings/read.js";
import type { BuildingUse } from "../buildings/tags.js";
import { streetIndex } from "../snap/snapper.js";
import { type LocatedNetwork, surfaceOf } from "../snap/surface.js";
import type { Area } from "./area.js";
import { floorAreas, PointFinder, streetsIn } from "./carriers.js";
import { Coverage } from "./coverage.js";
import type { Fate, Sites } from "./sites.js";

const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

export interface SpreadOptions {
  partial?: "share" | "all";
  buildings?: Buildings;
  uses: readonly BuildingUse[];
}

/** Shares areas among their buildings, failing that along their streets, or else at their centres. */
export class AreaSpreader {
  /** Square metres of the buildings that took each row, for each use. */
  readonly floorArea = new Map<number, number[]>();
  private readonly coverage?: Coverage;
  private readonly finder?: PointFinder;
  private builtCoverage?: { of?: Coverage };

  constructor(
    private readonly network: LocatedNetwork,
    private readonly sites: Sites,
    private readonly options: SpreadOptions,
  ) {
    const { buildings } = options;
    this.coverage = Coverage.ofNetwork(network);
    this.finder =
      buildings && new PointFinder(buildings.x, buildings.y, surfaceOf(network.coordinates));
  }

  /** Adds an area that is too small to be worth sharing out, by its centre. */
  spreadSmall(row: number, x: number, y: number): Fate {
    const { coverage } = this;
    if (
      coverage &&
      !coverage.holds(x, y, 0) &&
      !coverage.holds(x, y, coverage.spacing([x, y, x, y]))
    ) {
      return "outside";
    }
    this.sites.add(row, x, y, 1);
    return "point";
  }

  /** Adds the sites of a row. */
  spread(row: number, area: Area): Fate {
    const measured = this.coverage?.shareOf(area) ?? 1;
    const whole = this.options.partial === "all";
    if (measured === 0) return (whole && this.alongStreets(row, area, 1)) || "outside";
    const covered = whole ? 1 : measured;
    const fate = this.amongBuildings(row, area, covered) ?? this.alongStreets(row, area, covered);
    if (fate) return covered < 1 && fate !== "buildings" ? "partlyCovered" : fate;
    if (measured < 1) return "outside";
    this.sites.add(row, ...area.centre(), 1);
    return "centre";
  }

  /** Whether buildings are mapped all over the area, as when only the network was clipped. */
  private isMapped(area: Area, { x, y }: Buildings): boolean {
    this.builtCoverage ??= { of: Coverage.ofPoints(x, y, surfaceOf(this.network.coordinates)) };
    return this.builtCoverage.of?.shareOf(area) === 1;
  }

  private amongBuildings(row: number, area: Area, covered: number): Fate | undefined {
    const { buildings, uses } = this.options;
    if (!buildings || !this.finder) return undefined;
    const found = this.finder.inside(area);
    const floors = uses.map((use) => floorAreas(buildings, found, use));
    const totals = floors.map(sum);
    if (totals.includes(0)) return undefined;
    this.floorArea.set(row, totals);
    // Buildings that are known on both sides of the edge say better than ground who lives beyond it.
    const edge = covered < 1 && this.isMapped(area, buildings) ? this.coverage : undefined;
    const margin = edge?.spacing(area.box) ?? 0;
    const placed = edge ? 1 : covered;
    let whole = placed === 1;
    found.forEach((building, i) => {
      const shares = floors.map((floor, use) => (placed * floor[i]) / totals[use]);
      if (sum(shares) === 0) return;
      const [x, y] = [buildings.x[building], buildings.y[building]];
      if (edge && !edge.holds(x, y, margin)) whole = false;
      else this.sites.add(row, x, y, shares);
    });
    return whole ? "buildings" : "partlyCovered";
  }

  private alongStreets(row: number, area: Area, part: number): Fate | undefined {
    const { x, y, weight } = streetsIn(streetIndex(this.network), area);
    const total = sum(weight);
    if (total === 0) return undefined;
    for (let i = 0; i < x.length; i++) this.sites.add(row, x[i], y[i], (part * weight[i]) / total);
    return "streets";
  }
}
