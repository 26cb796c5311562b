/** On Node 20, 128 MiB made a worker let go of 300 MB in each of five rounds, and 64 MiB did not. */
const PRESSURE_BYTES = 2 ** 28;

/**
 * Makes this thread let go of shared memory that it no longer refers to. V8 does not count that as
 * pressure, so a thread with a quiet heap would keep gigabytes. It does count an ordinary buffer,
 * which costs no memory while it is untouched, and needs no flag of the host's to be changed.
 */
export function collectGarbage(): void {
  try {
    new ArrayBuffer(PRESSURE_BYTES);
  } catch {
    // V8 collects before it gives up on an allocation.
  }
}
