// @hierx/graph

export interface Components {
    count: number;
    labels: Int32Array;
    sizes: Int32Array;
}

export class Dijkstra {
    readonly costs: Float64Array;
    constructor(graph: Graph);
    start(sources: number | Iterable<number>): void;
    next(bound?: number): number;
    settle(bound?: number): number;
    expand(node: number): void;
    get frontier(): number;
}

export interface EdgeList {
    nodeCount: number;
    from: ArrayLike<number>;
    to: ArrayLike<number>;
    cost: ArrayLike<number>;
    directed?: boolean;
    reverseCost?: ArrayLike<number>;
}

export interface Graph {
    readonly nodeCount: number;
    readonly directed: boolean;
    readonly firstArc: Uint32Array;
    readonly head: Uint32Array;
    readonly cost: Float64Array;
}

export interface GridOptions {
    side: number;
    spacing?: number;
}

export class InputError extends Error {
    name: string;
    static [Symbol.hasInstance](value: unknown): boolean;
}

export interface Progress {
    stage: string;
    done: number;
    total: number;
}

export interface RandomNetworkOptions {
    nodeCount: number;
    extent?: number;
    radius?: number;
    seed?: number;
}

export interface Renumbered {
    graph: Graph;
    newToOld: Uint32Array;
    oldToNew: Uint32Array;
}

export interface RunOptions {
    onProgress?: (progress: Progress) => void;
    signal?: AbortSignal;
}

export interface SyntheticNetwork extends EdgeList {
    from: Uint32Array;
    to: Uint32Array;
    cost: Float64Array;
    x: Float64Array;
    y: Float64Array;
}

export interface TownNetwork extends SyntheticNetwork {
    population: Float64Array;
    jobs: Float64Array;
    bridges: Uint32Array;
}

export interface TownOptions {
    radius?: number;
    seed?: number;
}

export function createGraph(edges: EdgeList): Graph;

export function gridNetwork({ side, spacing }: GridOptions): SyntheticNetwork;

export function meanEdgeCost({ cost }: Graph): number;

export function randomNetwork(options: RandomNetworkOptions): SyntheticNetwork;

export function renumberForLocality(graph: Graph, options?: {
    coordinates?: {
        x: ArrayLike<number>;
        y: ArrayLike<number>;
    };
}): Renumbered;

export function reverseGraph(graph: Graph): Graph;

export function seededRandom(seed: number): () => number;

export function sharedArray<T>(Type: ArrayType<T>, length: number): T;

export function sharedCopy<T extends {
    set(values: ArrayLike<number>): void;
}>(Type: ArrayType<T>, values: ArrayLike<number>): T;

export function shortestCosts(graph: Graph, sources: number | Iterable<number>): Float64Array;

export function shuffle<T extends {
    length: number;
    [index: number]: number;
}>(values: T, random: () => number): T;

export function strongComponents(graph: Graph): Components;

export function townNetwork({ radius, seed }?: TownOptions): TownNetwork;

export function weakComponents({ nodeCount, firstArc, head }: Graph): Components;

// Mentioned above, but not exported.

interface ArrayType<T> {
    readonly BYTES_PER_ELEMENT: number;
    new (buffer: ArrayBuffer): T;
}
