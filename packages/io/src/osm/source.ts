import { readHead, rootElement } from "@hierx/geodata/internal/base";
import { InputError } from "@hierx/graph";
import type { OsmSource } from "./objects.js";
import { pbfSource } from "./pbf/source.js";
import { replayed } from "./replay.js";
import { xmlSource } from "./xml.js";

const OSM_NAME = /\.(pbf|osm|osh|osc|o5m)(\.xml)?(\.gz|\.bz2)?$/i;

type Head = Awaited<ReturnType<typeof readHead>>;

const isPbf = ({ bytes }: Head): boolean =>
  bytes[0] === 0 && bytes.subarray(0, 64).includes("OSMHeader");

/** By content, or by a name that promises OSM data, so that a bad download is explained as one. */
export async function isOsmFile(path: string): Promise<boolean> {
  if (OSM_NAME.test(path)) return true;
  const head = await readHead(path).catch(() => undefined);
  return head !== undefined && (isPbf(head) || rootElement(head.text) === "osm");
}

function whatItIs({ bytes, text }: Head): string {
  const root = rootElement(text);
  const convert = "convert it with `osmium cat FILE -o extract.osm.pbf`";
  if (bytes.length === 0) return "is empty; download it again";
  if (text.startsWith("BZh")) return `is compressed with bzip2; unpack it, or ${convert}`;
  if (text.slice(0, 8).includes("o5m")) return `is in the o5m format; ${convert}`;
  if (text.slice(0, 64).includes("OSMHeader")) return "is a gzipped PBF file; unpack it first";
  if (root === "osmChange") return "lists changes to the map, not the map; use an extract";
  if (root?.toLowerCase() === "html") return "is a web page, not OSM data; download it again";
  return "is truncated, or is neither OSM PBF nor OSM XML; download it again";
}

export async function openOsm(path: string): Promise<OsmSource> {
  const head = await readHead(path);
  if (isPbf(head)) return pbfSource(path);
  if (rootElement(head.text) === "osm") return replayed(xmlSource(path));
  throw new InputError(`${path} ${whatItIs(head)}.`);
}
