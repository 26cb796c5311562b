import type { Network } from "../network/network.js";
import { defaultMaxSnap, type SnapOptions } from "../snap/snapper.js";
import { type LocatedNetwork, located } from "../snap/surface.js";
import { TargetIndex } from "../snap/target-index.js";
import { barredEdges, endsOf, isOpen, numbersWhere } from "../snap/targets.js";
import { type ActivityChange, type Change, type Position, refusal } from "./change.js";
import { checkChanges } from "./check.js";
import { padded } from "./extend.js";
import { edgesNearby } from "./nearby.js";
import { findNodes, nodeNumber } from "./nodes.js";

interface Column<Values> {
  name: string;
  values: Values;
}

const isActivity = (change: Change): change is ActivityChange => change.action === "activity";

const isNamed = (name: string, wanted: string): boolean =>
  name.trim().toLowerCase() === wanted.trim().toLowerCase();

/** Finds the node nearest to a change's point, among those that activity may snap to. */
function nearestNodes(
  network: LocatedNetwork,
  changes: ActivityChange[],
  zones?: SnapOptions["zones"],
) {
  const usual = defaultMaxSnap(network, zones);
  const positions = changes.flatMap(({ at }) => (at ? [at] : []));
  const reach = changes.reduce((most, { maxSnap }) => Math.max(most, maxSnap ?? 0), usual);
  const attracts = (edge: number): boolean => isOpen(network, edge) && !barredEdges(network)[edge];
  const isTarget =
    zones ?? endsOf(network, edgesNearby(network, { positions, reach }).filter(attracts));
  const nodes = numbersWhere(network.nodeCount, (node) => isTarget[node] !== 0);
  const index = new TargetIndex(network, { edges: [], nodes });
  return (change: ActivityChange, at: Position): number => {
    const within = change.maxSnap ?? usual;
    if (index.find(at[0], at[1], within)) return index.node;
    throw refusal(
      change,
      `has no node within ${index.surface.describe(within)} of ${at}; move it, or raise its maxSnap`,
    );
  };
}

function nodesOf(
  network: Network,
  changes: ActivityChange[],
  zones?: SnapOptions["zones"],
): number[] {
  const numbers = findNodes(network.ids, changes);
  const nearest =
    changes.some(({ at }) => at) && nearestNodes(located(network, "Activity"), changes, zones);
  return changes.map((change) =>
    nearest && change.at ? nearest(change, change.at) : nodeNumber(numbers, change.node, change),
  );
}

/** Changes that name no column go to the one called `studied`. Untouched columns are not copied. */
export function changeColumns<Values extends ArrayLike<number>>(
  network: Network,
  changes: readonly Change[],
  columns: readonly Column<Values>[],
  { studied, zones }: { studied?: string; zones?: SnapOptions["zones"] },
): Column<Values | Float64Array>[] {
  const reaches = (change: ActivityChange, name: string): boolean => {
    const wanted = change.column ?? studied;
    return wanted !== undefined && isNamed(name, wanted);
  };
  const relevant = changes
    .filter(isActivity)
    .filter((change) => columns.some(({ name }) => reaches(change, name)));
  const nodes = nodesOf(network, relevant, zones);
  return columns.map((column) => {
    if (!relevant.some((change) => reaches(change, column.name))) return column;
    const values = padded(column.values, network.nodeCount);
    relevant.forEach((change, i) => {
      if (!reaches(change, column.name)) return;
      const before = values[nodes[i]];
      const after = change.value ?? before * (change.factor ?? 1) + (change.add ?? 0);
      if (after < -1e-9 * before) {
        throw refusal(
          change,
          `takes ${-(change.add ?? 0)} from "${column.name}" at a node that has ${before}; take less, or set a value of 0`,
        );
      }
      values[nodes[i]] = Math.max(0, after);
    });
    return { name: column.name, values };
  });
}

/**
 * The columns after the changes, one value for each node of the changed network. They come in as
 * they were before. A change that names no column goes to the first.
 */
export function changeActivity(
  changed: Network,
  changes: readonly Change[],
  columns: readonly { name: string; values: ArrayLike<number> }[],
  options: Pick<SnapOptions, "zones"> = {},
): Network["columns"] {
  const checked = checkChanges(changed, changes);
  const known = [...new Set([...columns, ...changed.columns].map(({ name }) => name))];
  for (const change of checked.filter(isActivity)) {
    const { column } = change;
    if (column === undefined || known.some((name) => isNamed(name, column))) continue;
    throw refusal(
      change,
      `changes the column "${column}", which is not in use; name one of ${known.join(", ")}`,
    );
  }
  const longer = columns.map(({ name, values }) => ({
    name,
    values: padded(values, changed.nodeCount),
  }));
  const zones = options.zones && padded(options.zones, changed.nodeCount);
  return changeColumns(changed, checked, longer, { studied: columns[0]?.name, zones });
}
