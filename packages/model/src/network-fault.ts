import type { Network } from "@hierx/io";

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
