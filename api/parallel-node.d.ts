// @hierx/parallel/node

export function createWorkerScheduler(options?: {
    workers?: number;
}): Scheduler;

// Mentioned above, but not exported.

interface Job<Shared, Task, Result> {
    readonly name: string;
    readonly module: string;
    writes?(shared: Shared): readonly {
        readonly buffer: ArrayBufferLike;
    }[];
    start(shared: Shared, worker: number): TaskRunner<Task, Result>;
}

interface Scheduler {
    readonly workers: number;
    readonly sharesMemory?: boolean;
    open<Shared, Task, Result>(job: Job<Shared, Task, Result>, shared: Shared): Session<Task, Result>;
    close(): Promise<void>;
}

interface Session<Task, Result> {
    run(tasks: readonly Task[], options?: TaskOptions<Result>): Promise<Result[]>;
    close(): void;
}

interface TaskOptions<Result> {
    signal?: AbortSignal;
    onProgress?: (done: number, total: number) => void;
    onResult?: (result: Result, index: number) => void;
}

type TaskRunner<Task, Result> = (task: Task, report: (fraction: number) => void) => Result;
