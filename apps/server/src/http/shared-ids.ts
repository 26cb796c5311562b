import { sharedArray, sharedCopy } from "@hierx/graph";
import type { Ids } from "@hierx/io";

/** Outside ids in a form that threads share without a copy. */
export type SharedIds = Float64Array | { text: Uint8Array; first: Uint32Array };

export function shareIds(ids: Ids): SharedIds {
  if (ids instanceof Float64Array) return sharedCopy(Float64Array, ids);
  const first = sharedArray(Uint32Array, ids.length + 1);
  for (let node = 0; node < ids.length; node++) {
    first[node + 1] = first[node] + Buffer.byteLength(ids[node]);
  }
  const text = sharedArray(Uint8Array, first[ids.length]);
  const writer = Buffer.from(text.buffer);
  for (let node = 0; node < ids.length; node++) writer.write(ids[node], first[node]);
  return { text, first };
}

export function idOf(ids: SharedIds, node: number): string | number {
  if (ids instanceof Float64Array) return ids[node];
  const { text, first } = ids;
  return Buffer.from(text.buffer, first[node], first[node + 1] - first[node]).toString();
}
