/** The module, compiled when it is first asked for; null where there is no WASM SIMD. */
export function compileOnce(base64: string): () => WebAssembly.Module | null {
  let module: WebAssembly.Module | null | undefined;
  return () => {
    if (module !== undefined) return module;
    const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
    const usable = typeof WebAssembly !== "undefined" && WebAssembly.validate(bytes);
    module = usable ? new WebAssembly.Module(bytes) : null;
    return module;
  };
}
