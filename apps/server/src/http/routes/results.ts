import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import * as z from "zod";
import type { FieldData } from "../../backend/types.js";
import { type Route, route } from "../route.js";
import * as schemas from "../schemas.js";
import type { State } from "../state.js";

const TABLE_TYPES = {
  csv: "text/csv; charset=utf-8",
  geojson: "application/geo+json",
  gpkg: "application/geopackage+sqlite3",
  fgb: "application/octet-stream",
  parquet: "application/vnd.apache.parquet",
};
const MAP_TYPES = {
  png: "image/png",
  html: "text/html; charset=utf-8",
  pmtiles: "application/vnd.pmtiles",
};
const LIST_PART = 32_768;

const input = z.strictObject({ id: z.string() });

async function* valuesJson(state: State, { columns, added }: FieldData): AsyncGenerator<string> {
  async function* list(length: number, values?: Float64Array): AsyncGenerator<string> {
    for (let start = 0; start < length; start += LIST_PART) {
      const end = Math.min(length, start + LIST_PART);
      yield (start > 0 ? "," : "") + (await state.paint("list", { values, start, end }));
    }
  }
  yield '{"ids":[';
  yield* list(state.setup.info.nodes);
  yield `${added.ids.map((id) => `,${JSON.stringify(id)}`).join("")}],"columns":[`;
  for (const [index, { name, values }] of columns.entries()) {
    yield `${index > 0 ? "," : ""}{"name":${JSON.stringify(name)},"values":[`;
    yield* list(values.length, values);
    yield "]}";
  }
  yield "]}";
}

function download(stem: "values" | "map", types: Record<string, string>, summary: string): Route {
  return route({
    name: stem === "map" ? "downloadMap" : "downloadTable",
    method: "get",
    path: `/v1/fields/{id}/${stem}.{format}`,
    summary,
    input: input.extend({ format: z.enum(Object.keys(types)) }),
    replies: { 200: ["The file.", Object.values(types).map((type) => type.split(";")[0])] },
    refusals: [404, 429],
    handle({ state, input: { id, format }, signal, send }) {
      const field = state.field(id).data;
      if (stem === "map") state.streets();
      const deliver = async (path: string): Promise<undefined> => {
        await state.backend("export", { field, path }, { signal });
        const headers = {
          "Content-Type": types[format],
          "Content-Length": (await stat(path)).size,
          "Content-Disposition": `attachment; filename="hierx-${stem}.${format}"`,
        };
        return send({ headers, body: createReadStream(path) });
      };
      return state.downloading.pass(() => state.withScratchFile(format, deliver));
    },
  });
}

export const resultRoutes = [
  route({
    name: "describeField",
    method: "get",
    path: "/v1/fields/{id}",
    summary: "Describes a field again.",
    input,
    replies: { 200: ["The field.", schemas.field] },
    refusals: [404],
    handle: ({ state, input }) => ({ json: state.field(input.id).description }),
  }),
  route({
    name: "readValues",
    method: "get",
    path: "/v1/fields/{id}/values.json",
    summary: "Gives every node's id and values; null where it has none.",
    input,
    replies: { 200: ["The values.", schemas.values] },
    refusals: [404],
    handle({ state, input }) {
      const { data } = state.field(input.id);
      const headers = { "Content-Type": "application/json" };
      return { headers, body: valuesJson(state, data) };
    },
  }),
  route({
    name: "readBinaryValues",
    method: "get",
    path: "/v1/fields/{id}/values.bin",
    summary: "Gives one column after another as little-endian float64, in the order of the ids.",
    input,
    replies: { 200: ["The values; NaN where there is none.", ["application/octet-stream"]] },
    refusals: [404],
    handle({ state, input }) {
      const { columns } = state.field(input.id).data;
      const headers = {
        "Content-Type": "application/octet-stream",
        "Content-Length": columns.length * columns[0].values.byteLength,
      };
      return { headers, body: columns.map(({ values }) => new Uint8Array(values.buffer)) };
    },
  }),
  download("values", TABLE_TYPES, "Gives the table that the command line would write."),
  download("map", MAP_TYPES, "Gives the map as a picture, a page or an archive of tiles."),
];
