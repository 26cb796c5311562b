// @hierx/hierarchy

export type Accuracy = "draft" | "standard" | "precise";

export interface Hierarchy extends HierarchyParts {
    readonly method: "adaptive" | "layered";
    readonly nodeCount: number;
    readonly directed: boolean;
    readonly graph: Graph;
    readonly isOrigin: Uint8Array;
    readonly isDestination: Uint8Array;
    readonly entries: number;
    readonly nodesExplored: number;
}

export interface HierarchyOptions extends RunOptions {
    method?: "adaptive" | "layered";
    origins?: ArrayLike<number>;
    destinations?: ArrayLike<number>;
    pins?: ArrayLike<number>;
    selector?: RepresentativeSelector;
    contraction?: Contraction | (() => Promise<Contraction>);
    maxMemory?: number;
    scheduler?: Scheduler;
    accuracy?: Accuracy;
    effort?: number;
    activity?: readonly ArrayLike<number>[];
    ratios?: Ratios;
    baseRadius?: number;
    growth?: number;
    overlap?: number;
    minRepresentatives?: number;
}

export interface HierarchySummary {
    method: Hierarchy["method"];
    origins: number;
    destinations: number;
    pins: number;
    entries: number;
    nodesExplored: number;
    bytes: number;
    layers: {
        radius: number;
        representatives: number;
        entries: number;
    }[];
    growth?: number;
    overlap?: number;
    accuracy?: Accuracy;
    ratios?: Ratios;
}

export interface Ratios {
    readonly origin: number;
    readonly destination: number;
}

export interface RepresentativeSelector {
    priorities(graph: Graph): ArrayLike<number>;
}

export interface UpdateOptions extends Pick<HierarchyOptions, "scheduler" | "onProgress" | "signal" | "maxMemory" | "selector" | "activity"> {
    graph: Graph;
    addOrigins?: ArrayLike<number>;
    addDestinations?: ArrayLike<number>;
}

export interface UpdateReport extends CostsReport {
    rebuilt?: string;
}

export function buildHierarchy(graph: Graph, options?: HierarchyOptions): Promise<Hierarchy>;

export function describeHierarchy(hierarchy: Hierarchy): HierarchySummary;

export function layerGroups(hierarchy: Hierarchy, layer: number): Int32Array;

export function lookupCost(hierarchy: Hierarchy, from: number, to: number): number;

export function lookupLayer(hierarchy: Hierarchy, from: number, to: number): number;

export function updateHierarchy(old: Hierarchy, options: UpdateOptions): Promise<{
    hierarchy: Hierarchy;
    report: UpdateReport;
}>;

// Mentioned above, but not exported.

interface AdaptiveCosts extends CostTable {
    readonly method: "adaptive";
    readonly accuracy: Accuracy;
    readonly effort: number;
    readonly ratios: Ratios;
    readonly rowOffsets: RowOffsets;
    readonly cellOffsets: CellOffsets;
}

interface CellOffsets {
    readonly offset: Float32Array;
    readonly spread: Float32Array;
    readonly range: Float32Array;
}

interface Chunk {
    readonly firstBlock: number;
    readonly blockStart: Uint32Array;
    readonly columns: Uint16Array;
    readonly cells: Uint32Array;
    readonly costs: Uint16Array | Float32Array;
    readonly codeBase: number;
}

interface CostList {
    readonly nodes?: Uint32Array;
    readonly costs: Float32Array;
}

interface CostSource {
    readonly graph: Graph;
    readonly contraction: Contraction;
    readonly top?: Top;
}

interface CostTable {
    readonly rows: Forest;
    readonly cells: Forest;
    readonly chunks: readonly Chunk[];
    readonly reach: Float32Array;
    readonly entries: number;
}

interface CostsReport {
    entriesRecomputed: number;
    entriesChanged: number;
    nodesExplored: number;
}

interface Forest {
    readonly node: Int32Array;
    readonly parent: Int32Array;
}

interface HierarchyParts {
    readonly stored: StoredCosts;
    readonly zones: Zones;
    readonly source: CostSource;
    readonly history: History;
}

interface History {
    readonly component: Int32Array;
    readonly chosen: {
        readonly rows: Int32Array;
        readonly cells: Int32Array;
    };
    readonly ungrouped: Uint32Array;
    readonly cutOff: Uint32Array;
    readonly unsplit?: Unsplit;
}

interface Layer {
    readonly radius: number;
    readonly representatives: number;
    readonly entries: number;
    readonly firstRow: number;
}

interface LayeredCosts extends CostTable {
    readonly method: "layered";
    readonly growth: number;
    readonly overlap: number;
    readonly layers: readonly Layer[];
}

interface Pin {
    readonly node: number;
    readonly from: CostList;
    readonly to: CostList;
}

interface RowOffsets {
    readonly arrive: Float32Array;
    readonly depart: Float32Array;
    readonly range: Float32Array;
    readonly probeStart: Uint32Array;
    readonly probes: Uint32Array;
}

type StoredCosts = LayeredCosts | AdaptiveCosts;

interface Unsplit {
    readonly chunks: readonly Chunk[];
    readonly rows: Forest;
    readonly cells: Forest;
    readonly crowdedBlocks: Uint32Array;
    readonly tears: {
        readonly rows: Uint32Array;
        readonly cells: Uint32Array;
    };
    readonly addedEntries: number;
}

interface Zones {
    readonly isOrigin: Uint8Array;
    readonly isDestination: Uint8Array;
    readonly pinnedNodes: Uint32Array;
    readonly pins: readonly Pin[];
}
