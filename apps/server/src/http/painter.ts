import { gzipSync } from "node:zlib";
import {
  drawLayer,
  encodePng,
  type Layer,
  type Nearest,
  nearestStreet,
  type Point,
  type Streets,
  TILE,
  type TileAddress,
  tileView,
  vectorTile,
} from "@hierx/map/internal";
import { defineJob } from "@hierx/parallel";
import { idOf, type SharedIds } from "./shared-ids.js";

interface Shared {
  streets?: Streets;
  ids: SharedIds;
}

type Colouring = Omit<Layer, "streets">;

const chores = ({ streets, ids }: Shared) => ({
  raster(input: { colouring: Colouring; tile: TileAddress; density: number }): Uint8Array {
    const view = tileView(input.tile, TILE * input.density);
    const layer = { ...input.colouring, streets: streets as Streets };
    const pixels = drawLayer(layer, view, input.density) ?? new Uint8Array(4 * view.width ** 2);
    return encodePng({ ...view, pixels }, { quick: true });
  },
  /** Gzipped; empty where there is no street. */
  vector(input: { colouring: Colouring; tile: TileAddress }): Uint8Array {
    const bytes = vectorTile({ ...input.colouring, streets: streets as Streets }, input.tile);
    return bytes ? gzipSync(bytes, { level: 1 }) : new Uint8Array();
  },
  nearest: (point: Point): Nearest | undefined => nearestStreet(streets as Streets, point),
  /** Part of a JSON list, without its brackets: of `values`, or else of the ids. */
  list({ values, start, end }: { values?: Float64Array; start: number; end: number }): string {
    const items = Array.from({ length: end - start }, (_, at) =>
      values ? values[start + at] : idOf(ids, start + at),
    );
    return JSON.stringify(items).slice(1, -1);
  },
});

export type Chores = ReturnType<typeof chores>;

/** Whatever reads a whole field or the whole network to answer one request. */
export const painterJob = defineJob<Shared, { chore: keyof Chores; input: unknown }, unknown>({
  name: "hierx.server.painter",
  module: import.meta.url,
  start(shared) {
    const all = chores(shared);
    return ({ chore, input }) => all[chore](input as never);
  },
});
