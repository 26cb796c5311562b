import type { RunOptions } from "@hierx/graph";
import { Tally } from "../network/tally.js";
import type { Ferry } from "./crossings.js";
import type { OsmSource, OsmWay } from "./objects.js";
import type { TravelProfile } from "./profiles/profile.js";
import { Relations } from "./relations.js";
import { RuleList } from "./rule-list.js";
import { WayStore } from "./way-store.js";

/** The ways that a profile uses, numbered in the order of the file. */
export interface OpenWays {
  store: WayStore;
  rules: RuleList;
  ferries: Ferry[];
  /** The ways that are only the edge of a hole in a square. */
  holes: number[];
  tally: Tally;
}

/**
 * Relations come after their ways. Where the source cannot look ahead for them, and some turn out
 * to matter, the ways are read a second time.
 */
export async function readOpenWays(
  source: OsmSource,
  profile: TravelProfile,
  { onProgress, signal }: RunOptions,
): Promise<OpenWays> {
  const relations = new Relations(profile);
  await source.takeLastRelations?.(relations.add, { stage: "Reading relations", signal });
  for (;;) {
    const known = relations.count;
    const [store, rules, tally] = [new WayStore(source.path), new RuleList(), new Tally()];
    const ways: OpenWays = { store, rules, tally, ferries: [], holes: [] };
    const keepIfOpen = (way: OsmWay): void => {
      const travel = relations.travelOn(way, tally.add);
      if (!travel) return;
      const number = store.add(way);
      rules.add(travel.rule);
      if (travel.isFerry) ways.ferries.push({ ...travel, way: number });
      if (travel.isHole) ways.holes.push(number);
    };
    const visitor = { way: keepIfOpen, relation: relations.add };
    await source.scan(visitor, { stage: "Reading ways", onProgress, signal });
    if (relations.count === known) return ways;
  }
}
