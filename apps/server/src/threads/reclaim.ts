import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

const COLLECT_EVERY_BYTES = 64 * 2 ** 20;
/** A collection takes a while, so on a large network several fields share one. */
const COLLECT_EVERY_ITEMS = 8;
let sinceCollection = 0;
let collect: (() => void) | undefined;

/**
 * Notes shared memory that this thread has let go of. V8 does not count it as pressure, so a thread
 * with a quiet heap would otherwise keep every field that ever passed through it.
 */
export function reclaim(bytes: number): void {
  sinceCollection += bytes;
  if (sinceCollection < Math.max(COLLECT_EVERY_BYTES, COLLECT_EVERY_ITEMS * bytes)) return;
  sinceCollection = 0;
  if (!collect) {
    setFlagsFromString("--expose-gc");
    collect = runInNewContext("globalThis.gc") as (() => void) | undefined;
  }
  setTimeout(() => collect?.()).unref();
}
