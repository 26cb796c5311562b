import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { inlineScheduler, runJob } from "@hierx/parallel";
import { createWorkerScheduler } from "@hierx/parallel/node";
import { afterAll, describe, expect, test } from "vitest";
import { job } from "./job.mjs";

const pool = createWorkerScheduler({ workers: 2 });
afterAll(() => pool.close());
const counters = () => new Int32Array(new SharedArrayBuffer(8));
const numbers = Array.from({ length: 200 }, (_, i) => i);

describe.each([
  ["inline", inlineScheduler],
  ["workers", pool],
])("%s", (_, scheduler) => {
  test("runs each task once on shared memory, with results in order and progress to the end", async () => {
    const shared = counters();
    const progress = [];
    const results = await runJob(scheduler, job, {
      shared,
      tasks: numbers,
      onProgress: (done) => progress.push(done),
    });
    expect(results).toEqual(numbers.map((i) => i * i));
    expect([shared[0], progress[0], progress.at(-1)]).toEqual([200, 0.5, 200]);
  });

  test("passes on a task's error", async () => {
    const failed = runJob(scheduler, job, { shared: counters(), tasks: [1, "throw", 2] });
    await expect(failed).rejects.toMatchObject({ name: "RangeError", message: "out of range" });
  });

  test("starts no more tasks once aborted", async () => {
    const [shared, control] = [counters(), new AbortController()];
    const onResult = () => control.abort(new Error("stop"));
    await expect(
      runJob(scheduler, job, { shared, tasks: numbers, signal: control.signal, onResult }),
    ).rejects.toThrow("stop");
    expect(shared[0]).toBeLessThanOrEqual(4);
  });
});

test("a worker that dies gives an error, and the session goes on", async () => {
  const session = pool.open(job, counters());
  await expect(session.run([1, "die", 2, 3])).rejects.toThrow(/died \(exit code 3\)/);
  expect(await session.run([2, 3, 4])).toEqual([4, 9, 16]);
  session.close();
});

test("an abort ends a task that would never finish, and spares other runs", async () => {
  const control = new AbortController();
  const options = { shared: counters(), tasks: ["spin"], signal: control.signal };
  const endless = runJob(pool, job, {
    ...options,
    onProgress: () => control.abort(new Error("stop")),
  });
  const other = runJob(pool, job, { shared: counters(), tasks: numbers });
  await expect(endless).rejects.toThrow("stop");
  expect(await other).toHaveLength(200);
});

test("a script that never closes its scheduler exits by itself", () => {
  const input = `
    import { runJob } from "@hierx/parallel";
    import { createWorkerScheduler } from "@hierx/parallel/node";
    import { job } from "./job.mjs";
    const shared = new Int32Array(new SharedArrayBuffer(8));
    console.log(String(await runJob(createWorkerScheduler(), job, { shared, tasks: [2, 3] })));`;
  const cwd = fileURLToPath(new URL(".", import.meta.url));
  const output = execFileSync(process.execPath, ["--input-type=module"], {
    cwd,
    input,
    timeout: 60_000,
  });
  expect(String(output).trim()).toBe("4,9");
});

test("data that cannot be cloned fails its run, and the pool goes on", async () => {
  const uncloneable = () => {};
  await expect(runJob(pool, job, { shared: uncloneable, tasks: numbers })).rejects.toThrow(/clone/);
  const tasks = [1, uncloneable, 3];
  await expect(runJob(pool, job, { shared: counters(), tasks })).rejects.toThrow(/clone/);
  expect(await runJob(pool, job, { shared: counters(), tasks: [2, 3] })).toEqual([4, 9]);
});
