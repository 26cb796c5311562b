import { existsSync } from "node:fs";
import { basename } from "node:path";
import type { Coordinates } from "@hierx/geodata";
import { NumberList, quoted, streamText } from "@hierx/geodata/internal/base";
import { InputError, type RunOptions } from "@hierx/graph";
import { findTwins } from "../links/twins.js";
import { EdgeBuilder } from "../network/edge-builder.js";
import type { Network, NetworkResult } from "../network/network.js";
import type { NetworkOptions } from "./reader.js";

const LONGEST_LINE = 2 ** 20;
const MOST_LONE_NODES = 1e6;
const MICRODEGREES = 1e6;

const NUMBER = String.raw`([-+]?\d+(?:\.\d*)?(?:e[-+]?\d+)?)`;
const PROBLEM = /^p\s+sp\s+(\d+)\s+(\d+)$/;
const ARC = new RegExp(String.raw`^a\s+(\d+)\s+(\d+)\s+${NUMBER}$`, "i");
const PLACE = new RegExp(String.raw`^v\s+(\d+)\s+${NUMBER}\s+${NUMBER}$`, "i");

/** `read` sees each line that is no comment, and returns what is wrong with it, if anything. */
async function forEachLine(
  path: string,
  options: RunOptions,
  read: (line: string) => string | undefined,
): Promise<void> {
  let [rest, number] = ["", 0];
  function take(raw: string): void {
    const line = raw.trim();
    number++;
    const fault = line === "" || line[0] === "c" ? undefined : read(line);
    if (fault) throw new InputError(`${path}, line ${number}: ${quoted(line)} ${fault}.`);
  }
  for await (const piece of streamText(path, { ...options, stage: `Reading ${basename(path)}` })) {
    const lines = (rest + piece).split(/\r?\n|\r(?!$)/);
    rest = lines.pop() as string;
    lines.forEach(take);
    if (rest.length > LONGEST_LINE) {
      throw new InputError(
        `${path}, line ${number + 1}: it is over 1 MiB long; use a DIMACS file.`,
      );
    }
  }
  take(rest);
}

async function readArcs(path: string, options: RunOptions) {
  const [from, to] = [new NumberList(Uint32Array), new NumberList(Uint32Array)];
  const cost = new NumberList(Float64Array);
  let [nodeCount, arcCount] = [0, 0];
  await forEachLine(path, options, (line) => {
    if (nodeCount === 0) {
      [nodeCount, arcCount] = (PROBLEM.exec(line) ?? [0, 0, 0]).slice(1).map(Number);
      if (nodeCount === 0) return 'is not the opening line; start with "p sp NODES ARCS"';
      const plausible = nodeCount <= 2 * arcCount + MOST_LONE_NODES;
      return plausible ? undefined : "leaves over a million nodes without an arc; correct it";
    }
    const arc = ARC.exec(line);
    if (!arc) return 'is not an arc; write "a FROM TO COST" in numbers';
    const [tail, head, weight] = [Number(arc[1]), Number(arc[2]), Number(arc[3])];
    if (Math.min(tail, head) < 1 || Math.max(tail, head) > nodeCount) {
      return `names an unknown node; number them from 1 to ${nodeCount}`;
    }
    if (!(weight >= 0 && weight < Infinity)) return "has an impossible cost; give 0 or more";
    from.push(tail - 1);
    to.push(head - 1);
    cost.push(weight);
    return undefined;
  });
  if (nodeCount === 0) throw new InputError(`${path} holds no graph; download it again.`);
  if (from.length !== arcCount) {
    throw new InputError(
      `${path} declares ${arcCount} arcs but holds ${from.length}; download it again or correct its "p" line.`,
    );
  }
  return { nodeCount, from: from.view(), to: to.view(), cost: cost.view() };
}

async function readPlaces(path: string, count: number, options: RunOptions): Promise<Coordinates> {
  const [x, y] = [0, 0].map(() => new Float64Array(count).fill(Number.NaN));
  await forEachLine(path, options, (line) => {
    if (line[0] === "p") return undefined;
    const place = PLACE.exec(line);
    if (!place) return 'is not a place; write "v NODE X Y" in numbers';
    const node = Number(place[1]) - 1;
    if (node < 0 || node >= count) return `names an unknown node; number them from 1 to ${count}`;
    x[node] = Number(place[2]);
    y[node] = Number(place[3]);
    return undefined;
  });
  const unplaced = x.findIndex((value, node) => !Number.isFinite(value + y[node]));
  if (unplaced >= 0) {
    throw new InputError(`${path} does not place node ${unplaced + 1}; download it again.`);
  }
  const [widest, highest] = [x, y].map(
    (axis) => axis.reduce((most, value) => Math.max(most, Math.abs(value)), 0) / MICRODEGREES,
  );
  // The road graphs are in millionths of a degree; the generated families are on a small plane.
  if (widest > 180 || highest > 90 || Math.max(widest, highest) <= 1)
    return { kind: "plane", x, y };
  const toDegrees = (value: number): number => value / MICRODEGREES;
  return { kind: "lonlat", x: x.map(toDegrees), y: y.map(toDegrees) };
}

/** The challenge's travel-time graphs share the coordinates of its distance graphs. */
function placesBeside(path: string): string | undefined {
  const stem = path.replace(/\.gr(\.gz)?$/i, "");
  return [stem, stem.replace("-road-t.", "-road-d.")]
    .flatMap((name) => [`${name}.co`, `${name}.co.gz`])
    .find(existsSync);
}

/** The format of the 9th DIMACS Challenge. It is undirected if each arc has an equal one back. */
export async function readDimacs(path: string, options: NetworkOptions): Promise<NetworkResult> {
  const { nodeCount, from, to, cost } = await readArcs(path, options);
  const twins = findTwins(nodeCount, { from, to, key: cost });
  const directed = options.directed ?? twins.some((twin, arc) => twin < 0 && from[arc] !== to[arc]);
  const builder = new EdgeBuilder(directed);
  for (let arc = 0; arc < twins.length; arc++) {
    if (twins[arc] >= 0 && twins[arc] < arc) continue;
    const backward = twins[arc] < 0 ? Infinity : cost[arc];
    builder.addEdge({ from: from[arc], to: to[arc], forward: cost[arc], backward });
  }
  const network: Network = {
    nodeCount,
    directed,
    costUnit: "unknown",
    ids: new Float64Array(nodeCount).map((_, node) => node + 1),
    columns: [],
    edges: builder.finish(),
  };
  const places = placesBeside(path);
  if (places) network.coordinates = await readPlaces(places, nodeCount, options);
  const unplaced = `${basename(path)} has no .co file beside it, so its nodes have no coordinates.`;
  return { network, warnings: places ? [] : [unplaced] };
}
