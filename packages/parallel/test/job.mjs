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
