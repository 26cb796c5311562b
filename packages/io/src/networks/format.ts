import { stat } from "node:fs/promises";
import { readHead, rootElement } from "@hierx/geodata/internal/base";
import { InputError } from "@hierx/graph";
import { isOsmFile } from "../osm/source.js";
import { tableIn } from "./table-in.js";

export type NetworkFormat = "osm" | "graphml" | "lines" | "dimacs" | "gmns" | "folder";

const LAYER_NAME =
  /\.((geo|nd)?json[ls]?|geojsonseq|shp|zip|gpkg|fgb|(geo)?parquet)(\.gz)?(#.*)?$/i;
const TABLE_NAME = /\.(csv|tsv|txt|xlsx)(\.gz)?(#.*)?$/i;

export async function networkFormat(path: string): Promise<NetworkFormat> {
  const found = await stat(path).catch(() => undefined);
  if (found?.isDirectory()) {
    return !(await tableIn(path, "edges")) && (await tableIn(path, "link")) ? "gmns" : "folder";
  }
  if (LAYER_NAME.test(path)) return "lines";
  if (!found && TABLE_NAME.test(path)) return "folder";
  if (await isOsmFile(path)) return "osm";
  const { text } = await readHead(path);
  if (rootElement(text) === "graphml" || /\.graphml(\.gz)?$/i.test(path)) return "graphml";
  if (/\.gr(\.gz)?$/i.test(path) || /^p sp \d+ \d+/m.test(text)) return "dimacs";
  if (TABLE_NAME.test(path)) {
    return /LINESTRING/i.test(text) ? "lines" : "folder";
  }
  throw new InputError(
    `${path} is in no known network format; give OSM PBF or XML, GraphML, DIMACS, a layer of lines, or a folder with edges.csv.`,
  );
}
