import type { Network } from "../network/network.js";
import type { SnapOptions } from "../snap/snapper.js";
import { changeColumns } from "./activity.js";
import type { Change } from "./change.js";
import { checkChanges } from "./check.js";
import { changeLinks } from "./costs.js";
import { addLines } from "./drawn.js";
import { padded } from "./extend.js";
import { addNodes, findNodes } from "./nodes.js";

export interface ApplyOptions extends Pick<SnapOptions, "zones"> {
  /** The node column for activity changes that name none. Without it they change no node column. */
  column?: string;
}

/**
 * The network after the changes. Old nodes and edges keep their numbers, new ones follow them, a
 * closed edge costs `Infinity`, and arrays that do not change are shared with `network`.
 */
export function applyChanges(
  network: Network,
  changes: readonly Change[],
  options: ApplyOptions = {},
): Network {
  const checked = checkChanges(network, changes);
  const numbers = findNodes(network.ids, checked);
  const linked = changeLinks(addNodes(network, checked, numbers), checked, numbers);
  // Lines come last, since they cut edges that other changes may name by their ends.
  const changed = addLines(linked, checked, network.nodeCount);
  const zones = options.zones && padded(options.zones, changed.nodeCount);
  const columns = changeColumns(changed, checked, changed.columns, {
    studied: options.column,
    zones,
  });
  return { ...changed, columns };
}
