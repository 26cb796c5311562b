import type { Network } from "@hierx/io";
import { numbers } from "./options/kinds.js";

/** The first way in which the parts of a network disagree. Graphs check the edges' values. */
export function networkFault(network: Partial<Network> | undefined): string | undefined {
  const { nodeCount = 0, ids, coordinates, columns, edges } = network ?? {};
  if (!(Number.isInteger(nodeCount) && nodeCount > 0)) return "it has no nodes";
  if (ids?.length !== nodeCount) return "it does not have one id per node";
  if (!Array.isArray(columns)) return "it has no list of columns";
  const perNode = columns.map((column) => (typeof column?.name === "string" ? column.values : []));
  if (coordinates !== undefined) perNode.push(coordinates?.x, coordinates?.y);
  if (perNode.some((values) => values?.length !== nodeCount)) {
    return "a column or its coordinates do not have one value per node";
  }
  const edgeCount = edges?.from?.length;
  const isWhole =
    edgeCount !== undefined && [edges?.to, edges?.cost].every((list) => list?.length === edgeCount);
  return isWhole ? undefined : "its edges do not each have two ends and a cost";
}

const isAbsent = (value: unknown): boolean => value === undefined || value === null;
const holds = (list: ArrayLike<unknown>, ...types: string[]): boolean =>
  ArrayBuffer.isView(list)
    ? types.includes(typeof (list[0] ?? 0))
    : Array.isArray(list) && list.every((value) => types.includes(typeof value));

/** The same for a network that a caller made, whose parts may be of any type. */
export function givenNetworkFault(network: Network): string | undefined {
  const fault = networkFault(network);
  if (fault) return fault;
  const { directed, costUnit, attribution, ids, coordinates, columns, edges } = network;
  if (!isAbsent(directed) && typeof directed !== "boolean") return "directed is not true or false";
  if ([costUnit, attribution].some((text) => !isAbsent(text) && typeof text !== "string")) {
    return "its cost unit or its attribution is not text";
  }
  if (!holds(ids, "string", "number")) return "its ids are not text or numbers";
  if (!columns.every(({ values }) => numbers.accepts(values))) return "a column is not numbers";
  const { from, to, cost, reverseCost, wayIds, noSnap, geometry } = edges;
  const perEdge = [from, to, cost, reverseCost, wayIds, noSnap].flatMap((list) =>
    list ? [list] : [],
  );
  if (!perEdge.every((list) => list.length === from.length && holds(list, "number", "boolean"))) {
    return "a list of its edges does not have one number per edge";
  }
  const places = [coordinates, geometry].flatMap((each) => (each ? [each.x, each.y] : []));
  const isDrawn =
    !geometry || (holds(geometry.first, "number") && geometry.first.length === from.length + 1);
  if (isDrawn && places.every((list) => holds(list, "number"))) return undefined;
  return "its coordinates or its edges' geometry are not lists of numbers";
}
