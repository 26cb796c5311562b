import { InputError } from "@hierx/graph";
import type { Contraction } from "@hierx/graph/internal";
import { LANES } from "../hierarchy.js";
import { PlainSearch } from "./plain.js";
import { wasmBase64 } from "./search.generated.js";
import { SURVEY_LENGTH } from "./survey.js";

/** Shortest paths from up to `LANES` places at once. Scratch space for one thread. */
export interface LaneSearch {
  /** Read it after `find`, which may replace it. */
  readonly costs: Float64Array;
  /** Costs found so far, over all searches: one per source for each place touched. */
  readonly explored: number;
  /**
   * A negative source leaves its lane infinite. Costs above `bound` may come out too high.
   * `sameTargets` is a hint that about the same places will be asked for as last time.
   */
  start(sources: ArrayLike<number>, bound: number, sameTargets?: boolean): void;
  /** Where in `costs` the `LANES` costs to a place begin. */
  find(place: number): number;
  /** Like `find`, in the form that survey.ts describes. The next call overwrites it. */
  survey(place: number): Float32Array;
  /** Straight after `start`, includes every place of the core within the bound. */
  touched(): ArrayLike<number>;
}

interface Kernel {
  bind(table: number): void;
  reset(bound: number, keepSteps: boolean): void;
  addSource(lane: number, place: number): void;
  climb(): void;
  find(place: number): number;
  survey(place: number, out: number): void;
  touchedCount(): number;
}

const PAGE = 65_536;
const TABLE = 1024;
const SURVEY = 1536;
const LOG_BYTES = 1 << 22;

let compiled: WebAssembly.Module | null | undefined;

function compile(): WebAssembly.Module | null {
  const bytes = Uint8Array.from(atob(wasmBase64), (letter) => letter.charCodeAt(0));
  const usable = typeof WebAssembly !== "undefined" && WebAssembly.validate(bytes);
  return usable ? new WebAssembly.Module(bytes) : null;
}

class SimdSearch implements LaneSearch {
  readonly costs: Float64Array;
  readonly find: (place: number) => number;
  private readonly kernel: Kernel;
  private readonly slotPlaces: Uint32Array;
  private readonly surveyed: Float32Array;
  private exploredBefore = 0;
  private sourceCount = 0;

  constructor(module: WebAssembly.Module, { up, down, core }: Contraction) {
    const slots = core.length + 2;
    const inputs = [up.firstArc, up.head, up.cost, down.firstArc, down.head, down.cost, core];
    // Sized for the worst case. Pages that no search reaches are never given real memory.
    const scratchBytes = [4, 4, 8 * LANES, 4, 8, 4].map((bytes) => bytes * slots);
    let end = 2 * TABLE;
    const reserve = (bytes: number): number => {
      const start = end;
      end += Math.ceil(bytes / 64) * 64;
      return start;
    };
    const starts = new Map([...new Set(inputs)].map((input) => [input, reserve(input.byteLength)]));
    const scratch = [...scratchBytes, LOG_BYTES, 0].map(reserve);
    if (end >= PAGE * PAGE) {
      throw new InputError(
        `A network of ${core.length} nodes is past the limit of about 35 million: clip it, or build it by region.`,
      );
    }
    const memory = new WebAssembly.Memory({ initial: Math.ceil(end / PAGE) });
    for (const [input, start] of starts) {
      new Uint8Array(memory.buffer).set(
        new Uint8Array(input.buffer, input.byteOffset, input.byteLength),
        start,
      );
    }
    const table = [...inputs.map((input) => starts.get(input) as number), ...scratch];
    new Uint32Array(memory.buffer, TABLE).set(table);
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

export function createLaneSearch(contraction: Contraction): LaneSearch {
  compiled ??= compile();
  return compiled ? new SimdSearch(compiled, contraction) : new PlainSearch(contraction);
}
