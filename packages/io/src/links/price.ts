// The one reading of cost, direction and class that every container's links go through.
import { listed } from "@hierx/geodata/internal/base";
import { InputError } from "@hierx/graph";
import { type CostColumn, chosenColumn, costColumns } from "./cost-column.js";
import { ALONG, SHUT, UNTOLD } from "./direction-column.js";
import { type Directions, oneWayShare, readDirections, withTaggedFlows } from "./directions.js";
import { drawnLengths, linkMetres, noLength } from "./lengths.js";
import type { LinkOptions, Links } from "./links.js";
import { outOfReach, wayIdsOf } from "./marks.js";
import { columnFinder, nameOf } from "./names.js";
import { profileCosts } from "./profile-costs.js";
import { countFreeWays, obeyFlows, type Priced, statedCosts } from "./stated-costs.js";
import { RowTags } from "./tags.js";
import { warnOfUnused } from "./unused.js";
import { readUses } from "./uses.js";

export interface PricedLinks extends Priced {
  directed: boolean;
  directionSource: string;
  noSnap?: Uint8Array;
  wayIds?: Float64Array;
  /** Whether the rows have OSM's ids, and so owe it credit. */
  isFromOsm: boolean;
}

interface Plan {
  /** Absent: the profile or the drawing gives the costs. */
  cost?: CostColumn;
  length?: CostColumn;
  byProfile: boolean;
  /** The caller's profile cannot apply, since the links have neither classes nor lengths. */
  isProfileIdle?: boolean;
}

function plan({ table, isMap, standard }: Links, tags: RowTags, options: LinkOptions): Plan {
  const columns = costColumns(table);
  const length = columns.find(({ kind }) => kind === "length");
  if (options.costColumn !== undefined) {
    return { cost: chosenColumn(table, options.costColumn), length, byProfile: false };
  }
  const isOsm = tags.classes?.isOsm === true;
  const prescribed = columns.find(({ stem }) => stem === standard?.costColumn);
  const own = prescribed ?? columns.find(({ kind }) => kind !== "length");
  const canMeasure = isMap || length !== undefined || !own || own.kind === "speed";
  if (options.insist ? canMeasure : !own && isOsm) return { length, byProfile: true };
  const cost = own ?? length;
  if (cost || isMap) return { cost, length, byProfile: false, isProfileIdle: options.insist };
  throw new InputError(
    `${table.source} has no column "cost" (or seconds, length), and its columns are ${listed(table.names)}; give one as \`costColumn\`.`,
  );
}

function byDrawing(links: Links, isWanted: (row: number) => boolean): Priced {
  const { table, drawing } = links;
  if (!drawing) throw noLength(links, 0);
  const { values, source } = drawnLengths(table.rowCount, drawing);
  const unknown = values.findIndex((length, row) => Number.isNaN(length) && isWanted(row));
  if (unknown >= 0) throw noLength(links, unknown);
  table.warnings.push(
    `${table.source} has no known cost, time, speed or road class, so costs are lengths; give a \`costColumn\`, or choose the walk or bike profile.`,
  );
  return { forward: values, backward: values, costUnit: "unknown", source };
}

/** Gives each street that has two rows to the first of them. Returns how many links are closed. */
function settle({ absent }: Links, { forward, backward }: Priced, { twins }: Directions): number {
  let closed = 0;
  for (let row = 0; row < forward.length; row++) {
    const twin = twins ? twins[row] : -1;
    if (twin > row) {
      backward[row] = forward[twin];
      forward[twin] = backward[twin] = Infinity;
    }
    const isMerged = twin >= 0 && twin < row;
    if (forward[row] === Infinity && backward[row] === Infinity && !isMerged && !absent?.[row])
      closed++;
  }
  return closed;
}

function warnOfArcs(links: Links, costs: Priced): void {
  const share = oneWayShare(links, costs);
  if (share === 0) return;
  const percent = Math.max(1, Math.round(100 * share));
  links.table.warnings.push(
    `${links.table.source} looks like one-way arcs (many rows repeat another backwards, about ${percent}% do not) but was read as two-way; give \`directed: true\` to keep one-way rules, or \`directed: false\` to drop them on purpose.`,
  );
}

function describeDirections(source: string | undefined, directed: boolean): string {
  if (source === undefined) return "none, so every link is two-way";
  return directed ? source : `${source}; every link is two-way`;
}

export function priceLinks(links: Links, options: LinkOptions): PricedLinks {
  const { table, absent, isArc } = links;
  const { profile, tally } = options;
  const tags = new RowTags(table);
  const isOsm = tags.classes?.isOsm === true;
  const { cost, length, byProfile, isProfileIdle } = plan(links, tags, options);
  const hasPair = cost !== undefined && cost.back >= 0;
  const directions = readDirections(links, tags, options, hasPair);
  const uses = isProfileIdle ? undefined : readUses(links, profile.name);
  const isWanted = (row: number): boolean => !absent?.[row] && uses?.allows(row) !== false;

  let costs: Priced & { noSnap?: Uint8Array };
  if (byProfile) {
    const metres = linkMetres(links, length, isOsm);
    const classes = tags.classes ? ` for the classes in ${nameOf(table, tags.classes.column)}` : "";
    const source = `seconds by the ${profile.name} profile${classes}, over ${metres.source}`;
    const rows = { links, tags, metres, flows: directions.flows, isWanted };
    costs = { ...profileCosts(rows, options), costUnit: "seconds", source };
    // Only OSM's own one-way streets let a bicycle be pushed back. An arc is all that there is.
    if (isArc && rows.flows && profile.directed && !(isOsm && directions.column >= 0)) {
      const onArcs = rows.flows.map((flow, row) => (isArc[row] && flow === ALONG ? ALONG : UNTOLD));
      obeyFlows(costs, onArcs, tally);
    }
  } else {
    const flows = withTaggedFlows(directions, tags, table.rowCount);
    const isOpen = (row: number): boolean => isWanted(row) && flows?.[row] !== SHUT;
    costs = cost
      ? statedCosts({ links, cost, length, isOsm, isWanted: isOpen, tally })
      : byDrawing(links, isOpen);
    for (let row = 0; (uses || absent) && row < table.rowCount; row++) {
      if (!isWanted(row)) costs.forward[row] = costs.backward[row] = Infinity;
    }
    if (flows) costs = { ...costs, ...obeyFlows(costs, flows, tally) };
    if (hasPair) countFreeWays(costs, tally);
  }
  const closed = settle(links, costs, directions);
  const { forward, backward } = costs;
  if (closed > 0 && !forward.some((value, row) => Math.min(value, backward[row]) < Infinity)) {
    throw new InputError(
      `${table.source} has no link that can be travelled; choose another \`profile\`, or check its costs, speeds, classes and uses.`,
    );
  }
  tally.add("links left out, for any reason", closed - (uses?.report() ?? 0));

  const find = columnFinder(table);
  const [osmId, wayId] = [find("osm_id"), find("osm_id", "way_id", "osm_way_id")];
  const noSnap = outOfReach(table, tags, costs.noSnap);
  warnOfUnused(table, {
    columns: new Set([
      cost?.column ?? -1,
      cost?.back ?? -1,
      directions.column,
      ...(byProfile ? tags.asked : []),
    ]),
    cost,
    byProfile,
    isChosen: options.costColumn !== undefined || (byProfile && options.insist),
    isDirectionChosen: options.directionColumn !== undefined || options.directed === false,
  });
  if (isProfileIdle) {
    table.warnings.push(
      `${table.source} has its own costs, so the profile and speeds were not used.`,
    );
  }
  const source = directions.source ?? (hasPair ? "a cost for each way" : undefined);
  if (!source && !isArc && options.directed === undefined) warnOfArcs(links, costs);

  const isUneven = (): boolean =>
    backward !== forward && forward.some((value, row) => value !== backward[row]);
  const isOnFoot = options.insist && !isProfileIdle && !profile.directed;
  const usually = byProfile
    ? profile.directed && (source !== undefined || !isArc)
    : !isOnFoot && (hasPair || isArc?.includes(1) === true || isUneven());
  const directed = options.directed ?? usually;
  return {
    ...costs,
    directed,
    directionSource: describeDirections(
      source ?? (byProfile ? "the profile" : undefined),
      directed,
    ),
    noSnap,
    wayIds: wayId < 0 ? undefined : wayIdsOf(table, wayId),
    isFromOsm: osmId >= 0,
  };
}
