import { InputError, type RunOptions } from "@hierx/graph";
import { type Network, type ReadOptions, readContainer, writeContainer } from "@hierx/io";
import type { Contents } from "./costs/engine.js";
import { ACCURACIES, DIRECTIONS, METHODS } from "./settings.js";

const KIND = "hierx model";

export function saveContents(path: string, contents: Contents, run: RunOptions): Promise<void> {
  return writeContainer(path, { kind: KIND, ...contents }, run);
}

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

/** Checksums catch accidents. This catches a container that was written as something else. */
function contentsFault({ network, settings, hierarchies }: Partial<Contents>): string | undefined {
  const fault = networkFault(network);
  if (fault) return fault;
  const isKnown =
    settings &&
    METHODS.includes(settings.method) &&
    DIRECTIONS.includes(settings.direction) &&
    (settings.method !== "adaptive" || ACCURACIES.some((level) => level === settings.accuracy));
  if (!isKnown) return "its settings are unknown";
  const fits = Object.values(hierarchies ?? [undefined]).every(
    (hierarchy) =>
      hierarchy?.method === settings.method && hierarchy.nodeCount === network?.nodeCount,
  );
  return fits ? undefined : "its stored costs are not those of its network";
}

export async function readContents(path: string, options: ReadOptions): Promise<Contents> {
  const data = (await readContainer(path, options)) as (Contents & { kind?: unknown }) | null;
  if (data?.kind !== KIND) {
    throw new InputError(
      `${path} is not a hierx model but other saved data; make one with hierx build.`,
    );
  }
  const fault = contentsFault(data);
  if (fault) throw new InputError(`${path} is damaged: ${fault}; build it again.`);
  const { network, profile, settings, hierarchies } = data;
  return { network, profile, settings, hierarchies };
}
