import type { Coordinates } from "@hierx/geodata";
import { InputError } from "@hierx/graph";
import { eastward, METRES_PER_DEGREE, metresBetween } from "../network/distance.js";
import type { Network } from "../network/network.js";

/** How to measure on the globe or on a plane. Lengths are metres, or the plane's own units. */
export interface Surface {
  /** The length of one unit of y. */
  readonly unit: number;
  /** What to add to x to meet the same place again, 0 first. */
  readonly turns: readonly number[];
  /** The length of one unit of x at this y, in units of y. */
  stretch(y: number): number;
  /** A difference in x, taken the short way round. */
  across(dx: number): number;
  distance(xA: number, yA: number, xB: number, yB: number): number;
  /** A length with its unit, for a message. */
  describe(length: number): string;
}

const rounded = (value: number): number => Number(value.toPrecision(3));

const GLOBE: Surface = {
  unit: METRES_PER_DEGREE,
  turns: [0, -360, 360],
  stretch: (y) => Math.max(1e-6, Math.cos(y * (Math.PI / 180))),
  across: eastward,
  distance: metresBetween,
  describe: (length) => (length < 1e4 ? `${rounded(length)} m` : `${rounded(length / 1000)} km`),
};

const PLANE: Surface = {
  unit: 1,
  turns: [0],
  stretch: () => 1,
  across: (dx) => dx,
  distance: (xA, yA, xB, yB) => Math.sqrt((xB - xA) ** 2 + (yB - yA) ** 2),
  describe: (length) => `${rounded(length)} units`,
};

export const surfaceOf = ({ kind }: Pick<Coordinates, "kind">): Surface =>
  kind === "lonlat" ? GLOBE : PLANE;

export type LocatedNetwork = Network & { coordinates: Coordinates };

/** `subject` is what needs the coordinates, as the start of a sentence. */
export function located(network: Network, subject: string): LocatedNetwork {
  if (network.coordinates) return network as LocatedNetwork;
  throw new InputError(
    `${subject} cannot be placed by position, since the network's nodes have no coordinates; name nodes by id, or give the nodes lon,lat or x,y.`,
  );
}

/** The mean straight length of an evenly spread sample of edges; 0 without any. */
function typicalEdgeLength({ coordinates, edges }: LocatedNetwork): number {
  const { x, y } = coordinates;
  const { distance } = surfaceOf(coordinates);
  const step = Math.ceil(edges.from.length / 4096);
  let [sum, count] = [0, 0];
  for (let edge = 0; edge < edges.from.length; edge += step, count++) {
    const [a, b] = [edges.from[edge], edges.to[edge]];
    sum += distance(x[a], y[a], x[b], y[b]);
  }
  return count > 0 ? sum / count : 0;
}

const STREET_METRES = 150;

/**
 * What stands for a metre in default distances. A plane's unit is unknown, so its typical edge is
 * taken for a street; and a network of long links on the globe gets more room than streets do.
 */
export function nominalMetre(network: LocatedNetwork): number {
  const scale = typicalEdgeLength(network) / STREET_METRES;
  return network.coordinates.kind === "lonlat" ? Math.max(1, scale / 5) : scale || 1;
}
