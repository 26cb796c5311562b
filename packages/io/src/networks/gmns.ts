import { type Coordinates, createIdIndex, readTable, type Table } from "@hierx/geodata";
import { fitsDegrees } from "@hierx/geodata/internal";
import { quoted } from "@hierx/geodata/internal/base";
import { InputError, type RunOptions } from "@hierx/graph";
import { isBlank } from "../links/cells.js";
import { bendsOf, drawingOf, edgesOf, networkOf } from "../links/edges.js";
import type { Links } from "../links/links.js";
import { LENGTHS, SPEEDS, type Unit, unitNamed } from "../links/names.js";
import { priceLinks } from "../links/price.js";
import { splitUses } from "../links/uses.js";
import type { NetworkResult } from "../network/network.js";
import { readShapes } from "./link-shapes.js";
import { readNodeTable } from "./node-table.js";
import type { ReadingOptions } from "./reader.js";
import { tableIn } from "./table-in.js";

async function optionalTable(
  folder: string,
  name: string,
  run: RunOptions,
): Promise<Table | undefined> {
  const file = await tableIn(folder, name);
  return file ? readTable(file, run) : undefined;
}

function readConfig(table: Table | undefined): { crs?: string; length?: Unit; speed?: Unit } {
  if (!table?.rowCount) return {};
  const setting = (name: string): string =>
    table.find(name) < 0 ? "" : table.text(table.find(name), 0);
  const unit = (name: string, units: Unit[]): Unit | undefined => {
    const found = unitNamed(units, setting(name));
    if (found || !setting(name)) return found;
    const known = units.map((each) => each.name).join(", ");
    throw new InputError(
      `${table.where(0)}: column "${name}" has ${quoted(setting(name))}; use one of ${known}.`,
    );
  };
  return {
    crs: setting("crs") || undefined,
    length: unit("long_length", LENGTHS),
    speed: unit("speed", SPEEDS),
  };
}

function readUseGroups(table: Table | undefined): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  if (!table) return groups;
  const [names, members] = ["use_group", "uses"].map((name) => table.texts(table.require(name)));
  for (const [row, text] of names.entries()) {
    const name = text.toLowerCase();
    groups.set(name, [...(groups.get(name) ?? []), ...splitUses(members[row])]);
  }
  return groups;
}

/** Each link's WKT: its own, or the one in geometry.csv that it refers to. */
function shapeTexts(links: Table, shared: Table | undefined): (row: number) => string {
  const [own, reference] = [links.find("geometry"), links.find("geometry_id")];
  const ownText = (row: number): string => (own < 0 ? "" : links.text(own, row));
  if (!shared || reference < 0) return ownText;
  const index = createIdIndex(shared.ids(shared.require("geometry_id")));
  const column = shared.require("geometry");
  return (row) => {
    const [text, id] = [ownText(row), links.text(reference, row)];
    if (!isBlank(text) || isBlank(id)) return text;
    const found = index.find(id);
    if (found >= 0) return shared.text(column, found);
    throw new InputError(
      `${links.where(row)}: the geometry ${quoted(id)} is not in ${shared.source}; add it or clear the cell.`,
    );
  };
}

/** Reads a folder in the General Modeling Network Specification. */
export async function readGmns(folder: string, options: ReadingOptions): Promise<NetworkResult> {
  const [nodeFile, linkFile] = [await tableIn(folder, "node"), await tableIn(folder, "link")];
  if (!nodeFile || !linkFile) {
    throw new InputError(`${folder} lacks node.csv or link.csv; a GMNS network needs both.`);
  }
  const {
    crs = options.crs,
    length,
    speed,
  } = readConfig(await optionalTable(folder, "config", options));
  const nodes = await readNodeTable(await readTable(nodeFile, options), { crs });
  if (!nodes.coordinates || nodes.ids.length === 0) {
    throw new InputError(`${nodeFile} has no nodes with x_coord and y_coord; GMNS requires them.`);
  }
  const coordinates: Coordinates = { ...nodes.coordinates };
  let { placedBy = "" } = nodes;
  if (
    coordinates.kind === "plane" &&
    fitsDegrees(coordinates) &&
    coordinates.x.some((x) => x % 1)
  ) {
    coordinates.kind = "lonlat";
    placedBy = placedBy.replace("on a plane", "in degrees");
    nodes.warnings.push(
      `${folder} states no coordinate system; longitude and latitude were assumed.`,
    );
  }

  const table = await readTable(linkFile, options);
  const [from, to] = ["from_node_id", "to_node_id"].map((name) =>
    nodes.numbersOf(table, table.require(name)),
  );
  const shapes = await readShapes(
    table,
    shapeTexts(table, await optionalTable(folder, "geometry", options)),
    crs,
  );
  const links: Links = {
    table,
    nodeCount: nodes.ids.length,
    from,
    to,
    drawing: drawingOf({ from, to }, coordinates, shapes),
    isMap: true,
    // A link is one-way unless it says otherwise.
    isArc: new Uint8Array(table.rowCount).fill(1),
    standard: { costColumn: "free_speed", unitsFile: "config.csv", length, speed },
    useGroups: readUseGroups(await optionalTable(folder, "use_group", options)),
  };
  const priced = priceLinks(links, options);
  const columns = nodes.columns.filter(({ name }) => !/_id$|^z_coord$|^name$/i.test(name));
  const source = `columns "from_node_id" and "to_node_id", placed by ${placedBy}`;
  const edges = edgesOf(links, priced, shapes && bendsOf(links, coordinates, shapes));
  const network = networkOf({ ids: nodes.ids, coordinates, columns, source }, priced, edges);
  return { network, warnings: [...nodes.warnings, ...table.warnings] };
}
