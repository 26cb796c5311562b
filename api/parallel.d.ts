// @hierx/parallel

export interface Job<Shared, Task, Result> {
    readonly name: string;
    readonly module: string;
    start(shared: Shared, worker: number): TaskRunner<Task, Result>;
}

export interface Scheduler {
    readonly workers: number;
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

export const inlineScheduler: Scheduler;

export function runJob<Shared, Task, Result>(scheduler: Scheduler, job: Job<Shared, Task, Result>, options: {
    shared: Shared;
    tasks: readonly Task[];
} & TaskOptions<Result>): Promise<Result[]>;
