export interface Progress {
  /** What is being done, in words fit for a progress bar. */
  stage: string;
  done: number;
  total: number;
}

/** Taken by everything that may run for long. */
export interface RunOptions {
  onProgress?: (progress: Progress) => void;
  signal?: AbortSignal;
}
