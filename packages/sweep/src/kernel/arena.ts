import { InputError } from "@hierx/graph";
import { type Bits, type FoldKernels, type Kernels, ROW_BYTES } from "./contract.js";
import { plainKernels } from "./plain.js";
import { wasmBase64 } from "./sweep.generated.js";
import { type Numbers, type Views, viewsOf } from "./views.js";
import { compileOnce } from "./wasm.js";

const PAGE = 65_536;
const MOST_PAGES = 65_535;

const compiled = compileOnce(wasmBase64);

/** One thread's kernels and their memory, which is taken and given back like a stack. */
export class Arena {
  readonly kernels: Kernels;
  /** Absent for the plain kernels, whose fold is that of src/lists. */
  readonly foldKernels?: FoldKernels;
  views: Views;
  /** Set it back to an earlier value to free all that was taken since. */
  top = ROW_BYTES;
  private readonly memory?: WebAssembly.Memory;

  private readonly buffers = new WeakSet<ArrayBufferLike>();

  constructor({ plain = false } = {}) {
    const module = plain ? null : compiled();
    if (!module) {
      this.views = viewsOf(new ArrayBuffer(PAGE));
      this.kernels = plainKernels(this);
      return;
    }
    // Shared, though no other thread sees it, so that views outlive its growth.
    this.memory = new WebAssembly.Memory({ initial: 1, maximum: MOST_PAGES, shared: true });
    this.views = viewsOf(this.memory.buffer);
    const { exports } = new WebAssembly.Instance(module, { env: { memory: this.memory } });
    const kernels = { ...exports } as object as Kernels & FoldKernels;
    this.kernels = this.foldKernels = kernels;
  }

  /** The address of an array: its own if it lies here, and otherwise that of a copy. */
  addressOf(array: Uint32Array | Int32Array | Numbers, bits?: Bits): number {
    const fits = !bits || 8 * array.BYTES_PER_ELEMENT === bits;
    if (fits && this.buffers.has(array.buffer)) return array.byteOffset;
    return bits ? this.numbers(bits, array) : this.words(array);
  }

  /** The same values, where the fold kernel can read them. */
  holding(values: Float64Array): Float64Array {
    if (!this.foldKernels) return values;
    const at = this.numbers(64, values) / 8;
    return this.views.f64.subarray(at, at + values.length);
  }

  /** The address of room that holds whatever was there before. */
  take(bytes: number): number {
    const at = this.top;
    this.top += Math.ceil(bytes / ROW_BYTES) * ROW_BYTES;
    if (this.top > this.views.u8.length) this.grow();
    return at;
  }

  filled(byte: number, bytes: number): number {
    const at = this.take(bytes);
    this.kernels.fill(at, byte, bytes);
    return at;
  }

  zeros(bytes: number): number {
    return this.filled(0, bytes);
  }

  words(values: ArrayLike<number>): number {
    const at = this.take(4 * values.length);
    this.views.u32.set(values, at / 4);
    return at;
  }

  numbers(bits: Bits, values: ArrayLike<number>): number {
    const at = this.take((bits / 8) * values.length);
    this.floats(bits).set(values, at / (bits / 8));
    return at;
  }

  floats(bits: Bits): Numbers {
    return bits === 32 ? this.views.f32 : this.views.f64;
  }

  private grow(): void {
    const needed = Math.ceil(this.top / PAGE);
    if (needed > MOST_PAGES) {
      throw new InputError(
        "The network is past a sweep's limit of about 15 million nodes: clip it, or run it by region.",
      );
    }
    // Pages that are never touched take no real memory.
    const pages = Math.min(MOST_PAGES, 2 * needed);
    const old = this.views.u8;
    this.memory?.grow(pages - old.length / PAGE);
    this.views = viewsOf(this.memory?.buffer ?? new ArrayBuffer(pages * PAGE));
    if (this.memory) this.buffers.add(this.memory.buffer).add(old.buffer);
    else this.views.u8.set(old);
  }
}
