// Ids that say where they are: the cells of INSPIRE's grids, and H3's hexagons.
import { InputError } from "@hierx/graph";
import { quoted } from "../base/phrases.js";
import { type Geometries, GeometryBuilder, POINT, POLYGON } from "../geometry/geometries.js";
import type { Table } from "../tables/table.js";

/** A column of cell ids, read. A row whose id is no cell has NaN for its centre. */
export interface GridCells {
  column: number;
  /** For messages. */
  scheme: string;
  /** The system that the ids state, or else the usual one. */
  crs: string;
  crsIsStated: boolean;
  x: Float64Array;
  y: Float64Array;
  /** The corners of a cell that is too wide for its centre to stand for it. */
  outline(row: number): number[][] | undefined;
}

/** No place in a cell this wide is over five minutes' walk from its centre. */
const WIDEST_POINT_METRES = 500;
/** H3's cells are about 400 m from corner to corner at resolution 9, and 1,060 m at 8. */
const COARSEST_POINT_RESOLUTION = 9;
const METRES_PER_DEGREE = 111_000;
const SAMPLE_ROWS = 20;

// CRS3035RES100mN2987500E4321000, which Eurostat may put a country before.
const LONG_ID = /^(?:[A-Z-]+_)?CRS(\d{4,5})RES(\d+)(k?)mN(-?\d+)E(-?\d+)$/i;
// 100mN29875E43210 and 1kmE4321N2987: the corner has as many zeros left off as the size has.
const SHORT_ID = /^(\d+)(k?)m(?:N(\d+)E(\d+)|E(\d+)N(\d+))$/i;

interface Square {
  code?: string;
  size: number;
  west: number;
  south: number;
}

function squareOf(id: string): Square | undefined {
  const long = LONG_ID.exec(id);
  if (long) {
    const size = Number(long[2]) * (long[3] ? 1000 : 1);
    return { code: long[1], size, west: Number(long[5]), south: Number(long[4]) };
  }
  const short = SHORT_ID.exec(id);
  const size = short ? Number(short[1]) * (short[2] ? 1000 : 1) : 0;
  if (!short || !(size > 0 && size < 1e7)) return undefined;
  let unit = 1;
  while (size % (10 * unit) === 0) unit *= 10;
  const [west, south] = [short[4] ?? short[5], short[3] ?? short[6]];
  return { size, west: Number(west) * unit, south: Number(south) * unit };
}

function readSquares(table: Table, column: number, { code }: Square): GridCells {
  const [x, y, sizes] = [0, 0, 0].map(() => new Float64Array(table.rowCount).fill(Number.NaN));
  for (let row = 0; row < table.rowCount; row++) {
    const square = squareOf(table.text(column, row));
    if (!square) continue;
    if (square.code !== code) {
      throw new InputError(
        `${table.where(row)}: the cell ${quoted(table.text(column, row))} is not of the same grid as those before it; keep one grid in a file.`,
      );
    }
    x[row] = square.west + square.size / 2;
    y[row] = square.south + square.size / 2;
    sizes[row] = square.size;
  }
  const outline = (row: number): number[][] | undefined => {
    if (!(sizes[row] > WIDEST_POINT_METRES)) return undefined;
    const [west, south, size] = [x[row] - sizes[row] / 2, y[row] - sizes[row] / 2, sizes[row]];
    return [
      [west, south],
      [west + size, south],
      [west + size, south + size],
      [west, south + size],
    ];
  };
  const crs = `EPSG:${code ?? 3035}`;
  return { column, scheme: "INSPIRE", crs, crsIsStated: code !== undefined, x, y, outline };
}

/** An H3 index in hexadecimal, if the text has the form of one in that or in decimal. */
function h3Form(id: string): string | undefined {
  const hex = /^[56]\d{17}$/.test(id) ? BigInt(id).toString(16) : id.toLowerCase();
  return /^8[\da-f]{14}$/.test(hex) ? hex : undefined;
}

async function readHexagons(table: Table, column: number, sample: string[]) {
  const { cellToBoundary, cellToLatLng, getResolution, isValidCell } = await import("h3-js");
  const cellOf = (id: string): string | undefined => {
    const hex = h3Form(id);
    return hex && isValidCell(hex) ? hex : undefined;
  };
  if (2 * sample.filter(cellOf).length < sample.length) return undefined;
  const cells = table.texts(column).map(cellOf);
  const [x, y] = [0, 0].map(() => new Float64Array(table.rowCount).fill(Number.NaN));
  for (const [row, cell] of cells.entries()) if (cell) [y[row], x[row]] = cellToLatLng(cell);
  const outline = (row: number): number[][] | undefined => {
    const cell = cells[row];
    if (!cell || getResolution(cell) >= COARSEST_POINT_RESOLUTION) return undefined;
    return cellToBoundary(cell).map(([lat, lon]) => [lon, lat]);
  };
  return { column, scheme: "H3", crs: "EPSG:4326", crsIsStated: true, x, y, outline };
}

function sampleOf(table: Table, column: number): string[] {
  const step = Math.ceil(table.rowCount / SAMPLE_ROWS);
  const length = Math.ceil(table.rowCount / step) || 0;
  return Array.from({ length }, (_, at) => table.text(column, at * step)).filter(Boolean);
}

/** The columns that hold cell ids, with the smallest cells first: a table may name their parents. */
function candidates(table: Table) {
  return table.names
    .flatMap((_, column) => {
      const sample = sampleOf(table, column);
      const squares = sample.flatMap((id) => squareOf(id) ?? []);
      const hexagons = sample.flatMap((id) => h3Form(id) ?? []);
      const count = Math.max(squares.length, hexagons.length);
      if (count === 0 || 2 * count < sample.length) return [];
      // An H3 index has its resolution in its second digit, and each step divides the area by 7.
      const size = squares[0]?.size ?? 2.5e6 / 7 ** (Number.parseInt(hexagons[0][1], 16) / 2);
      return [{ column, sample, square: squares[0] as Square | undefined, size }];
    })
    .sort((a, b) => a.size - b.size);
}

/** The system that a table's INSPIRE ids state, which its x and y are then in too. */
export function statedGridCrs(table: Table): string | undefined {
  const code = candidates(table)[0]?.square?.code;
  return code && `EPSG:${code}`;
}

export async function readGridCells(table: Table): Promise<GridCells | undefined> {
  const [first, second] = candidates(table);
  // Two columns of like cells are the ends of trips, and neither is the row's place.
  if (!first || first.size === second?.size) return undefined;
  const { column, square, sample } = first;
  return square ? readSquares(table, column, square) : readHexagons(table, column, sample);
}

/** The cells as polygons, in their own system. `centres` has a point for each row with a cell. */
export function cellShapes(
  cells: GridCells,
  centres: Geometries,
  within?: readonly number[],
): Geometries | undefined {
  const [west, south, east, north] = within ?? [-Infinity, -Infinity, Infinity, Infinity];
  const { types, firstPart, x, y } = centres;
  const first = types.indexOf(POINT);
  const corners = cells.outline(first);
  if (!corners) return undefined;
  // A cell reaches into the box from further off than its own centre.
  const width = 2 * Math.hypot(corners[0][0] - cells.x[first], corners[0][1] - cells.y[first]);
  const high =
    centres.kind === "lonlat" && cells.scheme !== "H3" ? width / METRES_PER_DEGREE : width;
  const latitude = Math.min(89, Math.max(-south, north));
  const wide = centres.kind === "lonlat" ? high / Math.cos((latitude * Math.PI) / 180) : high;
  const builder = new GeometryBuilder();
  for (let row = 0; row < types.length; row++) {
    const at = firstPart[row];
    const isFar =
      x[at] < west - wide || x[at] > east + wide || y[at] < south - high || y[at] > north + high;
    const ring = types[row] && !isFar ? cells.outline(row) : undefined;
    if (ring) for (const corner of ring) builder.point(corner[0], corner[1]);
    else if (types[row]) builder.point(cells.x[row], cells.y[row]);
    builder.endPart(ring ? POLYGON : POINT);
    builder.endFeature();
  }
  return builder.finish();
}
