/** Uniform numbers in [0, 1) from a Weyl sequence and an integer mixer; equal on every platform. */
export function seededRandom(seed: number): () => number {
  let state = Math.imul(seed | 0, 0x2c1b3c6d) ^ 0x5bd1e995;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
}

/** Shuffles in place. */
export function shuffle<T extends { length: number; [index: number]: number }>(
  values: T,
  random: () => number,
): T {
  for (let last = values.length - 1; last > 0; last--) {
    const pick = Math.floor(random() * (last + 1));
    const kept = values[last];
    values[last] = values[pick];
    values[pick] = kept;
  }
  return values;
}
