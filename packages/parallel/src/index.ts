export { inlineScheduler } from "./inline.js";
export {
  defineJob,
  findJob,
  type Job,
  type Scheduler,
  type Session,
  type TaskOptions,
  type TaskRunner,
} from "./scheduler.js";
export { openSession, runJob, sharesMemory } from "./session.js";
