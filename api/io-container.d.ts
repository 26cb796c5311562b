// @hierx/io/container

export interface ReadOptions extends RunOptions {
    scheduler?: Scheduler;
}

export function isContainer(path: string): Promise<boolean>;

export function readContainer(path: string, options?: ReadOptions): Promise<unknown>;

export function writeContainer(path: string, data: unknown, options?: RunOptions): Promise<void>;
