// CPU time over all threads, which depends little on the number of workers or on other load.
import type { LinearOperator } from "@hierx/operator";

export async function timed<T>(work: () => Promise<T>): Promise<[result: T, seconds: number]> {
  const start = process.cpuUsage();
  const result = await work();
  const { user, system } = process.cpuUsage(start);
  return [result, (user + system) / 1e6];
}

/** The best mean over a few rounds, each of which is long enough for the clock to resolve. */
export async function warmApplySeconds(operator: LinearOperator, x: Float64Array, rounds = 2) {
  let best = Infinity;
  for (let round = 0; round < rounds; round++) {
    const [calls, seconds] = await timed(async () => {
      let count = 0;
      for (const end = performance.now() + 20; count === 0 || performance.now() < end; count++) {
        await operator.apply(x);
      }
      return count;
    });
    best = Math.min(best, seconds / calls);
  }
  return best;
}
