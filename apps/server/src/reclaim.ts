import { collectGarbage } from "@hierx/parallel/internal";

const COLLECT_EVERY_BYTES = 64 * 2 ** 20;
/** A collection takes a while, so on a large network several fields share one. */
const COLLECT_EVERY_ITEMS = 8;
let sinceCollection = 0;

/**
 * Notes shared memory that this thread has let go of. V8 does not count it as pressure, so a thread
 * with a quiet heap would otherwise keep every field that ever passed through it.
 */
export function reclaim(bytes: number): void {
  sinceCollection += bytes;
  if (sinceCollection < Math.max(COLLECT_EVERY_BYTES, COLLECT_EVERY_ITEMS * bytes)) return;
  sinceCollection = 0;
  setTimeout(collectGarbage).unref();
}
