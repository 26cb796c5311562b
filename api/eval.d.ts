// @hierx/eval

export interface Baseline {
    nodesExplored: number;
    entries: number;
    bytes: number;
    operator(decay: Decay): Promise<LinearOperator>;
}

export interface BaselineOptions extends RunOptions {
    maxMemory?: number;
    scheduler?: Scheduler;
}

export interface ChangeErrorOptions extends SamplingOptions {
    before: State;
    after: State;
    change: ArrayLike<number>;
    near?: ArrayLike<number>;
}

export interface CutoffOptions extends DenseOptions {
    radius?: number;
    shareOfDiameter?: number;
}

export interface DenseOptions extends BaselineOptions {
    origins?: ArrayLike<number>;
}

export interface FieldError extends SampledError {
    calibration?: {
        factor: number;
        uncalibrated: SampledError;
    };
}

export interface FieldErrorOptions extends SamplingOptions {
    activities: readonly ArrayLike<number>[];
    fields: readonly ArrayLike<number>[];
    destinations?: ArrayLike<number>;
    calibrate?: boolean;
    router?: Router;
}

export interface NystromOptions extends BaselineOptions {
    landmarks: number | ArrayLike<number>;
    seed?: number;
}

export interface SampledError {
    rmse: number;
    bias: number;
    p95: number;
    samples: number;
    exact?: true;
    of?: string;
    intervals?: {
        rmse: [
            number,
            number
        ];
        bias: [
            number,
            number
        ];
        p95: [
            number,
            number | null
        ];
    };
}

export function buildCutoff(graph: Graph, options: CutoffOptions): Promise<Baseline>;

export function buildDense(graph: Graph, options?: DenseOptions): Promise<Baseline>;

export function buildNystrom(graph: Graph, options: NystromOptions): Promise<Baseline>;

export function describeError(error: SampledError): string;

export function measureChangeError(options: ChangeErrorOptions): Promise<SampledError>;

export function measureError(graph: Graph, options: FieldErrorOptions): Promise<FieldError[]>;

// Mentioned above, but not exported.

interface SamplingOptions extends RunOptions {
    decay: Decay;
    samples?: number;
    seed?: number;
    origins?: ArrayLike<number>;
    selfInteraction?: boolean;
    scheduler?: Scheduler;
}

interface State {
    graph: Graph;
    activity: ArrayLike<number>;
    router?: Router;
}
