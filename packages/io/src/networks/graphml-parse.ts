import type { Table } from "@hierx/geodata";
import { createTable, valueCells } from "@hierx/geodata/internal";
import { type Attributes, quoted, streamXml, XmlFault } from "@hierx/geodata/internal/base";
import type { RunOptions } from "@hierx/graph";

/** A GraphML file as two tables. Ids are kept apart, since attributes may have any name. */
export interface GraphmlContent {
  /** The attributes of the graph itself. */
  about: Map<string, string>;
  nodeIds: string[];
  nodes: Table;
  sources: string[];
  targets: string[];
  /** Per edge: whether the file calls it directed. */
  isArc: boolean[];
  edges: Table;
}

type Owner = "graph" | "node" | "edge";

interface Key {
  name?: string;
  domain: string;
  fallback?: string;
  values: Record<Owner, string[]>;
}

const OWNERS = new Set(["graph", "node", "edge"]);

function required(attributes: Attributes, name: string, element: string): string {
  const value = attributes[name];
  if (value) return value;
  throw new XmlFault(`a <${element}> has no ${name}; export the file again`);
}

function columnsOf(keys: Iterable<Key>, owner: Owner, count: number): Map<string, string[]> {
  const columns = new Map<string, string[]>();
  for (const { name, domain, fallback, values } of keys) {
    const applies = domain === owner || domain === "all";
    if (!name || !(values[owner].length > 0 || (applies && fallback !== undefined))) continue;
    // NetworkX declares an attribute once for each type that its values have.
    const column = columns.get(name) ?? new Array(count).fill("");
    for (let row = 0; row < count; row++) {
      column[row] = values[owner][row] ?? (column[row] || (fallback ?? ""));
    }
    columns.set(name, column);
  }
  return columns;
}

export async function parseGraphml(path: string, options: RunOptions): Promise<GraphmlContent> {
  const keys = new Map<string, Key>();
  const [nodeIds, sources, targets]: string[][] = [[], [], []];
  const isArc: boolean[] = [];
  let [graphs, directed] = [0, true];
  let owner: Owner = "graph";
  let key: Key | undefined;

  function open(name: string, attributes: Attributes): void {
    if (name === "key") {
      const values = { graph: [], node: [], edge: [] };
      key = { name: attributes["attr.name"], domain: attributes.for ?? "all", values };
      keys.set(required(attributes, "id", name), key);
    } else if (name === "hyperedge" || (name === "graph" && graphs++ > 0)) {
      throw new XmlFault("it has hyperedges or more than one graph; export one plain graph");
    } else if (name === "graph") directed = attributes.edgedefault !== "undirected";
    else if (name === "node") nodeIds.push(required(attributes, "id", name));
    else if (name === "edge") {
      sources.push(required(attributes, "source", name));
      targets.push(required(attributes, "target", name));
      isArc.push(attributes.directed ? attributes.directed === "true" : directed);
    } else if (name === "data") {
      key = keys.get(required(attributes, "key", name));
      if (!key)
        throw new XmlFault(
          `the key ${quoted(attributes.key ?? "")} is not declared; export the file again`,
        );
    }
    if (OWNERS.has(name)) owner = name as Owner;
  }

  function close(name: string, text: string): void {
    if (name === "default" && key) key.fallback = text;
    else if (name === "data" && key) {
      const row = owner === "graph" ? 0 : (owner === "node" ? nodeIds : sources).length - 1;
      key.values[owner][row] = text;
    } else if (OWNERS.has(name)) owner = "graph";
  }

  await streamXml(path, { open, close }, { ...options, stage: "Reading the network" });
  function tableOf(of: Owner, rowCount: number, rowName: (row: number) => string): Table {
    const columns = columnsOf(keys.values(), of, rowCount);
    const cells = [...columns.values()].map(valueCells);
    const names = [...columns.keys()];
    return createTable({
      source: path,
      rowCount,
      names,
      cells: (column) => cells[column],
      rowName,
    });
  }
  const about = [...columnsOf(keys.values(), "graph", 1)];
  return {
    about: new Map(about.map(([name, [value]]) => [name, value.trim()])),
    nodeIds,
    nodes: tableOf("node", nodeIds.length, (row) => `node ${quoted(nodeIds[row])}`),
    sources,
    targets,
    isArc,
    edges: tableOf(
      "edge",
      sources.length,
      (row) => `edge ${quoted(sources[row])} to ${quoted(targets[row])}`,
    ),
  };
}
