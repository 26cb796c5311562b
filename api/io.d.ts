// @hierx/io

export interface ActivityColumn {
    name: string;
    use?: BuildingUse;
    meanBy?: string;
}

export interface ActivityOptions extends PlacementOptions {
    columns: readonly (string | ActivityColumn)[];
}

export interface ApplyOptions extends Pick<SnapOptions, "zones"> {
    column?: string;
}

export interface Buildings {
    count: number;
    x: Float64Array;
    y: Float64Array;
    floorArea: Float64Array;
    use: Uint8Array;
}

export type Change = SetChange | CloseChange | AddChange | NodeChange | ActivityChange;

export type Clip = Box | {
    type: "Polygon";
    coordinates: readonly Ring[];
} | {
    type: "MultiPolygon";
    coordinates: readonly (readonly Ring[])[];
} | string;

export interface Coordinates {
    kind: "lonlat" | "plane";
    x: Float64Array;
    y: Float64Array;
}

export interface EdgeResult {
    network: Network;
    columns: readonly {
        name: string;
        values: ArrayLike<number>;
    }[];
}

export interface Geometries extends Coordinates {
    count: number;
    types: Uint8Array;
    firstPart: Uint32Array;
    firstPoint: Uint32Array;
    hole: Uint8Array;
}

export interface IdIndex {
    find(id: string | number): number;
    findAll(ids: Ids): Int32Array;
    duplicate?: [
        number,
        number
    ];
}

export type Ids = Float64Array | readonly string[];

export interface Layer {
    table: Table;
    geometries?: Geometries;
}

export interface LayerOptions extends RunOptions {
    crs?: string;
    plane?: boolean;
}

export interface Network {
    nodeCount: number;
    directed: boolean;
    costUnit: "seconds" | "unknown";
    ids: Ids;
    coordinates?: Coordinates;
    columns: {
        name: string;
        values: Float64Array;
    }[];
    edges: NetworkEdges;
    attribution?: string;
}

export interface NetworkEdges {
    from: Uint32Array;
    to: Uint32Array;
    cost: Float64Array;
    reverseCost?: Float64Array;
    geometry?: {
        first: Uint32Array;
        x: Float64Array;
        y: Float64Array;
    };
    wayIds?: Float64Array;
    noSnap?: Uint8Array;
}

export interface NetworkOptions extends RunOptions {
    profile?: ProfileName | TravelProfile;
    speeds?: Readonly<Record<string, number>> | string;
    directed?: boolean;
    clip?: Clip;
    crs?: string;
    reader?: NetworkReader;
}

export interface NetworkReader {
    read(path: string, options: NetworkOptions): Promise<NetworkResult>;
}

export interface NetworkResult {
    network: Network;
    warnings: string[];
}

export interface NumberOptions {
    blank?: number;
    dash?: number;
    min?: number;
}

export interface OriginOptions extends PlacementOptions {
    id?: string;
    weights?: ArrayLike<number>;
}

export interface PlacedActivity {
    network: Network;
    columns: PlacedColumn[];
    unplaced: Unplaced;
    warnings: string[];
}

export interface PlacedOrigins {
    network: Network;
    ids: Ids;
    coordinates?: Coordinates;
    geometries?: Geometries;
    first: Uint32Array;
    nodes: Uint32Array;
    shares: Float64Array;
    distance: Float64Array;
    unplaced: Unplaced;
    warnings: string[];
}

export interface PlacementOptions extends SnapOptions, RunOptions {
    file: string;
    areas?: string;
    key?: string;
    crs?: string;
    buildingsFrom?: string;
    partial?: "share" | "all";
    walkCost?: number;
}

export type ProfileName = "drive" | "walk" | "bike";

export interface ProfileOptions {
    speeds?: Readonly<Record<string, number>>;
    privateRoads?: boolean;
}

export interface ReadOptions extends RunOptions {
    scheduler?: Scheduler;
}

export interface Result {
    ids: Ids;
    coordinates?: Coordinates;
    geometries?: Geometries;
    columns: readonly {
        name: string;
        values: ArrayLike<number> | readonly string[];
    }[];
}

export interface Scenario {
    name: string;
    changes: Change[];
}

export interface SnapOptions {
    snap?: "edge" | "node";
    maxSnap?: number;
    zones?: ArrayLike<number>;
}

export interface Snapped {
    from: Int32Array;
    to: Int32Array;
    fraction: Float64Array;
    edge: Int32Array;
    distance: Float64Array;
}

export interface Snapper {
    readonly maxSnap: number;
    snap(x: ArrayLike<number>, y: ArrayLike<number>): Snapped;
}

export interface Table {
    readonly source: string;
    readonly rowCount: number;
    readonly names: readonly string[];
    readonly warnings: string[];
    find(...names: string[]): number;
    require(names: string | readonly string[]): number;
    isNumeric(column: number): boolean;
    numbers(column: number, options?: NumberOptions): Float64Array;
    text(column: number, row: number): string;
    texts(column: number): string[];
    ids(column: number): Ids;
    where(row: number): string;
}

export interface Tags {
    get(key: string): string | undefined;
}

export interface TravelProfile {
    name: string;
    directed: boolean;
    way(tags: Tags, note: Note): WayRule | undefined;
    node?(tags: Tags): number;
}

export interface Unplaced {
    ids: string[];
    reasons: string[];
    columns: {
        name: string;
        values: Float64Array;
    }[];
}

export interface WayRule {
    forward: number;
    backward: number;
    duration?: number;
    wait?: number;
    noSnap?: boolean;
}

export function applyChanges(network: Network, changes: readonly Change[], options?: ApplyOptions): Network;

export function changeActivity(changed: Network, changes: readonly Change[], columns: readonly {
    name: string;
    values: ArrayLike<number>;
}[], options?: Pick<SnapOptions, "zones">): Network["columns"];

export function checkResultPath(path: string): Promise<void>;

export function checkWritable(path: string): Promise<void>;

export function createIdIndex(ids: Ids): IdIndex;

export function createSnapper(source: Network, options?: SnapOptions): Snapper;

export function isContainer(path: string): Promise<boolean>;

export function isOsmFile(path: string): Promise<boolean>;

export function networkGraph(network: Network, base?: {
    network: Network;
    graph: Graph;
}): Graph;

export function placeActivity(network: Network, options: ActivityOptions): Promise<PlacedActivity>;

export function placeOrigins(network: Network, options: OriginOptions): Promise<PlacedOrigins>;

export function readBuildings(path: string, options?: RunOptions): Promise<{
    buildings: Buildings;
    warnings: string[];
}>;

export function readChanges(network: Network, path: string, options?: Omit<LayerOptions, "plane">): Promise<{
    scenarios: Scenario[];
    warnings: string[];
}>;

export function readContainer(path: string, options?: ReadOptions): Promise<unknown>;

export function readLayer(path: string, options?: LayerOptions): Promise<Layer>;

export function readNetwork(path: string, options?: NetworkOptions): Promise<NetworkResult>;

export function readTable(path: string, options?: RunOptions): Promise<Table>;

export const resultExtensions: readonly string[];

export function sampleField(origins: PlacedOrigins, values: ArrayLike<number>): Float64Array;

export function travelProfile(name: ProfileName, options?: ProfileOptions): TravelProfile;

export function writeAtomically(path: string, write: Write, options?: RunOptions): Promise<void>;

export function writeContainer(path: string, data: unknown, options?: RunOptions): Promise<void>;

export function writeEdgeResult(path: string, result: EdgeResult, options?: RunOptions): Promise<void>;

export function writeNetworkFolder(network: Network, folder: string, options?: RunOptions): Promise<void>;

export function writeResult(path: string, result: Result, options?: RunOptions): Promise<void>;

export function writeUnplaced(path: string, unplaced: Unplaced, options?: RunOptions): Promise<void>;

// Mentioned above, but not exported.

interface ActivityChange extends Common {
    action: "activity";
    node?: NodeId;
    at?: Position;
    column?: string;
    value?: number;
    add?: number;
    factor?: number;
}

interface AddChange extends Common, Directed {
    action: "add";
    from?: NodeId;
    to?: NodeId;
    line?: readonly Position[];
    cost?: number;
    speed?: number;
}

type Box = readonly [
    number,
    number,
    number,
    number
];

type BuildingUse = "home" | "work" | "any";

interface CloseChange extends Common, LinkChoice {
    action: "close";
}

interface Common {
    source?: string;
    maxSnap?: number;
}

interface Directed {
    direction?: "forward" | "backward" | "both";
}

interface LinkChoice extends Directed {
    from?: NodeId;
    to?: NodeId;
    way?: number;
    edge?: number;
    at?: Position;
    line?: readonly Position[];
}

interface NodeChange extends Common {
    action: "node";
    id: NodeId;
    at?: Position;
}

type NodeId = string | number;

type Note = (what: string) => void;

interface PlacedColumn {
    name: string;
    values: Float64Array;
    input: number;
    assigned: number;
    unplaced: number;
}

type Position = readonly [
    number,
    number
];

type Ring = readonly (readonly number[])[];

interface SetChange extends Common, LinkChoice {
    action: "set";
    cost?: number;
    factor?: number;
    speed?: number;
}

type Write = (temporaryPath: string) => Promise<void>;
