// @hierx/io/osm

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

export interface NetworkResult {
    network: Network;
    warnings: string[];
}

export type ProfileName = "drive" | "walk" | "bike";

export interface ProfileOptions {
    speeds?: Readonly<Record<string, number>>;
    privateRoads?: boolean;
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

export interface WayRule {
    forward: number;
    backward: number;
    duration?: number;
    wait?: number;
    noSnap?: boolean;
}

export function isOsmFile(path: string): Promise<boolean>;

export function networkGraph(network: Network, base?: {
    network: Network;
    graph: Graph;
}): Graph;

export function readOsmNetwork(path: string, options?: Omit<NetworkOptions, "reader">): Promise<NetworkResult>;

export function travelProfile(name: ProfileName, options?: ProfileOptions): TravelProfile;

// Mentioned above, but not exported.

type Box = readonly [
    number,
    number,
    number,
    number
];

type Clip = Box | {
    type: "Polygon";
    coordinates: readonly Ring[];
} | {
    type: "MultiPolygon";
    coordinates: readonly (readonly Ring[])[];
} | string;

interface NetworkEdges {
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

interface NetworkOptions extends RunOptions {
    profile?: ProfileName | TravelProfile;
    speeds?: Readonly<Record<string, number>> | string;
    directed?: boolean;
    costColumn?: string;
    directionColumn?: string;
    clip?: Clip;
    crs?: string;
    reader?: NetworkReader;
}

interface NetworkReader {
    read(path: string, options: NetworkOptions): Promise<NetworkResult>;
}

type Note = (what: string) => void;

type Ring = readonly (readonly number[])[];
