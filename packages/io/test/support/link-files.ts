// One list of links, written in each container. A link is `{ from, to, line, columns }`, and a
// node `{ id, at }`.
import { mkdirSync } from "node:fs";

const cell = (value) => {
  const text = value === null || value === undefined ? "" : String(value);
  return /[",]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
};

export function csv(rows) {
  const names = [...new Set(rows.flatMap(Object.keys))];
  return `${[names, ...rows.map((row) => names.map((name) => row[name]))].map((row) => row.map(cell)).join("\n")}\n`;
}

export const wkt = (line) => `LINESTRING (${line.map((point) => point.join(" ")).join(", ")})`;

export const geojson = (links) =>
  JSON.stringify({
    type: "FeatureCollection",
    features: links.map(({ line, columns }) => ({
      type: "Feature",
      properties: columns,
      geometry: line ? { type: "LineString", coordinates: line } : null,
    })),
  });

export function graphml({ nodes, edges, graph = {}, edgedefault = "directed" }) {
  const keys = new Set();
  const data = (owner, values) =>
    Object.entries(values)
      .filter(([, value]) => value !== null)
      .map(([name, value]) => {
        keys.add(`<key id="${owner}-${name}" for="${owner}" attr.name="${name}"/>`);
        return `<data key="${owner}-${name}">${String(value).replaceAll("<", "&lt;")}</data>`;
      })
      .join("");
  const body = [
    ...Object.entries(nodes).map(
      ([id, values]) => `<node id="${id}">${data("node", values)}</node>`,
    ),
    ...edges.map(
      ([a, b, values]) => `<edge source="${a}" target="${b}">${data("edge", values)}</edge>`,
    ),
    data("graph", graph),
  ].join("\n");
  return `<graphml>${[...keys].join("")}<graph edgedefault="${edgedefault}">${body}</graph></graphml>`;
}

/** Each writes through `file` and returns the path to read. `arcs` says that rows run one way. */
export const CONTAINERS = {
  "an edge table": (file, { links }) =>
    file(
      "links.csv",
      csv(links.map(({ from, to, columns }) => ({ source: from, target: to, ...columns }))),
    ),
  "a folder": (file, { nodes, links }) => {
    mkdirSync(file("folder"), { recursive: true });
    file("folder/nodes.csv", csv(nodes.map(({ id, at }) => ({ id, lon: at[0], lat: at[1] }))));
    const rows = links.map(({ from, to, line, columns }) => ({
      u: from,
      v: to,
      ...columns,
      geometry: wkt(line),
    }));
    file("folder/edges.csv", csv(rows));
    return file("folder");
  },
  GMNS: (file, { nodes, links }) => {
    mkdirSync(file("gmns"), { recursive: true });
    file("gmns/config.csv", "long_length,speed,crs\nmeter,kph,4326\n");
    file(
      "gmns/node.csv",
      csv(nodes.map(({ id, at }) => ({ node_id: id, x_coord: at[0], y_coord: at[1] }))),
    );
    const rows = links.map(({ from, to, line, columns }) => ({
      from_node_id: from,
      to_node_id: to,
      ...columns,
      geometry: wkt(line),
    }));
    file("gmns/link.csv", csv(rows));
    return file("gmns");
  },
  GraphML: (file, { nodes, links, arcs }) =>
    file(
      "links.graphml",
      graphml({
        graph: { crs: "epsg:4326" },
        edgedefault: arcs ? "directed" : "undirected",
        nodes: Object.fromEntries(nodes.map(({ id, at }) => [id, { x: at[0], y: at[1] }])),
        edges: links.map(({ from, to, line, columns }) => [
          from,
          to,
          { ...columns, geometry: wkt(line) },
        ]),
      }),
    ),
  lines: (file, { links }) => file("lines.geojson", geojson(links)),
  "lines as WKT": (file, { links }) =>
    file("lines.csv", csv(links.map(({ line, columns }) => ({ WKT: wkt(line), ...columns })))),
  // Every third is drawn from its end, which the stated nodes must overrule.
  "lines with end nodes": (file, { links }) =>
    file(
      "ends.geojson",
      geojson(
        links.map(({ from, to, line, columns }, row) => ({
          line: row % 3 ? line : line.toReversed(),
          columns: { REF_IN_ID: from, NREF_IN_ID: to, ...columns },
        })),
      ),
    ),
};
