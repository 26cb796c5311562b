import { Dijkstra } from "@hierx/graph";
import type { Ladder } from "../contraction/contraction.js";
import type { LaneSearch } from "./lanes.js";
import { LANES } from "./lanes.js";

/** The twin of assembly/search.ts: its oracle in tests, and the fallback without WASM SIMD. */
export class PlainSearch implements LaneSearch {
  costs = new Float64Array(64 * LANES);
  explored = 0;
  private readonly climber: Dijkstra;
  private readonly starts = new Map<number, number>();
  private readonly descended = new Set<number>();
  private bound = 0;
  private sourceCount = 0;

  constructor(readonly ladder: Ladder) {
    this.climber = new Dijkstra(ladder.up);
  }

  start(sources: ArrayLike<number>, bound: number): void {
    this.starts.clear();
    this.descended.clear();
    this.bound = bound;
    this.sourceCount = Array.from(sources).filter((source) => source >= 0).length;
    for (let lane = 0; lane < sources.length; lane++) {
      if (sources[lane] < 0) continue;
      this.climber.start(sources[lane]);
      for (let place = this.climber.next(bound); place >= 0; place = this.climber.next(bound)) {
        const at = this.slotOf(place);
        this.costs[at + lane] = this.climber.costs[place];
      }
    }
  }

  find(place: number): number {
    const at = this.slotOf(place);
    const { core, down } = this.ladder;
    if (core[place] || this.descended.has(place)) return at;
    this.descended.add(place);
    for (let arc = down.firstArc[place]; arc < down.firstArc[place + 1]; arc++) {
      if (down.cost[arc] > this.bound) break;
      const above = this.find(down.head[arc]);
      for (let lane = 0; lane < LANES; lane++) {
        const through = this.costs[above + lane] + down.cost[arc];
        if (through < this.costs[at + lane]) this.costs[at + lane] = through;
      }
    }
    return at;
  }

  survey(place: number): Float32Array {
    const at = this.find(place);
    const costs = Array.from(this.costs.subarray(at, at + LANES), Math.fround);
    const finite = costs.filter(Number.isFinite);
    const nearest = Math.min(...costs);
    return Float32Array.of(
      ...costs,
      nearest,
      Math.max(0, ...finite),
      finite.length,
      costs.indexOf(nearest),
    );
  }

  touched(): number[] {
    return [...this.starts.keys()];
  }

  private slotOf(place: number): number {
    const known = this.starts.get(place);
    if (known !== undefined) return known;
    const at = this.starts.size * LANES;
    if (at === this.costs.length) {
      const larger = new Float64Array(2 * at);
      larger.set(this.costs);
      this.costs = larger;
    }
    this.costs.fill(Infinity, at, at + LANES);
    this.starts.set(place, at);
    this.explored += this.sourceCount;
    return at;
  }
}
