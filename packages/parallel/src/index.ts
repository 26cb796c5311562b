export { inlineScheduler } from "./inline.js";
export {
  defineJob,
  type Job,
  runJob,
  type Scheduler,
  type Session,
  type TaskOptions,
  type TaskRunner,
} from "./scheduler.js";
