// @hierx/operator

export interface Convergence {
    converged: boolean;
    iterations: number;
    error: number;
    misplaced: number;
}

export { Decay } from "@hierx/sweep";

export { DecayFunction } from "@hierx/sweep";

export { DecaySpec } from "@hierx/sweep";

export interface ExactOperator extends LinearOperator {
    readonly nodesExplored: number;
}

export interface ExactOptions extends Weighting {
    origins?: ArrayLike<number>;
    destinations?: ArrayLike<number>;
    cutoff?: number;
    scheduler?: Scheduler;
    router?: Router;
}

export interface FoldedOptions extends ExactOptions {
    accuracy?: Accuracy;
    pins?: ArrayLike<number>;
}

export interface Inequality {
    value: number | null;
    warnings: string[];
}

export interface LinearOperator {
    readonly nodeCount: number;
    readonly noise?: number;
    readonly isFolded?: boolean;
    apply(x: ArrayLike<number>, options?: RunOptions): Promise<Float64Array>;
    applyTransposed(x: ArrayLike<number>, options?: RunOptions): Promise<Float64Array>;
    applyMany(xs: readonly ArrayLike<number>[], options?: RunOptions): Promise<Float64Array[]>;
    row(origin: number, options?: RunOptions): Promise<Float64Array>;
    dispose(): void;
}

export type MeasureName = (typeof measureNames)[number];

export interface MeasureOptions extends RunOptions {
    measure: MeasureName;
    supply: ArrayLike<number>;
    demand?: ArrayLike<number>;
    squaredOperator?: LinearOperator;
    sketch?: LinearOperator;
    demandExponent?: number;
    rescale?: boolean;
    tolerance?: number;
    maxIterations?: number;
}

export interface MeasureResult {
    values: Float64Array;
    formula: string;
    extras: {
        name: string;
        values: Float64Array;
    }[];
    convergence?: Convergence;
    warnings: string[];
}

export interface NearestOptions {
    supply: ArrayLike<number>;
    origins?: ArrayLike<number>;
}

export interface OperatorOptions extends Weighting, RunOptions {
    scheduler?: Scheduler;
    shardBytes?: number;
}

export interface ParseDecayOptions {
    costUnit?: "seconds" | "unknown";
    readTable?(file: string): Promise<{
        costs: ArrayLike<number>;
        weights: ArrayLike<number>;
    }>;
    onWarning?(warning: string): void;
}

export interface StoredOperator extends LinearOperator {
    applyInto(xs: readonly ArrayLike<number>[], results: readonly Float64Array[], options?: RunOptions): Promise<void>;
}

export function computeMeasure(operator: LinearOperator, options: MeasureOptions): Promise<MeasureResult>;

export function createExactOperator(graph: Graph, options: ExactOptions): Promise<ExactOperator>;

export function createFoldedOperator(graph: Graph, options: FoldedOptions): Promise<LinearOperator>;

export function createOperator(hierarchy: Hierarchy, options: OperatorOptions): Promise<StoredOperator>;

export function decayFunction(decay: Decay): DecayFunction;

export function describeDecay(decay: Decay, { costUnit }?: {
    costUnit?: "seconds" | "unknown";
}): string;

export function gini(values: ArrayLike<number>, options: {
    population: ArrayLike<number>;
}): Inequality;

export const measureNames: readonly [
    "gravity",
    "2sfca",
    "3sfca",
    "bfca",
    "availability",
    "singly",
    "doubly"
];

export function nearestCost(graph: Graph, options: NearestOptions): MeasureResult;

export function palma(values: ArrayLike<number>, options: {
    population: ArrayLike<number>;
    income: ArrayLike<number>;
}): Inequality;

export function parseDecay(text: string, options?: ParseDecayOptions): Promise<DecaySpec>;

// Mentioned above, but not exported.

interface Weighting {
    decay: Decay;
    exponent?: number;
    selfInteraction?: boolean;
}
