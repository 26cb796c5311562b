import { InputError } from "@hierx/graph";
import { quoted } from "../../base/phrases.js";
import { toUtf8, type Utf8Text } from "../../files/encoding.js";
import {
  type GeometryBuilder,
  GeometryFault,
  LINE,
  MAX_NESTING,
  POINT,
  POLYGON,
} from "../../geometry/geometries.js";
import { collectGeometries, fieldTable, type StoredLayer } from "../../geometry/stored-layer.js";
import { MAX_COLUMNS } from "../../tables/header.js";
import { outlineJson, parseJson } from "./split.js";

type Json = Record<string, unknown>;

const isObject = (value: unknown): value is Json =>
  typeof value === "object" && value !== null && !Array.isArray(value);
const shown = (value: unknown): string => (JSON.stringify(value) ?? "nothing").slice(0, 40);
const typeOf = (value: Json): string =>
  (typeof value.type === "string" ? value.type : "").trim().toLowerCase();

function items(value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  throw new GeometryFault(`its geometry has ${shown(value)} where a list belongs; export it again`);
}

function coordinate(value: unknown): number {
  const number = typeof value === "string" && value.trim() !== "" ? Number(value) : value;
  if (typeof number === "number" && Number.isFinite(number)) return number;
  throw new GeometryFault(`its geometry has ${shown(value)} where a number belongs; correct it`);
}

/** How exports write a point whose position is not known. */
const isNowhere = (position: unknown): boolean =>
  position === null ||
  items(position)
    .slice(0, 2)
    .every((value) => value === null || value === "" || Number.isNaN(value));

/** Adds the parts of a GeoJSON geometry. */
export function addGeoJson(builder: GeometryBuilder, geometry: unknown, depth = 0): void {
  if (geometry === null || geometry === undefined) return;
  if (depth > MAX_NESTING) {
    throw new GeometryFault(`collections nest more than ${MAX_NESTING} deep; flatten them`);
  }
  const object = isObject(geometry) ? geometry : {};
  const type = typeOf(object);
  if (type === "geometrycollection") {
    for (const member of items(object.geometries)) addGeoJson(builder, member, depth + 1);
    return;
  }
  const part = (positions: unknown, partType: number, hole = false): void => {
    for (const position of items(positions)) {
      builder.point(coordinate(items(position)[0]), coordinate(items(position)[1]));
    }
    builder.endPart(partType, hole);
  };
  const single = type.replace(/^multi/, "");
  if (single !== "point" && single !== "linestring" && single !== "polygon") {
    throw new GeometryFault(
      `its geometry has the type ${shown(object.type)}; use Point, LineString, Polygon or their Multi forms`,
    );
  }
  for (const member of single === type ? [object.coordinates] : items(object.coordinates)) {
    if (single === "point") part(isNowhere(member) ? [] : [member], POINT);
    else if (single === "linestring") part(member, LINE);
    else for (const [index, ring] of items(member).entries()) part(ring, POLYGON, index > 0);
  }
}

function statedCrs(root: Json, source: string): string | undefined {
  if (root.crs === undefined || root.crs === null) return undefined;
  const properties = isObject(root.crs) && isObject(root.crs.properties) ? root.crs.properties : {};
  if (typeof properties.name === "string" && properties.name.trim()) return properties.name;
  if (typeof properties.code === "number") return `EPSG:${properties.code}`;
  throw new InputError(`${source} has a "crs" that names no system; correct or remove it.`);
}

const pairs = (bounds: number[]): number[][] =>
  Array.from({ length: bounds.length / 2 }, (_, index) => bounds.slice(2 * index, 2 * index + 2));

/** The layer of some features, taken one at a time. `root` is what holds them. */
export function featureLayer(
  source: string,
  count: number,
  featureAt: (index: number) => unknown,
  root: object,
  garbled = false,
): StoredLayer {
  const fields = new Map<string, unknown[]>();
  const ownIds: unknown[] = [];
  const where = (index: number): string => `${source}, feature ${index + 1}`;
  const geometries = collectGeometries(count, where, (builder, index) => {
    const parsed = featureAt(index);
    const feature = isObject(parsed) ? parsed : {};
    const isFeature = "geometry" in feature || "properties" in feature;
    addGeoJson(builder, isFeature ? feature.geometry : feature);
    if (feature.id !== undefined) ownIds[index] = feature.id;
    for (const [name, value] of Object.entries(
      isObject(feature.properties) ? feature.properties : {},
    )) {
      const values = fields.get(name) ?? [];
      fields.set(name, values);
      values[index] = value;
      if (fields.size > MAX_COLUMNS) {
        throw new GeometryFault(
          `the property ${quoted(name)} is past the limit of ${MAX_COLUMNS}; drop some`,
        );
      }
    }
  });
  const hasId = [...fields.keys()].some((name) => name.toLowerCase() === "id");
  if (ownIds.length > 0 && !hasId) fields.set("id", ownIds);
  const table = fieldTable(source, count, fields, garbled);
  return { table, geometries, crs: statedCrs(root as Json, source), degrees: "likely" };
}

function parse({ bytes, garbled, warnings }: Utf8Text, source: string): StoredLayer {
  const { roots, features } = outlineJson(bytes, source);
  if (roots.length === 0) throw new InputError(`${source} is empty; export it again.`);
  if (features.length > 0 && roots.length > 2) {
    throw new InputError(`${source} holds several JSON documents; merge them into one collection.`);
  }
  const envelope = [
    [roots[0], features[0]],
    [features[features.length - 1], roots[1]],
  ];
  const root = parseJson(bytes, features.length > 0 ? envelope : [roots.slice(0, 2)], source);
  if (!isObject(root) || !(typeOf(root) || "features" in root) || typeOf(root) === "topology") {
    throw new InputError(`${source} is JSON but not GeoJSON; export it as GeoJSON.`);
  }
  const ranges = pairs(Array.isArray(root.features) ? features : roots);
  const feature = (index: number): unknown => parseJson(bytes, [ranges[index]], source);
  const layer = featureLayer(source, ranges.length, feature, root, garbled);
  layer.table.warnings.push(...warnings);
  return layer;
}

/** A FeatureCollection, a lone feature or geometry, or features one to a line. */
export async function parseGeoJson(stored: Buffer, source: string): Promise<StoredLayer> {
  const text = await toUtf8(stored, source);
  try {
    return parse(text, source);
  } catch (error) {
    // In Asian code pages the second byte of a letter can look like a backslash or a bracket.
    if (!text.garbled) throw error;
    throw new InputError(`${source} is in an unknown encoding; save it as UTF-8.`, {
      cause: error,
    });
  }
}
