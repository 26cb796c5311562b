import type { RunOptions } from "@hierx/graph";
import type { Streets } from "@hierx/map/internal";
import type { Model } from "@hierx/model";
import { reclaim } from "../reclaim.js";
import { exportField } from "./export.js";
import { computeField } from "./fields.js";
import { type FieldData, type FieldTask, fieldBytes } from "./types.js";
import { placeUpload, type Upload } from "./uploads.js";

/** What the HTTP thread may ask of the thread that holds the model. It keeps no state. */
export function createBackend(model: Model, map: { streets?: Streets; attribution?: string }) {
  const { streets, attribution } = map;
  const { direction } = model.info();
  const network = { ...model.network, attribution };
  return {
    async field(task: FieldTask, run: RunOptions): Promise<FieldData> {
      const field = await computeField(model, { streets, direction }, task, run);
      reclaim(fieldBytes(field));
      return field;
    },
    async place(upload: Upload, run: RunOptions) {
      const placed = await placeUpload(model, upload, run);
      reclaim(placed.activities.length * 8 * model.network.nodeCount);
      return placed;
    },
    export: ({ field, path }: { field: FieldData; path: string }, run: RunOptions) =>
      exportField(path, { network, streets, field }, run),
  };
}

export type Backend = ReturnType<typeof createBackend>;
