/** Lets calls run one at a time, in order, so that none frees an operator that another is using. */
export class Turns {
  private last: Promise<unknown> = Promise.resolve();

  /** A call that is cancelled while it waits fails at once, and never starts. */
  take<Result>(work: () => Promise<Result>, signal?: AbortSignal): Promise<Result> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const leave = (): void => reject(signal?.reason);
      signal?.addEventListener("abort", leave, { once: true });
      const start = (): Promise<Result> => {
        signal?.removeEventListener("abort", leave);
        signal?.throwIfAborted();
        return work();
      };
      // The result is not passed down the chain, which would keep it alive.
      this.last = this.last.then(start).then(resolve, reject);
    });
  }
}
