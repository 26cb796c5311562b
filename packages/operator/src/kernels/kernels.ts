import type { Kernels } from "./contract.js";
import { wasmBase64 } from "./kernels.generated.js";
import { plainKernels } from "./plain.js";

export type Memory = Pick<WebAssembly.Memory, "buffer">;

export const PAGE = 65_536;

let compiled: WebAssembly.Module | null | undefined;

function compile(): WebAssembly.Module | null {
  const bytes = Uint8Array.from(atob(wasmBase64), (letter) => letter.charCodeAt(0));
  const usable = typeof WebAssembly !== "undefined" && WebAssembly.validate(bytes);
  return usable ? new WebAssembly.Module(bytes) : null;
}

export function createMemory(bytes: number): Memory {
  if (typeof WebAssembly === "undefined") return { buffer: new SharedArrayBuffer(bytes) as never };
  const pages = Math.ceil(bytes / PAGE);
  return new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
}

export function kernelsOn(memory: Memory): Kernels {
  compiled ??= compile();
  if (!compiled) return plainKernels(memory.buffer);
  const imports = { env: { memory: memory as WebAssembly.Memory } };
  return new WebAssembly.Instance(compiled, imports).exports as object as Kernels;
}
