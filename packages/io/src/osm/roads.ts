import { basename } from "node:path";
import { NumberList } from "@hierx/geodata/internal/base";
import { InputError, type RunOptions } from "@hierx/graph";
import type { Network, NetworkResult } from "../network/network.js";
import { emptyClip, type Region } from "../network/region.js";
import { markScraps, SCRAPS } from "../network/scraps.js";
import { timeCrossings } from "./crossings.js";
import { cutIntoEdges } from "./edges.js";
import { findJunctions, type Roads } from "./junctions.js";
import { type OsmSource, type Tags, UNITS_PER_DEGREE } from "./objects.js";
import type { TravelProfile } from "./profiles/profile.js";
import { openOsm } from "./source.js";
import { MISSING, supersededIds } from "./way-store.js";
import { type OpenWays, readOpenWays } from "./ways.js";

export interface RoadOptions extends RunOptions {
  profile: TravelProfile;
  directed?: boolean;
  region?: Region;
}

/** The edge of a hole in a square leads nowhere unless another way touches it. */
function passOverLoneHoles({ first, points, lat, superseded }: Roads, holes: number[]): void {
  if (holes.length === 0) return;
  const isHole = new Uint8Array(superseded.length);
  for (const way of holes) isHole[way] = 1;
  const isTouched = new Uint8Array(lat.length);
  const pointsOf = (way: number): Uint32Array => points.subarray(first[way], first[way + 1]);
  for (let way = 0; way < isHole.length; way++) {
    for (let at = first[way]; at < first[way + 1] && !isHole[way]; at++) isTouched[points[at]] = 1;
  }
  for (const way of holes) {
    const ring = pointsOf(way);
    if (ring[0] === ring.at(-1) && !ring.some((point) => isTouched[point])) superseded[way] = 1;
  }
}

async function buildRoads(
  source: OsmSource,
  open: OpenWays,
  options: RoadOptions,
): Promise<Network> {
  const { profile, directed = profile.directed, region, onProgress, signal } = options;
  const { store, rules, tally } = open;
  const { path } = source;
  if (store.count === 0) {
    throw new InputError(
      `${path} holds no way that the ${profile.name} profile can use; choose another profile, or an extract that is complete and has roads.`,
    );
  }

  const blocked = new NumberList(Uint32Array);
  const delayed = new NumberList(Float64Array);
  function noteDelay(point: number, tags: Tags): void {
    const seconds = profile.node?.(tags) ?? 0;
    if (seconds === Infinity) blocked.push(point);
    else if (seconds > 0) {
      delayed.push(point);
      delayed.push(seconds);
    } else if (seconds !== 0) {
      throw new InputError(
        `The profile ${profile.name} gave a node a delay of ${seconds}, but it must be 0 or more.`,
      );
    }
  }
  const ways = await store.locate(
    source,
    { stage: "Reading nodes", onProgress, signal },
    noteDelay,
  );

  onProgress?.({ stage: "Joining ways", done: 0, total: 1 });
  const roads = { ...ways, superseded: supersededIds(ways.wayIds), blocked: blocked.take() };
  const repeats = roads.superseded.reduce((sum, flag) => sum + flag, 0);
  tally.add("repeats of a way left out", repeats);
  passOverLoneHoles(roads, open.holes);
  timeCrossings(roads, open.ferries, rules, tally);
  const junctions = findJunctions(roads, region, tally);
  const delays = new Float32Array(ways.lat.length);
  for (let i = 0; i < delayed.length; i += 2) delays[delayed.values[i]] = delayed.values[i + 1];
  const network = cutIntoEdges(roads, { ...junctions, rules, delays, directed });
  if (network.nodeCount > 0) return network;

  const found = roads.lat.findIndex((lat) => lat !== MISSING);
  if (region && found >= 0) {
    throw emptyClip(path, roads.lon[found] / UNITS_PER_DEGREE, roads.lat[found] / UNITS_PER_DEGREE);
  }
  throw new InputError(
    `${path} holds ways but not the nodes that place them; use an extract that includes their nodes.`,
  );
}

/** Two passes over the file: the ways that the profile uses, then the nodes of those ways. */
export async function readRoads(path: string, options: RoadOptions): Promise<NetworkResult> {
  const source = await openOsm(path);
  const open = await readOpenWays(source, options.profile, options);
  const { tally } = open;
  const { network, scrapEdges } = markScraps(await buildRoads(source, open, options));
  tally.add(SCRAPS, scrapEdges);
  options.onProgress?.({ stage: "Joining ways", done: 1, total: 1 });
  return { network, warnings: tally.summary(`${basename(path)}, ${options.profile.name} profile`) };
}
