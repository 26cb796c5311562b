import { existsSync } from "node:fs";
import { InputError } from "@hierx/graph";
import { createIdIndex } from "@hierx/io";
import type { Engine, Work } from "../costs/engine.js";
import { maskOf, nodesWithAny, sortedNodes } from "../nodes.js";
import { findNodeColumn } from "./column.js";
import { Placer } from "./placer.js";
import { type ActivitySource, placesOf } from "./sources.js";

const idsIn = (text: string): string[] => text.split(",").map((id) => id.trim());

/**
 * Each pin is a node id, ids with commas between, a column of the node table or of `activity`, or
 * a file of points or ids. A point between two nodes pins both.
 */
export async function resolvePins(
  engine: Engine,
  { pins, activity }: { pins: readonly (string | number)[]; activity?: ActivitySource },
  work: Work,
): Promise<Uint32Array | undefined> {
  const { network, settings } = engine;
  const crs = activity === undefined ? undefined : placesOf(activity, "activity").crs;
  const texts = pins.map(String);
  const { find } = createIdIndex(network.ids);
  const placer = new Placer(engine, { activity }, work);
  const nodesOf = async (text: string): Promise<Iterable<number>> => {
    // The index would read "1,234" as one id with a thousands separator.
    const isWhole = text.includes(",") && String(network.ids[find(text)]) === text;
    const listed = isWhole ? [text] : idsIn(text);
    if (listed.some((id) => find(id) >= 0))
      return listed.map((id) => (find(id) >= 0 ? find(id) : refuse(id)));
    const column = findNodeColumn(network, text);
    if (column) return nodesWithAny([column]);
    if (existsSync(text)) return (await placer.origins({ file: text, crs })).nodes;
    if (!activity || /^[-\d,\s]+$/.test(text)) return refuse(text);
    return nodesWithAny([(await placer.columns([{ column: text }]))[0].values]);
  };
  const found: number[][] = [];
  for (const text of texts) found.push([...(await nodesOf(text))]);
  const nodes = sortedNodes(found.flat());
  const isZone = settings.zones && maskOf(settings.zones, network.nodeCount);
  const stray = nodes.find((node) => isZone?.[node] === 0);
  if (stray !== undefined) {
    throw new InputError(
      `The pinned node ${network.ids[stray]} is not a zone; make it one, or unpin it.`,
    );
  }
  if (nodes.length > 0) return nodes;
  if (pins.length > 0) work.tally.warn("The pins name no node, so nothing is pinned.");
  return undefined;
}

function refuse(text: string): never {
  throw new InputError(
    `Cannot pin "${text}", which is not the id of a node, a column or a file; check its spelling.`,
  );
}
