import { CODE_SHIFT, costAt, LANES } from "@hierx/hierarchy/internal";
import { CHUNK_FIELDS, type Kernels, SERIAL, SIDE_FIELDS, WEIGHT_SHIFT } from "./contract.js";

const float = new Float32Array(1);
const floatBits = new Int32Array(float.buffer);

/** The twin of assembly/kernels.ts: its oracle in tests, and the fallback without WASM SIMD. */
export function plainKernels(buffer: ArrayBufferLike): Kernels {
  const f32 = new Float32Array(buffer);
  const i32 = new Int32Array(buffer);
  const u32 = new Uint32Array(buffer);
  const u16 = new Uint16Array(buffer);

  /** Addresses become indices of 32-bit words. */
  const sideAt = (address: number) =>
    Object.fromEntries(
      SIDE_FIELDS.map((field, word) => [field, u32[address / 4 + word] / 4]),
    ) as Record<(typeof SIDE_FIELDS)[number], number>;
  const chunkAt = (address: number) =>
    Object.fromEntries(
      CHUNK_FIELDS.map((field, word) => [field, u32[address / 4 + word]]),
    ) as Record<(typeof CHUNK_FIELDS)[number], number>;

  function forEachEntry(
    address: number,
    visit: (row: number, local: number, weight: number) => void,
  ): void {
    const { blockStart, columns, weights, blockCount, weightBytes } = chunkAt(address);
    for (let block = 0, column = 0; block < blockCount; block++) {
      for (; column < u32[blockStart / 4 + block + 1]; column++) {
        for (let lane = 0; lane < LANES; lane++) {
          const entry = weights / weightBytes + column * LANES + lane;
          floatBits[0] = weightBytes === 2 ? u16[entry] << WEIGHT_SHIFT : i32[entry];
          visit(block * LANES + lane, u16[columns / 2 + column], float[0]);
        }
      }
    }
  }

  return {
    aggregate(side, width, first, end, serial): void {
      const { zones, links, shifts, slopes, serialPairs, values, moments, byNode } = sideAt(side);
      for (let group = first; !serial && group < end; group++) {
        const node = i32[zones + group];
        for (let k = 0; k < width; k++) {
          f32[values + group * width + k] = node < 0 ? 0 : f32[byNode + node * width + k];
          if (slopes) f32[moments + group * width + k] = 0;
        }
      }
      for (let i = end - 1; i >= first; i--) {
        const group = serial ? i32[serialPairs + 2 * i] : i;
        const parent = serial ? i32[serialPairs + 2 * i + 1] : i32[links + i];
        for (let k = 0; parent !== SERIAL && k < width; k++) {
          const value = f32[values + group * width + k];
          if (parent >= 0) f32[values + parent * width + k] += value;
          if (!slopes) continue;
          const moment = f32[moments + group * width + k];
          f32[values + group * width + k] += moment * f32[slopes + group];
          if (parent >= 0)
            f32[moments + parent * width + k] += moment + value * f32[shifts + group];
        }
      }
    },

    expand(side, width, first, end, serial): void {
      const { zones, links, shifts, slopes, serialPairs, values, moments, byNode } = sideAt(side);
      for (let i = first; i < end; i++) {
        const group = serial ? i32[serialPairs + 2 * i] : i;
        const parent = serial ? i32[serialPairs + 2 * i + 1] : i32[links + i];
        for (let k = 0; parent !== SERIAL && k < width; k++) {
          const own = f32[values + group * width + k];
          const value = parent < 0 ? 0 : f32[values + parent * width + k];
          const moment = parent < 0 || !slopes ? 0 : f32[moments + parent * width + k];
          const total = own + value + moment * f32[shifts + group];
          f32[values + group * width + k] = total;
          if (slopes) f32[moments + group * width + k] = own * f32[slopes + group] + moment;
          if (i32[zones + group] >= 0) f32[byNode + i32[zones + group] * width + k] = total;
        }
      }
    },

    interact(chunk, width, cellValues, out): void {
      const { cells, blockCount } = chunkAt(chunk);
      f32.fill(0, out / 4, out / 4 + blockCount * LANES * width);
      forEachEntry(chunk, (row, local, weight) => {
        const input = cellValues / 4 + u32[cells / 4 + local] * width;
        for (let k = 0; k < width; k++) f32[out / 4 + row * width + k] += weight * f32[input + k];
      });
    },

    interactBack(chunk, rows, out): void {
      f32.fill(0, out / 4, out / 4 + chunkAt(chunk).cellCount);
      forEachEntry(chunk, (row, local, weight) => {
        f32[out / 4 + local] += weight * f32[rows / 4 + row];
      });
    },

    addParts(chunk, parts, values): void {
      const { cells, cellCount } = chunkAt(chunk);
      for (let i = 0; i < cellCount; i++)
        f32[values / 4 + u32[cells / 4 + i]] += f32[parts / 4 + i];
    },

    weigh(chunk, codeBase, offsets, table, tableBase, tableSize, spreadClasses): void {
      const { blockStart, columns, weights, blockCount } = chunkAt(chunk);
      const costs = u16.subarray(
        weights / 2,
        weights / 2 + LANES * u32[blockStart / 4 + blockCount],
      );
      const encoded = { costs, codeBase };
      for (let entry = 0; entry < costs.length; entry++) {
        const cell = offsets / 4 + 2 * u16[columns / 2 + Math.floor(entry / LANES)];
        float[0] = Math.max(0, costAt(encoded, entry) + f32[cell]);
        const code = ((floatBits[0] + (1 << (CODE_SHIFT - 1))) >> CODE_SHIFT) - tableBase;
        const index = Math.min(Math.max(code, 0), tableSize - 1);
        const spreadClass = Math.min(spreadClasses - 1, Math.round(f32[cell + 1] / float[0]) || 0);
        costs[entry] = u16[table / 2 + spreadClass * tableSize + index];
      }
    },
  };
}
