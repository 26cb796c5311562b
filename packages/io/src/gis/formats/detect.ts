import { readBytes } from "../../tables/file.js";
import { parseTable } from "../../tables/read.js";
import type { LayerOptions } from "../read.js";
import type { StoredLayer } from "../stored-layer.js";
import { tableLayer } from "./columns.js";
import { parseGeoJson } from "./geojson.js";

export async function readStoredLayer(path: string, options: LayerOptions): Promise<StoredLayer> {
  const bytes = await readBytes(path, options);
  if (/json(\.gz)?$/i.test(path)) return parseGeoJson(bytes, path);
  return tableLayer(await parseTable(bytes, path), options.plane ? "plane" : "lonlat");
}
