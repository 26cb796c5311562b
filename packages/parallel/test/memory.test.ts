import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { runJob, sharesMemory } from "@hierx/parallel";
import { createWorkerScheduler } from "@hierx/parallel/node";
import { afterAll, expect, test } from "vitest";
import { job, writingJob } from "./job.mjs";
import { copyingScheduler, sharingScheduler, spillingScheduler } from "./schedulers.mjs";

const pool = createWorkerScheduler({ workers: 2 });
afterAll(() => pool.close());
const unspoken = { workers: 2, open: (job, shared) => pool.open(job, shared), close() {} };

async function squaresOn(scheduler, Storage = SharedArrayBuffer) {
  const shared = new Int32Array(new Storage(16));
  await runJob(scheduler, writingJob, { shared, tasks: [0, 1, 2, 3] });
  return [...shared];
}

test.each([
  ["the pool", pool, true],
  ["threads that do not say what they share", unspoken, true],
  ["a scheduler that copies", copyingScheduler(), false],
  ["one that says so", { ...copyingScheduler(), sharesMemory: false }, false],
])("a job's writes arrive with %s", async (_, scheduler, shares) => {
  expect(await squaresOn(scheduler)).toEqual([0, 1, 4, 9]);
  expect(await squaresOn(scheduler, ArrayBuffer)).toEqual([0, 1, 4, 9]);
  expect(await sharesMemory(scheduler)).toBe(shares);
});

test("a scheduler that shares without saying so still gets the work", async () => {
  const scheduler = sharingScheduler();
  await squaresOn(scheduler);
  expect([...scheduler.ran]).toContain("test.writing+receipts");
});

test("one that starts to copy after it was tried is refused", async () => {
  const scheduler = spillingScheduler();
  expect(await squaresOn(scheduler)).toEqual([0, 1, 4, 9]);
  scheduler.spill();
  await expect(squaresOn(scheduler)).rejects.toThrow(/on a copy .*`sharesMemory: false`/);
});

test.each([
  ["reports them", pool],
  ["only returns them", copyingScheduler()],
])("each result is seen once with a scheduler that %s", async (_, scheduler) => {
  const seen = [];
  const onResult = (result, index) => seen.push([index, result]);
  await runJob(scheduler, job, { shared: new Int32Array(2), tasks: [2, 3], onResult });
  expect(seen.sort()).toEqual([
    [0, 4],
    [1, 9],
  ]);
});

test("workers let go of a closed session's memory, and leave V8's flags alone", () => {
  const input = `
    import { runInNewContext } from "node:vm";
    import { runJob } from "@hierx/parallel";
    import { createWorkerScheduler } from "@hierx/parallel/node";
    import { holdingJob } from "./job.mjs";
    const scheduler = createWorkerScheduler({ workers: 1 });
    for (let round = 0; round < 4; round++) {
      await runJob(scheduler, holdingJob, { shared: 2e8, tasks: [1, 2, 3] });
      for (let wait = 0; wait < 50 && process.memoryUsage().rss > 2e8; wait++) {
        await new Promise((resume) => setTimeout(resume, 50));
      }
    }
    console.log(process.memoryUsage().rss, runInNewContext("typeof gc"));`;
  const cwd = fileURLToPath(new URL(".", import.meta.url));
  const output = execFileSync(process.execPath, ["--input-type=module"], { cwd, input });
  const [rss, gc] = String(output).trim().split(" ");
  expect(Number(rss)).toBeLessThan(4e8);
  expect(gc).toBe("undefined");
});
