// Finds where the rows of a plain table are.
import { counted, listed, quoted } from "../base/phrases.js";
import { pointGeometries } from "../geometry/geometries.js";
import {
  collectGeometries,
  type LayerOptions,
  type StoredLayer,
} from "../geometry/stored-layer.js";
import { isWkt, readWkt } from "../geometry/wkt-read.js";
import { WKT } from "../tables/names.js";
import { isMissing } from "../tables/number-text.js";
import type { Table } from "../tables/table.js";
import {
  type CoordinateColumns,
  coordinateColumns,
  likelyPairs,
  namedColumns,
} from "./coordinate-columns.js";
import { type GridCells, readGridCells, statedGridCrs } from "./grid-cells.js";

export interface PositionedLayer extends StoredLayer {
  /** The columns that gave the positions. */
  columns?: number[];
  /** Set when those were neither named by the user nor have the usual names. */
  guessed?: boolean;
  cells?: GridCells;
}

const isBlank = (text: string): boolean => isMissing(text) || /^nan$/i.test(text);

function wktLayer(table: Table): PositionedLayer | undefined {
  const others = [...table.names.keys()].filter((at) => /wkt|geom/i.test(table.names[at]));
  const column =
    table.find(...WKT) >= 0 ? table.find(...WKT) : others.length === 1 ? others[0] : -1;
  const texts = column < 0 ? [] : table.texts(column);
  const example = texts.find((text) => !isBlank(text)) ?? "";
  if (!isWkt(example)) return undefined;
  const geometries = collectGeometries(table.rowCount, table.where, (builder, row) => {
    if (!isBlank(texts[row])) readWkt(texts[row], builder);
  });
  const srid = /^SRID=(\d+)/i.exec(example)?.[1];
  return { table, geometries, crs: srid && `EPSG:${srid}`, degrees: "likely", columns: [column] };
}

/** What registers write for an unknown position: -999 twice, or the latitude 99.999999 of ONS. */
const isPlaceholder = (lon: number, lat: number): boolean =>
  lat === 99.999999 || (lon === lat && Math.abs(lat) >= 99 && /^-?9+$/.test(String(lat)));

function pairLayer(table: Table, { kind, columns }: CoordinateColumns): PositionedLayer {
  const [x, y] = columns.map((column) =>
    table.numbers(column, { blank: Number.NaN, dash: Number.NaN, words: Number.NaN }),
  );
  const halves: number[] = [];
  for (let row = 0; row < table.rowCount; row++) {
    if (Number.isNaN(x[row]) !== Number.isNaN(y[row])) halves.push(row);
    else if (kind === "lonlat" && isPlaceholder(x[row], y[row])) x[row] = Number.NaN;
  }
  if (halves.length > 0) {
    table.warnings.push(
      `${table.where(halves[0])}: one coordinate is missing, which leaves ${counted(halves.length, "such row")} without a position.`,
    );
  }
  const geometries = pointGeometries({ kind: "plane", x, y });
  if (kind === "lonlat") return { table, geometries, degrees: "certain", columns };
  return { table, geometries, crs: statedGridCrs(table), columns };
}

function cellLayer(table: Table, cells: GridCells, given?: string): PositionedLayer {
  return {
    table,
    geometries: pointGeometries({ kind: "plane", x: cells.x, y: cells.y }),
    crs: cells.crsIsStated ? cells.crs : (given ?? cells.crs),
    degrees: cells.scheme === "H3" ? "certain" : undefined,
    columns: [cells.column],
    guessed: true,
    cells,
  };
}

/** Columns with the usual names go first, then degrees by other names, cell ids, and x and y. */
async function ownPositions(table: Table, { plane, crs }: LayerOptions): Promise<PositionedLayer> {
  const drawn = wktLayer(table);
  if (drawn) return drawn;
  const prefer = plane ? "plane" : "lonlat";
  const usual = coordinateColumns(table, prefer);
  if (usual) return pairLayer(table, usual);
  const pairs = likelyPairs(table);
  const preferred = pairs.filter(({ kind }) => kind === prefer);
  const choice = preferred.length > 0 ? preferred : pairs;
  const pair = choice.length === 1 ? choice[0] : undefined;
  const cells = pair?.kind === "lonlat" && !plane ? undefined : await readGridCells(table);
  if (cells) return cellLayer(table, cells, crs);
  return pair ? { ...pairLayer(table, pair), guessed: true } : { table };
}

/** A layer with its own shapes, or with those that its columns give. */
export async function withPositions(
  layer: StoredLayer,
  options: LayerOptions,
): Promise<PositionedLayer> {
  const { table, geometries } = layer;
  const names = options.coordinateColumns;
  const named = names === undefined ? undefined : namedColumns(table, names);
  if (named) return pairLayer(table, named);
  if (geometries && (geometries.x.length > 0 || geometries.count === 0)) return layer;
  if (names) {
    table.warnings.push(
      `${table.source} has no columns ${quoted(names[0])} and ${quoted(names[1])}, only ${listed(table.names, 8)}, so \`coordinateColumns\` was not used for it.`,
    );
  }
  return ownPositions(table, options);
}
