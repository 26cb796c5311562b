import { type Graph, InputError } from "@hierx/graph";
import type { Ladder } from "../contraction/contraction.js";
import { compileOnce } from "../kernel/wasm.js";
import type { LaneSearch } from "./lanes.js";
import { LANES, SURVEY_LENGTH } from "./lanes.js";
import { PlainSearch } from "./plain.js";
import { wasmBase64 } from "./search.generated.js";

interface Kernel {
  bind(table: number): void;
  reset(bound: number, keepSteps: boolean): void;
  addSource(lane: number, place: number): void;
  climb(): void;
  find(place: number): number;
  survey(place: number, out: number): void;
  touchedCount(): number;
}

/** `downArcs` is absent where the arcs down are those up. */
interface Room {
  places: number;
  upArcs: number;
  downArcs?: number;
}

const PAGE = 65_536;
const TABLE = 1024;
const SURVEY = 1536;
const LOG_BYTES = 1 << 22;

const compiled = compileOnce(wasmBase64);

class SimdSearch implements LaneSearch {
  readonly ladder: Ladder;
  readonly costs: Float64Array;
  readonly find: (place: number) => number;
  private readonly kernel: Kernel;
  private readonly slotPlaces: Uint32Array;
  private readonly surveyed: Float32Array;
  private exploredBefore = 0;
  private sourceCount = 0;

  constructor(module: WebAssembly.Module, room: Room) {
    const slots = room.places + 2;
    let end = 2 * TABLE;
    const reserve = (bytes: number): number => {
      const start = end;
      end += Math.ceil(bytes / 64) * 64;
      return start;
    };
    const reserveArcs = (arcs: number): number[] =>
      [4 * (room.places + 1), 4 * arcs, 8 * arcs].map(reserve);
    const upAt = reserveArcs(room.upArcs);
    const downAt = room.downArcs === undefined ? upAt : reserveArcs(room.downArcs);
    const coreAt = reserve(room.places);
    // Sized for the worst case. Pages that no search reaches are never given real memory.
    const scratchBytes = [4, 4, 8 * LANES, 4, 8, 4].map((bytes) => bytes * slots);
    const scratch = [...scratchBytes, LOG_BYTES, 0].map(reserve);
    if (end >= PAGE * PAGE) {
      throw new InputError(
        `A network of ${room.places} nodes is past the limit of about 35 million: clip it, or build it by region.`,
      );
    }
    const memory = new WebAssembly.Memory({ initial: Math.ceil(end / PAGE) });
    const graphAt = ([first, head, cost]: number[], arcs: number): Graph => ({
      nodeCount: room.places,
      directed: true,
      firstArc: new Uint32Array(memory.buffer, first, room.places + 1),
      head: new Uint32Array(memory.buffer, head, arcs),
      cost: new Float64Array(memory.buffer, cost, arcs),
    });
    const up = graphAt(upAt, room.upArcs);
    const down = room.downArcs === undefined ? up : graphAt(downAt, room.downArcs);
    this.ladder = { core: new Uint8Array(memory.buffer, coreAt, room.places), up, down };
    new Uint32Array(memory.buffer, TABLE).set([...upAt, ...downAt, coreAt, ...scratch]);
    this.kernel = {
      ...new WebAssembly.Instance(module, { env: { memory } }).exports,
    } as object as Kernel;
    this.kernel.bind(TABLE);
    this.find = this.kernel.find;
    this.surveyed = new Float32Array(memory.buffer, SURVEY, SURVEY_LENGTH);
    this.slotPlaces = new Uint32Array(memory.buffer, scratch[1], slots);
    this.costs = new Float64Array(memory.buffer, scratch[2], LANES * slots);
  }

  get explored(): number {
    return this.exploredBefore + this.sourceCount * this.kernel.touchedCount();
  }

  start(sources: ArrayLike<number>, bound: number, sameTargets = false): void {
    this.exploredBefore = this.explored;
    this.sourceCount = 0;
    this.kernel.reset(bound, sameTargets);
    for (let lane = 0; lane < sources.length; lane++) {
      if (sources[lane] < 0) continue;
      this.kernel.addSource(lane, sources[lane]);
      this.sourceCount++;
    }
    this.kernel.climb();
  }

  survey(place: number): Float32Array {
    this.kernel.survey(place, SURVEY);
    return this.surveyed;
  }

  touched(): Uint32Array {
    return this.slotPlaces.subarray(1, this.kernel.touchedCount() + 1);
  }
}

function plainLadder({ places, upArcs, downArcs }: Room): Ladder {
  const blank = (arcs: number): Graph => ({
    nodeCount: places,
    directed: true,
    firstArc: new Uint32Array(places + 1),
    head: new Uint32Array(arcs),
    cost: new Float64Array(arcs),
  });
  const up = blank(upArcs);
  return { core: new Uint8Array(places), up, down: downArcs === undefined ? up : blank(downArcs) };
}

/** A search whose `ladder` begins as `start`, and has room for the places and arcs of `more`. */
export function createLaneSearch(
  start: Ladder,
  more?: Ladder,
): LaneSearch & { readonly ladder: Ladder } {
  const arcsOf = (side: "up" | "down"): number =>
    start[side].head.length + (more?.[side].head.length ?? 0);
  const room = {
    places: start.core.length + (more?.core.length ?? 0),
    upArcs: arcsOf("up"),
    downArcs: start.up === start.down ? undefined : arcsOf("down"),
  };
  const module = compiled();
  const search = module ? new SimdSearch(module, room) : new PlainSearch(plainLadder(room));
  const { ladder } = search;
  ladder.core.set(start.core);
  for (const side of start.up === start.down ? (["up"] as const) : (["up", "down"] as const)) {
    for (const key of ["firstArc", "head", "cost"] as const)
      ladder[side][key].set(start[side][key]);
  }
  return search;
}
