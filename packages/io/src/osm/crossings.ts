import { metresBetween } from "../network/distance.js";
import type { Tally } from "../network/tally.js";
import { waitShares } from "../network/waits.js";
import type { Roads } from "./junctions.js";
import { UNITS_PER_DEGREE } from "./objects.js";
import type { Travel } from "./relations.js";
import type { RuleList } from "./rule-list.js";
import { MISSING } from "./way-store.js";

/** A kept way that a ferry or a shuttle train runs on. */
export interface Ferry extends Travel {
  way: number;
}

/** NaN if the file lacks one of its nodes. */
function metresOf({ first, points, lon, lat }: Roads, way: number): number {
  const at = (point: number): [number, number] =>
    lat[point] === MISSING
      ? [Number.NaN, Number.NaN]
      : [lon[point] / UNITS_PER_DEGREE, lat[point] / UNITS_PER_DEGREE];
  let metres = 0;
  for (let i = first[way] + 1; i < first[way + 1]; i++) {
    metres += metresBetween(...at(points[i - 1]), ...at(points[i]));
  }
  return metres;
}

/** Shares each route's duration among the ways that it times, by their lengths. */
function shareDurations(
  roads: Roads,
  ferries: Ferry[],
  ashore: Set<number>,
  rules: RuleList,
  tally: Tally,
): void {
  const byId = new Map(ferries.map((ferry) => [roads.wayIds[ferry.way], ferry]));
  for (const route of new Set(ferries.map(({ timedBy }) => timedBy))) {
    if (!route) continue;
    const members = route.ways.filter((id) => !ashore.has(id)).map((id) => byId.get(id));
    const timed = members.filter((ferry) => ferry?.timedBy === route) as Ferry[];
    const whole = timed[0].rule.duration as number;
    let [seconds, metres, allMetres] = [whole, 0, 0];
    for (const ferry of members) {
      const length = ferry ? metresOf(roads, ferry.way) : Number.NaN;
      const own = ferry && !ferry.timedBy ? ferry.rule.duration : undefined;
      allMetres += length;
      if (own === undefined) metres += length;
      else seconds -= own;
    }
    const pace = seconds > 0 ? seconds / metres : whole / allMetres;
    for (const { way, rule, repeatsDuration } of timed) {
      if (pace < Infinity) rules.set(way, { ...rule, duration: pace * metresOf(roads, way) });
      else if (!repeatsDuration) {
        rules.set(way, { ...rule, duration: undefined });
        tally.add("ferries whose route is timed but incomplete, taken at the usual speed");
      }
    }
  }
}

/** Gives the ways of ferries their part of a route's duration, and of the wait for a crossing. */
export function timeCrossings(roads: Roads, kept: Ferry[], rules: RuleList, tally: Tally): void {
  const { first, points, superseded, wayIds } = roads;
  const ferries = kept.filter(({ way }) => !superseded[way] && first[way + 1] > first[way]);
  if (ferries.length === 0) return;
  const isFerry = new Uint8Array(wayIds.length);
  for (const { way } of ferries) isFerry[way] = 1;
  const listed = new Set(ferries.flatMap(({ timedBy }) => timedBy?.ways ?? []));
  const ashore = new Set<number>();
  const isLanding = new Uint8Array(roads.lat.length);
  for (let way = 0; way < wayIds.length; way++) {
    if (isFerry[way] || superseded[way]) continue;
    if (listed.size > 0 && listed.has(wayIds[way])) ashore.add(wayIds[way]);
    for (let at = first[way]; at < first[way + 1]; at++) isLanding[points[at]] = 1;
  }
  shareDurations(roads, ferries, ashore, rules, tally);

  const ends = ferries.map(({ way }) => [points[first[way]], points[first[way + 1] - 1]]);
  const shares = waitShares(ends, (point) => isLanding[point] === 1);
  for (const [at, { way }] of ferries.entries()) {
    const rule = rules.at(way);
    rules.set(way, { ...rule, wait: (rule.wait ?? 0) * shares[at] });
  }
}
