// @hierx/sweep

export interface CostOptions {
    maxCost?: number;
}

export interface MatrixOptions extends CostOptions, RouterOptions {
    origins: ArrayLike<number>;
    destinations: ArrayLike<number>;
}

export interface Router {
    readonly graph: Graph;
    readonly contraction: Contraction;
    readonly layout: Layout;
    readonly nodesExplored: number;
}

export interface RouterOptions extends RunOptions {
    scheduler?: Scheduler;
}

export function costMatrix(router: Router, options: MatrixOptions): Promise<Float64Array>;

export function costsFrom(router: Router, nodes: number | ArrayLike<number>, options?: CostOptions): Float64Array;

export function costsTo(router: Router, nodes: number | ArrayLike<number>, options?: CostOptions): Float64Array;

export function createRouter(graph: Graph, options?: RouterOptions): Promise<Router>;

// Mentioned above, but not exported.

interface Contraction {
    readonly nodeToPlace: Uint32Array;
    readonly core: Uint8Array;
    readonly up: Graph;
    readonly down: Graph;
}

interface Layout {
    readonly positionToNode: Uint32Array;
    readonly seam: Uint8Array;
}
