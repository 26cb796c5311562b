import { basename } from "node:path";
import { NumberList } from "@hierx/geodata/internal/base";
import { InputError, type RunOptions } from "@hierx/graph";
import type { Network, NetworkResult } from "../network/network.js";
import { emptyClip, type Region } from "../network/region.js";
import { markScraps, SCRAPS } from "../network/scraps.js";
import { Tally } from "../network/tally.js";
import { cutIntoEdges } from "./edges.js";
import { findJunctions } from "./junctions.js";
import { type OsmWay, type Tags, UNITS_PER_DEGREE } from "./objects.js";
import type { TravelProfile } from "./profiles/profile.js";
import { isOpen, RuleList } from "./rule-list.js";
import { openOsm } from "./source.js";
import { MISSING, supersededIds, WayStore } from "./way-store.js";

export interface RoadOptions extends RunOptions {
  profile: TravelProfile;
  directed?: boolean;
  region?: Region;
}

async function buildRoads(path: string, options: RoadOptions, tally: Tally): Promise<Network> {
  const { profile, directed = profile.directed, region, onProgress, signal } = options;
  const source = await openOsm(path);
  const [store, rules] = [new WayStore(path), new RuleList()];
  function keepIfOpen(way: OsmWay): void {
    const rule = profile.way(way.tags, tally.add);
    if (!isOpen(rule, profile.name, way.id)) return;
    store.add(way);
    rules.add(rule);
  }
  await source.scan({ way: keepIfOpen }, { stage: "Reading ways", onProgress, signal });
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
  const tally = new Tally();
  const { network, scrapEdges } = markScraps(await buildRoads(path, options, tally));
  tally.add(SCRAPS, scrapEdges);
  options.onProgress?.({ stage: "Joining ways", done: 1, total: 1 });
  return { network, warnings: tally.summary(`${basename(path)}, ${options.profile.name} profile`) };
}
