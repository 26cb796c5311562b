import { rangeOf } from "@hierx/geodata/internal/base";
import { defaultMaxSnap, type SnapOptions } from "../snap/snapper.js";
import { type LocatedNetwork, surfaceOf } from "../snap/surface.js";

/** The box from which a point can reach the network; none across the antimeridian. */
export function windowAround(
  network: LocatedNetwork,
  { maxSnap }: SnapOptions,
): [number, number, number, number] | undefined {
  const reach = maxSnap ?? defaultMaxSnap(network);
  const { kind, x, y } = network.coordinates;
  const { unit, stretch } = surfaceOf(network.coordinates);
  const [[west, east], [south, north]] = [rangeOf(x), rangeOf(y)];
  const high = reach / unit;
  const wide = high / Math.min(stretch(south), stretch(north));
  const wraps = kind === "lonlat" && (west - wide < -180 || east + wide > 180 || east - west > 180);
  return wraps || reach === Infinity
    ? undefined
    : [west - wide, south - high, east + wide, north + high];
}
