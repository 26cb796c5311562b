import type { Network } from "@hierx/io";
import { networkFault } from "../network-fault.js";
import { numbers } from "./kinds.js";

const isAbsent = (value: unknown): boolean => value === undefined || value === null;
const holds = (list: ArrayLike<unknown>, ...types: string[]): boolean =>
  ArrayBuffer.isView(list)
    ? types.includes(typeof (list[0] ?? 0))
    : Array.isArray(list) && list.every((value) => types.includes(typeof value));

/** As `networkFault`, for a network that a caller made, whose parts may be of any type. */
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
