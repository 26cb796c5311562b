// @hierx/model

export interface AccessOptions extends FieldOptions, WalkOptions {
    columns?: readonly Column[];
    decay?: DecayInput | readonly DecayInput[];
    calibrate?: boolean;
    income?: Column;
}

export interface AccessResult extends Written {
    fields: Field[];
    summary: Summary;
    map(field?: Field): MapData;
}

export type Accuracy = (typeof ACCURACIES)[number];

export interface ActivityFile extends Pick<PlacementOptions, "file" | "areas" | "key" | "crs" | "coordinateColumns" | "snap" | "maxSnap" | "partial"> {
    buildings?: string | false;
    buildingUse?: ActivityColumn["use"];
}

export type ActivitySource = Source<ActivityFile>;

export { Change } from "@hierx/io";

export type Column = string | NodeColumn | {
    name?: string;
    activity: ActivitySource;
};

export type DecayInput = string | Decay;

export type Direction = (typeof DIRECTIONS)[number];

export type Evaluation = (typeof EVALUATIONS)[number];

export interface Field {
    name: string;
    formula: string;
    values: Float64Array;
    extras: {
        name: string;
        values: Float64Array;
    }[];
    error?: FieldError;
    convergence?: Convergence;
    inequality?: Inequality;
}

export { FieldError } from "@hierx/eval";

export interface FieldOptions extends Tuning, RunOptions {
    activity?: ActivitySource;
    measure?: Measure;
    demand?: Column;
    population?: Column;
    direction?: Direction;
    selfInteraction?: boolean;
    origins?: OriginsSource;
    evaluation?: Evaluation;
    repeated?: boolean;
    check?: number;
    onAccepted?: (warnings: readonly string[]) => void;
}

export interface Impact {
    weights: string;
    population: number;
    gainers: ImpactGroup;
    losers: ImpactGroup;
    meanBefore: number;
    meanAfter: number;
}

export { InputError } from "@hierx/graph";

export interface MapData {
    network: Network;
    values: Float64Array;
    title: string;
    formula: string;
    error?: {
        rmse: number;
        bias: number;
        samples: number;
        exact?: boolean;
        of?: string;
    };
    diverging?: boolean;
}

export type Measure = MeasureName | "nearest";

export type Method = (typeof METHODS)[number];

export class Model {
    readonly network: Network;
    readonly zones?: Uint8Array;
    get graph(): Graph;
    get hierarchy(): Hierarchy | undefined;
    get scheduler(): Scheduler;
    get warnings(): readonly string[];
    get seconds(): Tally["seconds"];
    info(): ModelInfo;
    build(options?: RunOptions): Promise<void>;
    save(path: string | URL, options?: RunOptions): Promise<void>;
    verify(options?: RunOptions): Promise<void>;
    place(options: PlaceOptions): Promise<PlacedActivity>;
    access(options: AccessOptions): Promise<AccessResult>;
    scenario(options: ScenarioOptions): Promise<ScenarioResult>;
    scenarios(options: ScenarioOptions): AsyncGenerator<ScenarioResult, void>;
    close(): Promise<void>;
}

export interface ModelInfo extends Pick<Summary, "nodes" | "edges" | "directed" | "reading" | "accuracy" | "activity" | "seconds" | "warnings">, Partial<Pick<HierarchySummary, "entries" | "nodesExplored" | "bytes" | "layers">> {
    costUnit: Network["costUnit"];
    profile?: string;
    attribution?: string;
    coordinates?: {
        kind: Coordinates["kind"];
        bounds: [
            number,
            number,
            number,
            number
        ];
    };
    components: {
        count: number;
        largest: number;
    };
    strongComponents?: {
        count: number;
        largest: number;
    };
    columns: {
        name: string;
        total: number;
    }[];
    zones: number;
    pins: number;
    method: Method;
    direction: Direction;
    built: boolean;
}

export interface ModelOptions extends NetworkOptions, MethodOptions, BuildTools, ThreadOptions {
    costUnit?: "seconds";
    zones?: string | ArrayLike<number>;
    pins?: readonly (string | number)[];
    columns?: readonly Column[];
    activity?: ActivitySource;
}

export { Network } from "@hierx/io";

export interface NodeColumn {
    name: string;
    values: ArrayLike<number>;
}

export interface OriginsFile extends Omit<ActivityFile, "buildingUse"> {
    id?: string;
}

export type OriginsSource = Source<OriginsFile>;

export interface PlaceOptions extends RunOptions {
    columns?: readonly Column[];
    activity?: ActivitySource;
}

export interface PlacedActivity {
    columns: PlacedColumn[];
    unplaced: Unplaced;
    warnings: string[];
    summary: Summary;
    write(path: string, options?: RunOptions): Promise<void>;
}

export interface PlacedColumn {
    name: string;
    values: Float64Array;
    input: number;
    assigned: number;
}

export { Progress } from "@hierx/graph";

export interface ResultTable {
    ids: Ids;
    coordinates?: Coordinates;
    columns: Values[];
}

export { RunOptions } from "@hierx/graph";

export { SampledError } from "@hierx/eval";

export { Scenario } from "@hierx/io";

export interface ScenarioOptions extends FieldOptions {
    changes: string | readonly Change[] | readonly Scenario[];
    name?: string;
    crs?: string;
    column?: Column;
    decay?: DecayInput;
}

export interface ScenarioResult extends Comparison {
    model: Model;
}

export interface ScenarioSummary extends Summary {
    scenario: string;
    update?: UpdateReport;
    impact: Impact;
}

export interface Summary {
    nodes: number;
    edges: number;
    directed: boolean;
    reading?: Network["reading"];
    method?: Method;
    accuracy?: Accuracy;
    evaluation?: Evaluation;
    entries?: number;
    nodesExplored?: number;
    effort?: number;
    seconds: Partial<Record<Stage, number>>;
    formula?: Record<string, string>;
    error?: Record<string, FieldError>;
    activity?: Record<string, {
        input: number;
        assigned: number;
    }>;
    convergence?: Record<string, Convergence>;
    inequality?: Record<string, Inequality>;
    warnings: string[];
}

export interface WriteOptions extends RunOptions {
    as?: "nodes" | "edges";
    field?: string;
    title?: string;
    credit?: string;
    width?: number;
    bounds?: readonly [
        number,
        number,
        number,
        number
    ];
}

export function buildModel(source: string | URL | Network, options?: ModelOptions): Promise<Model>;

export function exampleTown(options?: TownOptions): Network;

export function openModel(source: string | URL | Network, options?: ModelOptions): Promise<Model>;

// Mentioned above, but not exported.

const ACCURACIES: readonly [
    "draft",
    "standard",
    "precise"
];

interface BuildTools {
    maxMemory?: number;
    selector?: RepresentativeSelector;
}

interface Comparison extends Written {
    name: string;
    batch: string[];
    formula: string;
    before: Float64Array;
    after: Float64Array;
    change: Float64Array;
    impact: Impact;
    error?: SampledError;
    summary: ScenarioSummary;
    map(): MapData;
}

const DIRECTIONS: readonly [
    "from",
    "to"
];

const EVALUATIONS: readonly [
    "exact",
    "folded",
    "stored"
];

interface ImpactGroup {
    population: number;
    nodes: number;
    meanChange: number;
}

interface Inequality {
    gini: number | null;
    palma?: number | null;
}

const METHODS: readonly [
    "adaptive",
    "layered",
    "exact"
];

interface MethodOptions {
    method?: Method;
    accuracy?: Accuracy;
    evaluation?: Evaluation;
    baseRadius?: number;
    growth?: number;
    overlap?: number;
    direction?: Direction;
}

type Points = NonNullable<PlacementOptions["points"]>;

type Source<File> = string | URL | Points | File | (Omit<File, "file"> & {
    points: Points;
});

type Stage = "read" | "build" | "weights" | "apply" | "check" | "update" | "write";

class Tally {
    readonly seconds: Partial<Record<Stage, number>>;
    readonly warnings: string[];
    time<Result>(stage: Stage, work: () => Result | Promise<Result>): Promise<Result>;
    warn(...warnings: string[]): void;
    take(other: Tally): void;
}

interface ThreadOptions {
    workers?: number;
    scheduler?: Scheduler;
}

type Tuning = Pick<MeasureOptions, "demandExponent" | "rescale" | "tolerance" | "maxIterations">;

interface Values {
    name: string;
    values: Float64Array;
}

interface WalkOptions {
    walkSpeed?: number;
    walkCost?: number;
}

interface Written {
    table(): ResultTable;
    write(path: string, options?: WriteOptions): Promise<void>;
    unplaced: Unplaced;
}
