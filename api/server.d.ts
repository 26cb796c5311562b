// @hierx/server

export { MapOptions } from "@hierx/map";

export interface Server {
    url: string;
    activities: {
        name: string;
        input: number;
        assigned: number;
    }[];
    warnings: string[];
    closed: Promise<void>;
    close(): Promise<void>;
}

export interface ServerLimits {
    uploadBytes: number;
    jobs: number;
    cacheBytes: number;
}

export interface ServerOptions extends RunOptions {
    host?: string;
    port?: number;
    token?: string;
    columns?: readonly Column[];
    activity?: ActivitySource;
    decay?: string;
    name?: string;
    credit?: string;
    baseMap?: {
        tiles: string;
        attribution: string;
    };
    limits?: Partial<ServerLimits>;
    onError?: (error: Error) => void;
}

export function checkServerOptions(options: ServerOptions): Promise<void>;

export function startServer(model: Model, options?: ServerOptions): Promise<Server>;

export { writeMap } from "@hierx/map";
