import { promisify } from "node:util";
import { gunzip } from "node:zlib";
import { fromWorld, MAX_ZOOM, streetLine, toWorld, worldWidth } from "@hierx/map/internal";
import * as z from "zod";
import { HttpError } from "../errors.js";
import { type Call, route } from "../route.js";
import * as schemas from "../schemas.js";
import { idOf } from "../shared-ids.js";
import type { State } from "../state.js";

const whole = z.coerce.number().int().min(0);
const coordinate = z.string().trim().min(1).pipe(z.coerce.number());
const tileInput = z.strictObject({ id: z.string(), z: whole.max(MAX_ZOOM), x: whole, y: whole });
/** A field's id covers all that it depends on, so its tiles never change. */
const FOR_EVER = { "Cache-Control": "private, max-age=86400, immutable" };

const ACCEPTS_GZIP = /\bgzip\b(?!;\s*q=0(\.0*)?\s*(,|$))/;

/** `density` 0 is a vector tile. */
async function tileBytes(
  { state, input, signal }: Call<z.output<typeof tileInput>, unknown>,
  density: number,
): Promise<Uint8Array> {
  const tile = { z: input.z, x: input.x, y: input.y };
  state.streets();
  if (Math.max(tile.x, tile.y) >= 2 ** tile.z) {
    throw new HttpError(400, `At zoom ${tile.z}, x and y must be below ${2 ** tile.z}.`);
  }
  const { mapped, scale, shades } = state.field(input.id).data;
  const key = [input.id, tile.z, tile.x, tile.y, density].join("/");
  let bytes = state.tiles.get(key);
  if (!bytes) {
    const colouring = { values: mapped.values, scale, shades };
    const painted = await (density === 0
      ? state.paint("vector", { colouring, tile }, signal)
      : state.paint("raster", { colouring, tile, density }, signal));
    // It may be a view on a larger buffer, which the cache must not keep uncounted.
    bytes = painted.byteLength === painted.buffer.byteLength ? painted : painted.slice();
    state.tiles.set(key, bytes, bytes.length);
  }
  return bytes;
}

function describeEdge(state: State, street: number): schemas.EdgeDescription {
  const streets = state.streets();
  const { projection } = streets;
  const line = streetLine(streets, street).map((point) => {
    const [x, y] = fromWorld(projection, point);
    return [projection.kind === "lonlat" ? x - 360 * Math.round(x / 360) : x, y];
  });
  const [from, to] = [streets.from, streets.to].map((ends) => idOf(state.setup.ids, ends[street]));
  return { edge: streets.edge[street], from, to, line };
}

export const mapRoutes = [
  route({
    name: "readRasterTile",
    method: "get",
    path: "/v1/fields/{id}/tiles/{z}/{x}/{y}.png",
    summary: "Gives a transparent tile of 512 pixels, or 1,024 at density 2.",
    input: tileInput.extend({ density: whole.min(1).max(2).default(1) }),
    replies: { 200: ["The tile.", ["image/png"]] },
    refusals: [404, 429],
    async handle(call) {
      const bytes = await tileBytes(call, call.input.density);
      return { body: bytes, headers: { ...FOR_EVER, "Content-Type": "image/png" } };
    },
  }),
  route({
    name: "readVectorTile",
    method: "get",
    path: "/v1/fields/{id}/tiles/{z}/{x}/{y}.mvt",
    summary: "Gives a vector tile with the layer streets: value, colour and rank.",
    input: tileInput,
    replies: { 200: ["The tile.", ["application/vnd.mapbox-vector-tile"]], 204: ["No street."] },
    refusals: [404, 429],
    async handle(call) {
      const bytes = await tileBytes(call, 0);
      if (bytes.length === 0) return { status: 204, headers: FOR_EVER };
      const type = "application/vnd.mapbox-vector-tile";
      const headers = { ...FOR_EVER, "Content-Type": type, Vary: "Accept-Encoding" };
      return ACCEPTS_GZIP.test(String(call.incoming.headers["accept-encoding"]))
        ? { body: bytes, headers: { ...headers, "Content-Encoding": "gzip" } }
        : { body: await promisify(gunzip)(bytes), headers };
    },
  }),
  route({
    name: "readPoint",
    method: "get",
    path: "/v1/fields/{id}/point",
    summary: "Gives the values at a place: longitude and latitude, or x and y on a plane.",
    input: z.strictObject({ id: z.string(), x: coordinate, y: coordinate }),
    replies: { 200: ["The nearest edge and node.", schemas.place] },
    refusals: [404, 429],
    async handle({ state, input: { id, x, y }, signal }) {
      const { columns } = state.field(id).data;
      const { projection } = state.streets();
      if (projection.kind === "lonlat" && (Math.abs(x) > 180 || Math.abs(y) > 90)) {
        throw new HttpError(400, `${x}, ${y} is no place; give longitude and latitude in degrees.`);
      }
      const point = toWorld(projection, [x, y]);
      const nearest = await state.paint("nearest", point, signal);
      if (!nearest || !Number.isFinite(nearest.distance)) {
        throw new HttpError(404, "There is no edge anywhere near that place.");
      }
      const json = {
        node: idOf(state.setup.ids, nearest.node),
        values: Object.fromEntries(columns.map(({ name, values }) => [name, values[nearest.node]])),
        distance: nearest.distance * worldWidth(projection, point[1]),
        edge: describeEdge(state, nearest.street),
      };
      return { json };
    },
  }),
  route({
    name: "describeEdge",
    method: "get",
    path: "/v1/edges/{edge}",
    summary: "Gives the ends and the line of an edge.",
    input: z.strictObject({ edge: whole }),
    replies: { 200: ["The edge.", schemas.edge] },
    refusals: [404],
    handle({ state, input }) {
      const street = state.streets().edge.indexOf(input.edge);
      if (street < 0) throw new HttpError(404, `There is no edge ${input.edge} on the map.`);
      return { json: describeEdge(state, street) };
    },
  }),
];
