// @hierx/io

export interface ActivityColumn {
    name: string;
    use?: BuildingUse;
    meanBy?: string;
}

export interface ActivityOptions extends PlacementOptions {
    columns?: readonly (string | ActivityColumn)[];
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

export { Coordinates } from "@hierx/geodata";

export interface EdgeResult {
    network: Network;
    columns: readonly {
        name: string;
        values: ArrayLike<number>;
    }[];
}

export { Geometries } from "@hierx/geodata";

export { IdIndex } from "@hierx/geodata";

export { Ids } from "@hierx/geodata";

export { Layer } from "@hierx/geodata";

export { LayerOptions } from "@hierx/geodata";

export interface Network {
    nodeCount: number;
    directed: boolean;
    costUnit: "seconds" | "unknown";
    ids: Ids;
    inventedIds?: boolean;
    coordinates?: Coordinates;
    columns: {
        name: string;
        values: Float64Array;
    }[];
    edges: NetworkEdges;
    attribution?: string;
    reading?: {
        costs: string;
        directions: string;
        nodes: string;
    };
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
    costColumn?: string;
    directionColumn?: string;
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

export { NumberOptions } from "@hierx/geodata";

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
    points?: Points;
    coordinateColumns?: readonly [
        x: string,
        y: string
    ];
    areas?: string;
    key?: string;
    crs?: string;
    buildingsFrom?: string;
    partial?: "share" | "all";
    walkCost?: number;
}

export { Points } from "@hierx/geodata";

export type ProfileName = "drive" | "walk" | "bike";

export interface ProfileOptions {
    speeds?: Readonly<Record<string, number>>;
    privateRoads?: boolean;
}

export interface ReadOptions extends RunOptions {
    scheduler?: Scheduler;
}

export { Result } from "@hierx/geodata";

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
    readonly warnings?: readonly string[];
    snap(x: ArrayLike<number>, y: ArrayLike<number>): Snapped;
}

export { Table } from "@hierx/geodata";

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

export { checkResultPath } from "@hierx/geodata";

export { checkWritable } from "@hierx/geodata";

export { createIdIndex } from "@hierx/geodata";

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

export { readLayer } from "@hierx/geodata";

export function readNetwork(path: string, options?: NetworkOptions): Promise<NetworkResult>;

export { readTable } from "@hierx/geodata";

export { resultExtensions } from "@hierx/geodata";

export function sampleField(origins: PlacedOrigins, values: ArrayLike<number>): Float64Array;

export function travelProfile(name: ProfileName, options?: ProfileOptions): TravelProfile;

export { writeAtomically } from "@hierx/geodata";

export function writeContainer(path: string, data: unknown, options?: RunOptions): Promise<void>;

export function writeEdgeResult(path: string, result: EdgeResult, options?: RunOptions): Promise<void>;

export function writeNetworkFolder(network: Network, folder: string, options?: RunOptions): Promise<void>;

export { writeResult } from "@hierx/geodata";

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
