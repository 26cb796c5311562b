// @hierx/geodata

export interface Coordinates {
    kind: "lonlat" | "plane";
    x: Float64Array;
    y: Float64Array;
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
    positionColumns?: string[];
}

export interface LayerOptions extends RunOptions {
    crs?: string;
    coordinateColumns?: readonly [
        x: string,
        y: string
    ];
    plane?: boolean;
}

export interface NumberOptions {
    blank?: number;
    dash?: number;
    words?: number;
    min?: number;
}

export type Points = readonly object[] | {
    type: "FeatureCollection";
    features: readonly object[];
} | Readonly<Record<string, ArrayLike<number | string | null | undefined>>>;

export interface Result {
    ids: Ids;
    coordinates?: Coordinates;
    geometries?: Geometries;
    columns: readonly {
        name: string;
        values: ArrayLike<number> | readonly string[];
    }[];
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
    ids(column: number, options?: {
        blank?: boolean;
    }): Ids;
    where(row: number): string;
}

export function checkResultPath(path: string): Promise<void>;

export function checkWritable(path: string): Promise<void>;

export function createIdIndex(ids: Ids): IdIndex;

export function readLayer(path: string, options?: LayerOptions): Promise<Layer>;

export function readTable(path: string, options?: RunOptions): Promise<Table>;

export const resultExtensions: readonly string[];

export function writeAtomically(path: string, write: Write, options?: RunOptions): Promise<void>;

export function writeResult(path: string, result: Result, options?: RunOptions): Promise<void>;

// Mentioned above, but not exported.

type Write = (temporaryPath: string) => Promise<void>;
