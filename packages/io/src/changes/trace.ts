import { type LocatedNetwork, nominalMetre } from "../snap/surface.js";
import { TargetIndex } from "../snap/target-index.js";
import { type Change, type Position, refusal } from "./change.js";
import { boxAround } from "./nearby.js";

/** An edge, and whether the change takes it against the way it is drawn. */
export interface Link {
  edge: number;
  reversed: boolean;
}

// Wide enough for a line traced by hand, and for both carriageways of most streets.
const TRACE_METRES = 15;
const POINT_METRES = 50;
const PARALLEL = Math.cos(Math.PI / 6);

export const traceReach = (network: LocatedNetwork, change: Change): number =>
  change.maxSnap ??
  ("line" in change && change.line ? TRACE_METRES : POINT_METRES) * nominalMetre(network);

/** The line as a network of one edge, so that points can snap to it. */
function lineIndex(network: LocatedNetwork, line: readonly Position[]): TargetIndex {
  const [x, y] = [0, 1].map((axis) => Float64Array.from(line, (position) => position[axis]));
  const first = Uint32Array.of(0, line.length - 2);
  const edges = {
    from: Uint32Array.of(0),
    to: Uint32Array.of(line.length - 1),
    cost: Float64Array.of(0),
    geometry: { first, x: x.subarray(1), y: y.subarray(1) },
  };
  const coordinates = { kind: network.coordinates.kind, x, y };
  return new TargetIndex({ ...network, coordinates, edges }, { edges: [0], nodes: [] });
}

function heading({ lines, surface }: TargetIndex, edge: number, segment: number): Position {
  const y = lines.y(edge, segment);
  const dx =
    surface.across(lines.x(edge, segment + 1) - lines.x(edge, segment)) * surface.stretch(y);
  const dy = lines.y(edge, segment + 1) - y;
  const length = Math.hypot(dx, dy);
  return [dx / length, dy / length];
}

/** How much of a segment runs beside the line: negative where it runs against it. */
function lengthBeside(
  streets: TargetIndex,
  [edge, segment]: [number, number],
  line: TargetIndex,
  reach: number,
): number {
  const { lines } = streets;
  const length = lines.segmentLength(edge, segment);
  const [midX, midY] = [lines.xAt(edge, segment, 0.5), lines.yAt(edge, segment, 0.5)];
  if (!line.find(midX, midY, reach + length)) return 0;
  const [dx, dy] = heading(streets, edge, segment);
  const steps = Math.min(2000, Math.ceil((4 * length) / reach) + 3);
  let beside = 0;
  for (let step = 0.5; step < steps; step++) {
    const along = step / steps;
    if (!line.find(lines.xAt(edge, segment, along), lines.yAt(edge, segment, along), reach))
      continue;
    const place = line.segment + line.along;
    if (place === 0 || place === line.lines.segments(0)) continue;
    const [lineDx, lineDy] = heading(line, 0, line.segment);
    const cosine = dx * lineDx + dy * lineDy;
    if (Math.abs(cosine) >= PARALLEL) beside += (Math.sign(cosine) * length) / steps;
  }
  return beside;
}

/** The edges of which half runs along the line, or along which half of the line runs. */
export function linksAlong(
  streets: TargetIndex,
  change: Change,
  line: readonly Position[],
): Link[] {
  const { network, lines, surface } = streets;
  const reach = traceReach(network, change);
  const drawn = lineIndex(network, line);
  const drawnLength = drawn.lines.length(0);
  const candidates = new Set<number>();
  streets.within(boxAround(network, line, reach), (edge) => candidates.add(edge));
  const links: Link[] = [];
  let followed = 0;
  for (const edge of [...candidates].sort((a, b) => a - b)) {
    let [beside, forward] = [0, 0];
    for (let segment = 0; segment < lines.segments(edge); segment++) {
      const length = lengthBeside(streets, [edge, segment], drawn, reach);
      beside += Math.abs(length);
      forward += length;
    }
    if (beside === 0 || 2 * beside < Math.min(lines.length(edge), drawnLength)) continue;
    links.push({ edge, reversed: forward < 0 });
    followed += beside;
  }
  if (links.length > 0 && 2 * followed >= drawnLength) return links;
  const share = links.length > 0 ? `only ${Math.round((100 * followed) / drawnLength)}%` : "none";
  throw refusal(
    change,
    `has a line of which ${share} runs within ${surface.describe(reach)} along a link; draw it along the street, or raise its maxSnap`,
  );
}

/** The nearest edge, with any other that has the same ends and length: its way back. */
export function linksAt(streets: TargetIndex, change: Change, at: Position): Link[] {
  const { network, lines, surface } = streets;
  const reach = traceReach(network, change);
  if (!streets.find(at[0], at[1], reach)) {
    throw refusal(
      change,
      `has no link within ${surface.describe(reach)} of ${at}; move the point, or raise its maxSnap`,
    );
  }
  const { from, to } = network.edges;
  const nearest = streets.edge;
  const length = lines.length(nearest);
  const isTwin = (edge: number): boolean =>
    edge !== nearest &&
    from[edge] === to[nearest] &&
    to[edge] === from[nearest] &&
    Math.abs(lines.length(edge) - length) <= 1e-9 * length;
  const twins = Array.from(streets.targets.edges).filter(isTwin);
  return [{ edge: nearest, reversed: false }, ...twins.map((edge) => ({ edge, reversed: true }))];
}
