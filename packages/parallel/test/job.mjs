import { defineJob } from "@hierx/parallel";

export const job = defineJob({
  name: "test.job",
  module: import.meta.url,
  start: (counts) => (task, report) => {
    if (task === "die") process.exit(3);
    if (task === "throw") throw new RangeError("out of range");
    report(0.5);
    while (task === "spin") Atomics.add(counts, 1, 1);
    Atomics.add(counts, 0, 1);
    return task * task;
  },
});

export const writingJob = defineJob({
  name: "test.writing",
  module: import.meta.url,
  writes: (squares) => [squares],
  start: (squares) => (task) => {
    squares[task] = task * task;
  },
});

export const holdingJob = defineJob({
  name: "test.holding",
  module: import.meta.url,
  start(bytes) {
    const held = new Uint8Array(new SharedArrayBuffer(bytes)).fill(1);
    return () => {
      // Enough short-lived objects to move `held` to the old generation.
      for (let i = 0; i < 3e6; i++) globalThis.litter = { i };
      return held[0];
    };
  },
});
