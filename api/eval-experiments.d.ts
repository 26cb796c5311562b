// @hierx/eval/experiments

export interface Anatomy extends Subject {
    experiment: "anatomy";
    pairs: number;
    farField: number;
    methods: MethodAnatomy[];
}

export interface AnatomyOptions extends NetworkOptions {
    hierarchies: Record<string, Hierarchy | HierarchyOptions>;
    farField?: number;
}

export interface CompareOptions extends NetworkOptions {
    contenders?: readonly Contender[];
}

export interface Comparison extends Subject {
    experiment: "compare";
    standings: Standing[];
    plainWork?: number;
}

export interface Contender {
    method: string;
    setting: string;
    rowWise?: boolean;
    build(graph: Graph, options: ExperimentOptions & {
        origins?: Uint32Array;
    }): Promise<Baseline>;
}

export interface ContenderSettings {
    baseRadius?: number;
    overlaps?: readonly number[];
    accuracies?: readonly NonNullable<HierarchyOptions["accuracy"]>[];
    cutoffs?: readonly number[];
    landmarks?: readonly number[];
}

export type ExperimentResult = Drawing | Scaling | Sweep | RandomAccuracy | Comparison | Anatomy;

export interface PaperOptions extends PaperSettings {
    networks?: readonly StandIn[];
    only?: readonly string[];
    samples?: number;
    baseRadius?: number;
}

export interface ReportFile {
    name: string;
    text: string;
}

export function compareMethods(graph: Graph, options: CompareOptions): Promise<Comparison>;

export function errorAnatomy(graph: Graph, options: AnatomyOptions): Promise<Anatomy>;

export function renderReport(results: readonly ExperimentResult[]): ReportFile[];

export function reproducePaper(options?: PaperOptions): AsyncIterable<ExperimentResult>;

export function resultFile(result: ExperimentResult): ReportFile;

export function standardContenders(graph: Graph, settings?: ContenderSettings): Contender[];

// Mentioned above, but not exported.

interface Baseline {
    nodesExplored: number;
    entries: number;
    bytes: number;
    operator(decay: Decay): Promise<LinearOperator>;
}

interface Costs {
    nodesExplored: number;
    entries: number;
    bytes: number;
    buildSeconds: number;
    weightsSeconds: number;
    applySeconds: number;
}

interface DistanceBin {
    from: number;
    to: number;
    pairs: number;
    mean: number;
    rmse: number;
    p5: number;
    p95: number;
    interactionBias: number[];
}

interface Drawing {
    experiment: "hierarchy";
    x: number[];
    y: number[];
    edges: Link[];
    layers: {
        radius: number;
        entries: number;
        groups: number[];
        stored: Link[];
    }[];
}

interface ExperimentOptions extends RunOptions {
    seed?: number;
    scheduler?: Scheduler;
}

interface FieldAnatomy {
    error: SampledError;
    meanError: number;
    massRatio: number;
    calibratedRmse: number;
    rankCorrelation: number | null;
}

interface KernelAnatomy extends FieldAnatomy {
    pairBias: number;
    predictedBias: number | null;
}

interface LayerBound {
    layer: number;
    pairs: number;
    delta: number;
    costError: number;
    observed: number;
    bound: number | null;
    localBound: number | null;
}

type Link = [
    number,
    number
];

interface MethodAnatomy {
    name: string;
    method: string;
    entries: number;
    nodesExplored: number;
    bins: DistanceBin[];
    missedPairs: number;
    mu: number;
    sigma: number;
    kernels: KernelAnatomy[];
    sparsity: SparsePoint[];
    bounds: LayerBound[];
}

interface NetworkOptions extends ExperimentOptions {
    name: string;
    attribution?: string;
    activity?: ArrayLike<number>;
    decays?: readonly DecaySpec[];
    samples?: number;
}

interface PaperSettings extends ExperimentOptions {
    quick?: boolean;
}

interface RandomAccuracy {
    experiment: "random";
    quick: boolean;
    runs: {
        nodes: number;
        seed: number;
        layered: Score;
        adaptive: Score;
        forced: Score;
    }[];
}

interface SampledError {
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

interface Scaling {
    experiment: "scaling";
    quick: boolean;
    series: ScalingSeries[];
}

interface ScalingFit {
    coefficient: number;
    rSquared: number;
    exponent: number;
}

interface ScalingSeries {
    method: string;
    points: (Costs & {
        nodes: number;
        scaled: boolean;
    })[];
    fits: Record<"build" | "apply" | "work", ScalingFit>;
}

interface Score {
    rmse: number[];
    density: number;
}

interface SparsePoint {
    size: number;
    origins: number;
    rmse: number;
    bias: number;
}

interface StandIn extends Pick<NetworkOptions, "name" | "attribution" | "activity"> {
    graph: Graph;
}

interface Standing extends Costs {
    method: string;
    setting: string;
    scaled: boolean;
    errors: SampledError[];
}

interface Subject {
    name: string;
    attribution?: string;
    nodes: number;
    directed: boolean;
    samples: number;
    seed: number;
    kernels: string[];
}

interface Sweep {
    experiment: "sweep";
    quick: boolean;
    kernels: string[];
    layered: (Score & {
        network: string;
        baseRadius: number;
        overlap: number;
        growth: number;
    })[];
    byOverlap: {
        overlap: number;
        median: number;
        mean: number;
        p10: number;
        p90: number;
    }[];
    adaptive: {
        network: string;
        standard: Score;
        forced: Score;
    }[];
}
