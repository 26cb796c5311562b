import { InputError } from "@hierx/graph";
import type { Scheduler } from "@hierx/parallel";
import { createWorkerScheduler } from "@hierx/parallel/node";

export interface ThreadOptions {
  /** Default: all cores. Results do not depend on it. */
  workers?: number;
  /** Use this in place of threads of the model's own. Closing the model leaves it open. */
  scheduler?: Scheduler;
}

/** The scheduler that a model shares with those derived from it. The last to leave closes it. */
export class Threads {
  readonly scheduler: Scheduler;
  private readonly owned: boolean;
  private users = 0;

  constructor({ workers, scheduler }: ThreadOptions) {
    if (workers !== undefined && !(Number.isInteger(workers) && workers >= 1)) {
      throw new InputError(
        `The number of workers must be a whole number from 1, but is ${workers}.`,
      );
    }
    this.owned = !scheduler;
    this.scheduler = scheduler ?? createWorkerScheduler({ workers });
  }

  join(): void {
    this.users++;
  }

  async leave(): Promise<void> {
    if (--this.users === 0 && this.owned) await this.scheduler.close();
  }
}
