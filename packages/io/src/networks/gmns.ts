import { stat } from "node:fs/promises";
import type { Coordinates, Geometries, Table } from "@hierx/geodata";
import { readTable } from "@hierx/geodata";
import { fitsDegrees, isMissing } from "@hierx/geodata/internal";
import { counted, quoted } from "@hierx/geodata/internal/base";
import { InputError } from "@hierx/graph";
import { EdgeBuilder } from "../network/edge-builder.js";
import type { NetworkResult } from "../network/network.js";
import { tableIn } from "./folder.js";
import { readNodeTable } from "./folder-nodes.js";
import { linkShapes } from "./gmns-shapes.js";
import { type GmnsConfig, linkMetres, readGmnsConfig } from "./gmns-units.js";
import type { NetworkOptions } from "./reader.js";

const MOTORWAY = /freeway|motorway|ramp/i;

/** What each profile answers to in `allowed_uses`, and its speed in km/h where links state none for it. */
const MODES: Record<string, { uses: RegExp; speed?: number } | undefined> = {
  drive: { uses: /\b(all|auto|car|sov|drive)\b/i },
  walk: { uses: /\b(all|walk|ped|pedestrian)\b/i, speed: 5 },
  bike: { uses: /\b(all|bike|bicycle)\b/i, speed: 15 },
};

export async function isGmnsFolder(path: string): Promise<boolean> {
  if (!(await stat(path).catch(() => undefined))?.isDirectory()) return false;
  return !(await tableIn(path, "edges")) && Boolean(await tableIn(path, "link"));
}

function textsOrBlank(table: Table, name: string): string[] {
  const column = table.find(name);
  return column < 0 ? new Array(table.rowCount).fill("") : table.texts(column);
}

/** A link is one-way unless it says otherwise. */
function twoWayLinks(links: Table): boolean[] {
  return textsOrBlank(links, "directed").map((text, row) => {
    if (/^(false|0|f|no)$/i.test(text)) return true;
    if (/^(true|1|t|yes|nan)$/i.test(text) || isMissing(text)) return false;
    throw new InputError(
      `${links.where(row)}: column "directed" has ${quoted(text)}; use true or false.`,
    );
  });
}

function metresPerSecond(links: Table, config: GmnsConfig, isOpen: boolean[]): Float64Array {
  const speeds = links.numbers(links.require("free_speed"), { blank: Number.NaN, min: 0 });
  const lacking = speeds.findIndex((speed, row) => isOpen[row] && Number.isNaN(speed));
  if (lacking >= 0) {
    throw new InputError(
      `${links.where(lacking)}: column "free_speed" is empty; give a speed, or 0 to close the link.`,
    );
  }
  if (!config.speed)
    links.warnings.push(
      `${links.source}: no config.csv states a unit of speed, so km/h was assumed.`,
    );
  return speeds.map((speed) => speed * (config.speed ?? 1 / 3.6));
}

/** Adds the points between a link's ends, turned to run from the node at `x`, `y`. */
function addShape(
  builder: EdgeBuilder,
  shapes: Geometries,
  row: number,
  x: number,
  y: number,
): void {
  const first = shapes.firstPoint[shapes.firstPart[row]];
  const last = shapes.firstPoint[shapes.firstPart[row + 1]] - 1;
  const gap = (point: number): number => Math.hypot(shapes.x[point] - x, shapes.y[point] - y);
  const reversed = gap(last) < gap(first);
  for (let step = 1; step < last - first; step++) {
    const point = reversed ? last - step : first + step;
    builder.addPoint(shapes.x[point], shapes.y[point]);
  }
}

/** Reads a folder in the General Modeling Network Specification. Costs are free-flow seconds. */
export async function readGmns(
  folder: string,
  options: NetworkOptions = {},
): Promise<NetworkResult> {
  const { profile = "drive" } = options;
  const mode = typeof profile === "string" ? MODES[profile] : undefined;
  if (!mode || options.speeds) {
    throw new InputError(
      `${folder} is a GMNS network, which has no OSM tags; use the drive, walk or bike profile, and set speeds in link.csv.`,
    );
  }
  const [nodeFile, linkFile] = [await tableIn(folder, "node"), await tableIn(folder, "link")];
  if (!nodeFile || !linkFile)
    throw new InputError(`${folder} lacks node.csv or link.csv; a GMNS network needs both.`);
  const config = await readGmnsConfig(folder, options);
  const crs = config.crs ?? options.crs;
  const nodes = await readNodeTable(await readTable(nodeFile, options), { crs });
  if (!nodes.coordinates || nodes.ids.length === 0) {
    throw new InputError(`${nodeFile} has no nodes with x_coord and y_coord; GMNS requires them.`);
  }
  const coordinates: Coordinates = { ...nodes.coordinates };
  if (
    coordinates.kind === "plane" &&
    fitsDegrees(coordinates) &&
    coordinates.x.some((x) => x % 1)
  ) {
    coordinates.kind = "lonlat";
    nodes.warnings.push(
      `${folder} states no coordinate system; longitude and latitude were assumed.`,
    );
  }

  const links = await readTable(linkFile, options);
  const [from, to] = ["from_node_id", "to_node_id"].map((name) =>
    nodes.numbersOf(links, links.require(name)),
  );
  const shapes = await linkShapes(folder, links, crs, options);
  const metres = linkMetres(links, config, { coordinates, from, to, shapes });
  const isMotorway = textsOrBlank(links, "facility_type").map((type) => MOTORWAY.test(type));
  const isOpen = textsOrBlank(links, "allowed_uses").map((uses, row) =>
    isMissing(uses) ? profile === "drive" || !isMotorway[row] : mode.uses.test(uses),
  );
  const speeds = mode.speed
    ? metres.map(() => (mode.speed ?? 0) / 3.6)
    : metresPerSecond(links, config, isOpen);
  const twoWay = twoWayLinks(links);
  const directed = options.directed ?? profile !== "walk";
  const builder = new EdgeBuilder(directed);
  for (let row = 0; row < links.rowCount; row++) {
    if (!isOpen[row] || speeds[row] === 0) continue;
    if (shapes) addShape(builder, shapes, row, coordinates.x[from[row]], coordinates.y[from[row]]);
    const forward = metres[row] / speeds[row];
    const backward = twoWay[row] || profile === "walk" ? forward : Infinity;
    builder.addEdge({ from: from[row], to: to[row], forward, backward, noSnap: isMotorway[row] });
  }
  if (builder.count === 0 && links.rowCount > 0) {
    throw new InputError(
      `${linkFile} has no link that is open to the ${profile} profile; check allowed_uses and free_speed.`,
    );
  }
  if (builder.count < links.rowCount) {
    const closed = counted(links.rowCount - builder.count, "link");
    links.warnings.push(`${linkFile}: left out ${closed} closed to the ${profile} profile.`);
  }
  return {
    network: {
      nodeCount: nodes.ids.length,
      directed,
      costUnit: "seconds",
      ids: nodes.ids,
      coordinates,
      columns: nodes.columns.filter(({ name }) => !/_id$|^z_coord$|^name$/i.test(name)),
      edges: builder.finish(),
    },
    warnings: [...nodes.warnings, ...links.warnings],
  };
}
