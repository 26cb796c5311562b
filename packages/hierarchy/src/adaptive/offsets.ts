import { sharedArray } from "@hierx/graph";
import type { CellOffsets } from "../store/costs.js";
import type { MeasuredTree } from "./measure.js";

/** Per cell, sums of: weight, weight times detour, weight times detour squared. */
export const SUMS = 3;

export interface DetourSums {
  cells: Uint32Array;
  sums: Float32Array;
}

/**
 * Whenever a cell is opened, the costs to it and to its children are both at hand. Their difference,
 * the detour, tells how each child lies behind its parent's representative.
 */
export class Detours {
  readonly sums: Float32Array;
  private cells: number[] = [];

  constructor(cellCount: number) {
    this.sums = new Float32Array(SUMS * cellCount);
  }

  record(cell: number, weight: number, detour: number): void {
    const { sums } = this;
    const at = SUMS * cell;
    if (sums[at] === 0) this.cells.push(cell);
    sums[at] += weight;
    sums[at + 1] += weight * detour;
    sums[at + 2] += weight * detour * detour;
  }

  /** Hands over what was recorded since the last call. */
  take(): DetourSums {
    const cells = Uint32Array.from(this.cells);
    const sums = new Float32Array(SUMS * cells.length);
    for (let i = 0; i < cells.length; i++) {
      for (let k = 0; k < SUMS; k++) {
        sums[SUMS * i + k] = this.sums[SUMS * cells[i] + k];
        this.sums[SUMS * cells[i] + k] = 0;
      }
    }
    this.cells = [];
    return { cells, sums };
  }

  add({ cells, sums }: DetourSums): void {
    for (let i = 0; i < cells.length; i++) {
      for (let k = 0; k < SUMS; k++) this.sums[SUMS * cells[i] + k] += sums[SUMS * i + k];
    }
  }
}

/** From the zones up: the mean and the spread of the cost from each representative onwards. */
export function cellOffsetsOf(tree: MeasuredTree, { sums }: Detours): Omit<CellOffsets, "range"> {
  const { end, mass } = tree;
  const offset = sharedArray(Float32Array, end.length);
  const spread = sharedArray(Float32Array, end.length);
  for (let cell = end.length - 1; cell >= 0; cell--) {
    let mean = 0;
    let square = 0;
    for (let child = cell + 1; child < end[cell]; child = end[child]) {
      const weight = sums[SUMS * child] || 1;
      const detour = sums[SUMS * child + 1] / weight;
      const variance = sums[SUMS * child + 2] / weight - detour * detour;
      const share = mass[child] / mass[cell];
      const behind = detour + offset[child];
      mean += share * behind;
      square += share * (behind * behind + variance + spread[child] * spread[child]);
    }
    offset[cell] = mean;
    spread[cell] = Math.sqrt(Math.max(0, square - mean * mean));
  }
  return { offset, spread };
}
