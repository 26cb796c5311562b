import { basename } from "node:path";
import type { Geometries, LayerOptions, Table } from "@hierx/geodata";
import { FROM, LAT, LINE, LON, POLYGON, plainId, TO, WKT, X, Y } from "@hierx/geodata/internal";
import { listed } from "@hierx/geodata/internal/base";
import { InputError } from "@hierx/graph";
import type { Network } from "../network/network.js";
import { readLayerFor } from "../snap/network-layer.js";
import { type Change, type Position, refusal, type Scenario } from "./change.js";
import { checkChanges } from "./check.js";

const TEXT_FIELDS = {
  from: FROM,
  to: TO,
  id: ["node", "id", "node_id"],
  column: ["column"],
  direction: ["direction"],
};

const NUMBER_FIELDS = {
  cost: ["cost", "travel_time", "seconds", "time", "weight"],
  factor: ["factor"],
  speed: ["speed", "kmh", "speed_kph"],
  value: ["value"],
  add: ["add"],
  way: ["way", "way_id", "osm_way_id", "osm_id", "osmid"],
  maxSnap: ["max_snap"],
};

type Fields = Record<string, unknown>;

/** Reads the cells of a row that are filled. */
function fieldReader(table: Table): (row: number) => Fields {
  const present = (fields: Record<string, string[]>): [string, number][] =>
    Object.entries(fields)
      .map(([field, names]): [string, number] => [field, table.find(...names)])
      .filter(([, column]) => column >= 0);
  const texts = present(TEXT_FIELDS);
  const numbers = present(NUMBER_FIELDS).map(
    ([field, column]) =>
      [field, table.numbers(column, { blank: Number.NaN, dash: Number.NaN })] as const,
  );
  return (row) =>
    Object.fromEntries([
      ...texts
        .map(([field, column]) => [field, table.text(column, row)])
        .filter(([, text]) => text),
      ...numbers
        .map(([field, values]) => [field, values[row]] as const)
        .filter(([, value]) => !Number.isNaN(value)),
    ]);
}

/** The row's point, or its parts as one line if each begins where the last ends. */
function shapeOf(geometries: Geometries | undefined, row: number, source: string): Fields {
  if (!geometries?.types[row]) return {};
  const { types, firstPart, firstPoint, x, y } = geometries;
  if (types[row] === POLYGON) throw refusal({ source }, "is a polygon; draw a line or a point");
  const positions: Position[] = [];
  for (let part = firstPart[row]; part < firstPart[row + 1]; part++) {
    const last = positions.pop();
    if (last && (last[0] !== x[firstPoint[part]] || last[1] !== y[firstPoint[part]])) {
      throw refusal({ source }, "has parts that do not join; make each a feature of its own");
    }
    for (let at = firstPoint[part]; at < firstPoint[part + 1]; at++) positions.push([x[at], y[at]]);
  }
  return types[row] === LINE ? { line: positions } : { at: positions[0] };
}

/** Keeps what the action uses. One table serves all actions, and a layer brings its own fields. */
function changeOf(action: string, given: Fields, shape: Fields): Fields {
  const { id, ...fields } = given;
  if (typeof fields.direction === "string") fields.direction = fields.direction.toLowerCase();
  if (action === "node") return { ...fields, id, ...shape };
  if (action === "activity") return { ...fields, ...(shape.at ? shape : { node: id, ...shape }) };
  const { cost, speed, factor, way, ...rest } = fields;
  const byNodes = "from" in fields || "to" in fields;
  const place = byNodes ? {} : way !== undefined && action !== "add" ? { way } : shape;
  return { ...rest, ...place, ...(action !== "close" && { cost, speed, factor }) };
}

/** A name typed twice is still one scenario; two half scenarios would each look plausible. */
const spelling = (name: string): string =>
  name.normalize("NFKC").toLowerCase().replace(/\s+/g, " ").replace(/\.$/, "");

/**
 * Reads a table or layer of changes. A `scenario` column sorts them into named scenarios; without
 * it the file is one scenario, under the file's name.
 */
export async function readChanges(
  network: Network,
  path: string,
  options: Omit<LayerOptions, "plane"> = {},
): Promise<{ scenarios: Scenario[]; warnings: string[] }> {
  const { table, geometries } = await readLayerFor(network, path, options);
  if (table.rowCount === 0)
    throw new InputError(`${table.source} has no changes; add a row for each.`);
  const [actions, names] = [table.require("action"), table.find("scenario")];
  const fieldsAt = fieldReader(table);
  const scenarios = new Map<string, Scenario>();
  for (let row = 0; row < table.rowCount; row++) {
    const source = table.where(row);
    const name = names < 0 ? basename(path).replace(/\..*/, "") : table.text(names, row);
    if (name === "" && names >= 0)
      throw refusal({ source }, "has no scenario; name one in every row");
    const action = table.text(actions, row).toLowerCase();
    const fields = fieldsAt(row);
    // A spreadsheet may have written the id 12 as 12.0.
    for (const field of ["from", "to", "id"]) {
      if (field in fields && network.ids instanceof Float64Array)
        fields[field] = plainId(String(fields[field]));
    }
    const change = {
      action,
      ...changeOf(action, fields, shapeOf(geometries, row, source)),
      source,
    };
    const filled = Object.fromEntries(
      Object.entries(change).filter(([, value]) => value !== undefined),
    );
    const scenario = scenarios.get(spelling(name)) ?? { name, changes: [] };
    scenarios.set(spelling(name), scenario);
    scenario.changes.push(...checkChanges(network, [filled as unknown as Change]));
  }
  return {
    scenarios: [...scenarios.values()],
    warnings: [...table.warnings, ...unusedColumns(table, geometries)],
  };
}

/** A misspelt `direction` or `scenario` would otherwise change the result without a word. */
function unusedColumns(table: Table, geometries?: Geometries): string[] {
  const known = [
    ["action"],
    ["scenario"],
    ...Object.values(TEXT_FIELDS),
    ...Object.values(NUMBER_FIELDS),
  ];
  const used = [...known, ...(geometries ? [LON, LAT, X, Y, WKT] : [])].map((names) =>
    table.find(...names),
  );
  const unused = table.names.filter(
    (name, column) => !used.includes(column) && !/^(name|notes?|comments?|fid)$/i.test(name),
  );
  return unused.length > 0
    ? [`${table.source}: these columns were not used: ${listed(unused, 8)}.`]
    : [];
}
