// @hierx/map

export interface MapOptions extends RunOptions {
    network: Network;
    values: ArrayLike<number>;
    title: string;
    formula: string;
    error?: {
        rmse: number;
        bias: number;
        samples: number;
        exact?: boolean;
        of?: string;
    };
    credit?: string;
    diverging?: boolean;
    width?: number;
    bounds?: readonly [
        number,
        number,
        number,
        number
    ];
}

export function writeMap(path: string, options: MapOptions): Promise<void>;
