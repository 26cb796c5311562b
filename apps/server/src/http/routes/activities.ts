import { createHash } from "node:crypto";
import { writeFile } from "node:fs/promises";
import * as z from "zod";
import { route } from "../route.js";
import * as schemas from "../schemas.js";
import { bodyChunks, mediaType } from "../transfer.js";

const EXTENSIONS: Record<string, string> = {
  "text/csv": "csv",
  "application/geo+json": "geojson",
  "application/octet-stream": "bin",
};

const label = z.string().min(1).max(200);

export const activityRoutes = [
  route({
    name: "uploadActivity",
    method: "post",
    path: "/v1/activities",
    summary:
      "Puts a table or a layer on the network, or takes one little-endian float64 for each node.",
    input: z.strictObject({
      name: label.optional().describe("Of the file in messages, and of a binary activity."),
      column: z.array(label).max(16).optional().describe("Default: the columns of numbers."),
      crs: z
        .string()
        .regex(/^EPSG:\d{1,6}$/i)
        .optional(),
      snap: z.enum(["edge", "node"]).optional(),
      maxSnap: z.coerce.number().positive().optional(),
    }),
    rawBody: Object.keys(EXTENSIONS),
    replies: { 201: ["An activity for each column.", schemas.upload] },
    refusals: [429],
    async handle({ incoming, state, input, signal }) {
      const extension = EXTENSIONS[mediaType(incoming, Object.keys(EXTENSIONS))];
      const hash = createHash("sha256");
      async function* hashed(): AsyncGenerator<Buffer> {
        for await (const chunk of bodyChunks(incoming, state.setup.limits.uploadBytes)) {
          hash.update(chunk);
          yield chunk;
        }
      }
      const { activities, warnings } = await state.uploading.pass(() =>
        state.withScratchFile(extension, async (file) => {
          await writeFile(file, hashed());
          return state.backend("place", { ...input, file }, { signal });
        }),
      );
      const content = [hash.digest("hex"), extension, input];
      const described = activities.map((activity) => {
        const { values, ...totals } = activity;
        const id = state.idOf([content, activity.name]);
        state.uploads.set(id, activity, values.byteLength);
        return { id, ...totals };
      });
      return { status: 201, json: { activities: described, warnings } };
    },
  }),
];
