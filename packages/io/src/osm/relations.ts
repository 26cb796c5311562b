import type { OsmRelation, OsmWay, Tags } from "./objects.js";
import type { Note, TravelProfile, WayRule } from "./profiles/profile.js";
import { isCrossing } from "./profiles/rules.js";
import { footClass } from "./profiles/walk.js";
import { isOpen } from "./rule-list.js";

/** A ferry route. Its `duration` is for all of its ways together. */
export interface Route {
  id: number;
  tags: Map<string, string>;
  ways: number[];
}

/** How a way is travelled, and what it owes to a relation. */
export interface Travel {
  rule: WayRule;
  isFerry: boolean;
  /** The route that gave the rule its duration. */
  timedBy?: Route;
  /** The way repeats that duration, which so stands even if the route cannot be measured. */
  repeatsDuration?: boolean;
  /** The way is open only as the edge of a hole in a square. */
  isHole?: boolean;
}

/** What a route says for its ways. Not `oneway`, which is about the order of one way's nodes. */
const ROUTE_KEYS = "route duration ferry access vehicle motor_vehicle motorcar bicycle foot".split(
  " ",
);
const OUTLINES = new Set(["outer", "inner", ""]);
const unheard: Note = () => {};

/** The squares and ferry routes whose tags are on a relation, not on its ways. */
export class Relations {
  private readonly seen = new Set<number>();
  private readonly outlines = new Map<number, Travel & { square: number }>();
  private readonly routes = new Map<number, Route[]>();

  constructor(private readonly profile: TravelProfile) {}

  get count(): number {
    return this.seen.size;
  }

  readonly add = (relation: OsmRelation): void => {
    const { id, tags } = relation;
    if (this.seen.has(id)) return;
    if (isCrossing(tags)) this.addRoute(relation);
    else if (tags.get("type") === "multipolygon" && footClass(tags)) this.addSquare(relation);
  };

  /** Undefined for a way that the profile does not use. A way's own tags go first. */
  travelOn({ id, tags }: OsmWay, note: Note): Travel | undefined {
    const routes = this.routes.get(id);
    // A route may list the pier or the road that leads to it.
    if (routes && (isCrossing(tags) || !footClass(tags)))
      return this.onRoutes(id, tags, routes, note);
    const rule = this.profile.way(tags, note);
    if (isOpen(rule, this.profile.name, id)) return { rule, isFerry: isCrossing(tags) };
    return this.outlines.get(id);
  }

  private addSquare({ id, tags, ways }: OsmRelation): void {
    const asArea: Tags = { get: (key) => (key === "area" ? "yes" : tags.get(key)) };
    const rule = this.profile.way(asArea, unheard);
    if (!isOpen(rule, this.profile.name, `of relation ${id}`)) return;
    this.seen.add(id);
    // The ways of a ring run in any direction, so none of them is one-way.
    const speed = Math.max(rule.forward, rule.backward);
    const both = { forward: speed, backward: speed, noSnap: rule.noSnap };
    for (const { id: way, role } of ways) {
      const other = this.outlines.get(way);
      if (!OUTLINES.has(role) || (other && other.square < id)) continue;
      this.outlines.set(way, { rule: both, isFerry: false, isHole: role === "inner", square: id });
    }
  }

  private addRoute({ id, tags, ways }: OsmRelation): void {
    const sailed = ways.filter(({ role }) => !/platform|stop/.test(role)).map((way) => way.id);
    const route: Route = { id, tags: new Map(), ways: [...new Set(sailed)] };
    for (const key of ROUTE_KEYS) {
      const value = tags.get(key);
      if (value) route.tags.set(key, value);
    }
    this.seen.add(id);
    // Timed routes first, and in an order that does not depend on the file's.
    const order = (a: Route, b: Route): number =>
      Number(b.tags.has("duration")) - Number(a.tags.has("duration")) || a.id - b.id;
    for (const way of route.ways) {
      this.routes.set(way, [...(this.routes.get(way) ?? []), route].sort(order));
    }
  }

  /** By the first of its routes that is open to the mode. */
  private onRoutes(id: number, own: Tags, routes: Route[], note: Note): Travel | undefined {
    const on = (route: Route): Tags => ({ get: (key) => own.get(key) ?? route.tags.get(key) });
    const route =
      routes.find((each) => isOpen(this.profile.way(on(each), unheard), this.profile.name, id)) ??
      routes[0];
    const rule = this.profile.way(on(route), note);
    if (!isOpen(rule, this.profile.name, id)) return undefined;
    // Mappers who split a way leave the whole route's duration on each part.
    const isRoutes = on(route).get("duration") === route.tags.get("duration");
    const timedBy = isRoutes && rule.duration ? route : undefined;
    return { rule, isFerry: true, timedBy, repeatsDuration: own.get("duration") !== undefined };
  }
}
