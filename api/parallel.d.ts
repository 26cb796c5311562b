// @hierx/parallel

export interface Job<Shared, Task, Result> {
    readonly name: string;
    readonly module: string;
    writes?(shared: Shared): readonly {
        readonly buffer: ArrayBufferLike;
    }[];
    start(shared: Shared, worker: number): TaskRunner<Task, Result>;
}

export interface Scheduler {
    readonly workers: number;
    readonly sharesMemory?: boolean;
    open<Shared, Task, Result>(job: Job<Shared, Task, Result>, shared: Shared): Session<Task, Result>;
    close(): Promise<void>;
}

export interface Session<Task, Result> {
    run(tasks: readonly Task[], options?: TaskOptions<Result>): Promise<Result[]>;
    close(): void;
}

export interface TaskOptions<Result> {
    signal?: AbortSignal;
    onProgress?: (done: number, total: number) => void;
    onResult?: (result: Result, index: number) => void;
}

export type TaskRunner<Task, Result> = (task: Task, report: (fraction: number) => void) => Result;

export function defineJob<Shared, Task, Result>(job: Job<Shared, Task, Result>): Job<Shared, Task, Result>;

export function findJob(name: string): AnyJob | undefined;

export const inlineScheduler: Scheduler;

export function openSession<Shared, Task, Result>(scheduler: Scheduler, job: Job<Shared, Task, Result>, shared: Shared): Session<Task, Result>;

export function runJob<Shared, Task, Result>(scheduler: Scheduler, job: Job<Shared, Task, Result>, options: {
    shared: Shared;
    tasks: readonly Task[];
} & TaskOptions<Result>): Promise<Result[]>;

export function sharesMemory(scheduler: Scheduler): Promise<boolean>;

// Mentioned above, but not exported.

type AnyJob = Job<unknown, unknown, unknown>;
