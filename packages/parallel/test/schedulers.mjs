// Schedulers as a third party would write them against release 0.1.0: none says what it shares,
// and none reports anything before its run has ended.
import { deserialize, serialize } from "node:v8";
import { findJob } from "@hierx/parallel";

/** `transport(worker)` carries values to and from that worker. Tasks go round the workers in turn. */
function scheduler(transport) {
  const workers = 2;
  const ran = new Set();
  return {
    workers,
    /** The names of the jobs that it has done tasks of. */
    ran,
    open({ name }, shared) {
      const runners = [];
      return {
        async run(tasks) {
          return tasks.map((task, index) => {
            const worker = index % workers;
            const carry = transport(worker);
            runners[worker] ??= findJob(name).start(carry(shared), worker);
            const result = carry(runners[worker](carry(task), () => {}));
            ran.add(name);
            return result;
          });
        },
        close() {},
      };
    },
    async close() {},
  };
}

/** As between processes: arrays on shared memory arrive as copies, at any offset of any buffer. */
const throughBytes = (value) => deserialize(serialize(value));

export const copyingScheduler = () => scheduler(() => throughBytes);
export const sharingScheduler = () => scheduler(() => structuredClone);

/** Shares memory until `spill` is called. From then on its second worker gets copies. */
export function spillingScheduler() {
  let isSpilling = false;
  const made = scheduler((worker) => (isSpilling && worker === 1 ? throughBytes : structuredClone));
  const spill = () => {
    isSpilling = true;
  };
  return { ...made, spill };
}
