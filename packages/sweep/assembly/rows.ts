// A row is one place's costs from a batch of origins: eight vectors, so 32 floats or 16 doubles.
// The tables read here are laid out in src/kernel/contract.ts.

export const ROW_SHIFT: u32 = 7;

export function word(table: usize, index: u32): usize {
  return load<u32>(table + (index << 2));
}

export function item<T>(array: usize, index: u32): T {
  return load<T>(array + (index << alignof<T>()));
}

export function spreadItem<T>(array: usize, index: u32): v128 {
  return v128.load_splat<T>(array + (index << alignof<T>()));
}

export function leastLane<T>(v: v128): T {
  const halves = v128.pmin<T>(v, i64x2.shuffle(v, v, 1, 0));
  if (sizeof<T>() === 8) return v128.extract_lane<T>(halves, 0);
  return v128.extract_lane<T>(v128.pmin<T>(halves, i32x4.shuffle(halves, halves, 1, 0, 3, 2)), 0);
}
