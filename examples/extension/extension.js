// Three extensions of hierx for a study of wheelchair access. Each is a plain function or object.
import { travelProfile } from "@hierx/io";

/** A decay: up to five minutes count in full, and every further five halve the weight. */
export const comfortableReach = (seconds) => Math.min(1, 2 ** (1 - seconds / 300));

const walk = travelProfile("walk");
const KMH = 3.6;
const ROUGH = new Set(["cobblestone", "sett", "gravel"]);

/**
 * A travel profile: the ways open to walkers, less steps, and at half speed where they are rough.
 * @type {import("@hierx/io").TravelProfile}
 */
export const wheelchair = {
  name: "wheelchair",
  directed: false,
  way(tags, note) {
    const rule = walk.way(tags, note);
    if (!rule || tags.get("highway") === "steps" || tags.get("wheelchair") === "no") return;
    const kmh = ROUGH.has(tags.get("surface")) ? KMH / 2 : KMH;
    return { ...rule, forward: rule.forward && kmh, backward: rule.backward && kmh };
  },
  node: (tags) => (tags.get("kerb") === "raised" ? Infinity : (walk.node?.(tags) ?? 0)),
};

/**
 * A representative selector: the nodes with the most neighbours close by go first.
 * @type {import("@hierx/model").ModelOptions["selector"]}
 */
export const densestFirst = {
  priorities({ nodeCount, firstArc, cost }) {
    const priorities = new Float64Array(nodeCount);
    for (let node = 0; node < nodeCount; node++) {
      for (let arc = firstArc[node]; arc < firstArc[node + 1]; arc++) {
        priorities[node] += 1 / (1 + cost[arc]);
      }
    }
    return priorities;
  },
};
