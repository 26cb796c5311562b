import type { LayerOptions } from "@hierx/geodata";
import { InputError } from "@hierx/graph";
import { boxRegion, type Clip, polygonRegion, type Region } from "../network/region.js";

export async function clipRegion(clip: Clip, options: LayerOptions): Promise<Region> {
  if (typeof clip === "string") {
    if (!/^[-+.,\s\d]*$/.test(clip)) {
      return (await import("./clip-file.js")).regionInFile(clip, options);
    }
    return boxRegion(
      clip
        .trim()
        .split(/\s*,\s*|\s+/)
        .map((part) => Number(part || Number.NaN)),
    );
  }
  if (!("type" in clip) && Array.isArray(clip)) return boxRegion(clip);
  if ("type" in clip && clip.type === "Polygon") return polygonRegion([clip.coordinates]);
  if ("type" in clip && clip.type === "MultiPolygon") return polygonRegion(clip.coordinates);
  throw new InputError(
    "The clip is neither a box nor a polygon; give a GeoJSON Polygon or MultiPolygon.",
  );
}
