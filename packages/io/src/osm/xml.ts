import {
  type Attributes,
  NumberList,
  quoted,
  streamXml,
  XmlFault,
  type XmlHandler,
} from "@hierx/geodata/internal/base";
import {
  type OsmRelation,
  type OsmSource,
  type OsmVisitor,
  type Points,
  UNITS_PER_DEGREE,
} from "./objects.js";
import { HISTORY_ADVICE } from "./pbf/source.js";

const OBJECTS = new Set(["node", "way", "relation"]);

function parseId(text: string | undefined, owner: string): number {
  const id = text && /^-?\d+$/.test(text) ? Number(text) : Number.NaN;
  if (Number.isSafeInteger(id)) return id;
  throw new XmlFault(
    `the id in <${owner}> is ${quoted(text ?? "")}, not a whole number below 2^53; correct it or use \`osmium renumber\``,
  );
}

function parseDegrees(attributes: Attributes, name: string, limit: number, id: number): number {
  const text = attributes[name];
  const degrees = text?.trim() ? Number(text) : Number.NaN;
  if (Math.abs(degrees) <= limit) return Math.round(degrees * UNITS_PER_DEGREE);
  throw new XmlFault(
    `${name} of node ${id} is ${quoted(text ?? "")}, not degrees from -${limit} to ${limit}; correct it or export the file again`,
  );
}

function osmHandler(visitor: OsmVisitor): XmlHandler {
  const list = (): NumberList => new NumberList(Float64Array);
  const points: Points = { ids: list(), lon: list(), lat: list() };
  // Replaced, never cleared, so that a visitor may keep them.
  let tags = new Map<string, string>();
  const batch = { ...points, tagsOf: () => (tags.size > 0 ? tags : undefined) };
  let ways: OsmRelation["ways"] = [];
  let current = { name: "", id: 0, version: undefined as string | undefined };
  let live = false;

  function addPoint(id: number, attributes: Attributes, placed: boolean): void {
    points.ids.push(id);
    points.lon.push(placed ? parseDegrees(attributes, "lon", 180, id) : Number.NaN);
    points.lat.push(placed ? parseDegrees(attributes, "lat", 90, id) : Number.NaN);
  }

  function begin(name: string, attributes: Attributes): void {
    const [id, { version }] = [parseId(attributes.id, name), attributes];
    const repeats = name === current.name && id === current.id;
    if (repeats && version && current.version && version !== current.version) {
      throw new XmlFault(`${name} ${id} has two versions, so the file ${HISTORY_ADVICE}`);
    }
    const followsNode = current.name === "node";
    current = { name, id, version };
    // An editor's file keeps what its user deleted, marked in one of these ways.
    live = attributes.visible !== "false" && attributes.action !== "delete";
    if (tags.size > 0 || !followsNode || name !== "node") tags = new Map();
    ways = [];
    points.ids.length = points.lon.length = points.lat.length = 0;
    if (live && name === "node") addPoint(id, attributes, true);
  }

  function finish(name: string): void {
    if (name === "node") visitor.nodes?.(batch);
    else if (name === "relation") visitor.relation?.({ id: current.id, tags, ways });
    else {
      if (points.lon.view().every(Number.isNaN)) points.lon.length = points.lat.length = 0;
      visitor.way?.({ id: current.id, tags, nodes: points });
    }
  }

  return {
    open(name, attributes, depth): void {
      if (depth === 1 && OBJECTS.has(name)) begin(name, attributes);
      if (depth !== 2 || !live) return;
      if (name === "tag") tags.set(attributes.k ?? "", attributes.v ?? "");
      else if (name === "nd" && current.name === "way") {
        addPoint(parseId(attributes.ref, name), attributes, attributes.lon !== undefined);
      } else if (name === "member" && attributes.type === "way") {
        ways.push({ id: parseId(attributes.ref, name), role: attributes.role ?? "" });
      }
    },
    close(name, text, depth): void {
      if (depth !== 1) return;
      if (live) finish(name);
      live = false;
      // Overpass ends a query that ran out of time or memory with well-formed XML and this remark.
      if (name === "remark" && text.includes("runtime error")) {
        throw new XmlFault("Overpass gave up before the end of the data; ask for a smaller area");
      }
    },
  };
}

export const xmlSource = (path: string): OsmSource => ({
  path,
  scan: (visitor, options) => streamXml(path, osmHandler(visitor), options),
});
