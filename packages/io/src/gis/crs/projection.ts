import { InputError } from "@hierx/graph";
import { quoted } from "../../tables/phrases.js";

type Convert = (x: number, y: number) => [number, number];

/** Between a coordinate system and WGS 84. A position that has no counterpart gives NaN. */
export interface Projection {
  toLonLat: Convert;
  fromLonLat: Convert;
  /** Set when nothing needs converting. */
  identity?: boolean;
  /** Whether the system's own coordinates are angles. */
  geographic: boolean;
  warnings: string[];
}

const same: Convert = (x, y) => [x, y];

export async function projectionFor(crs: string, source: string): Promise<Projection> {
  if (/CRS:?84$|^EPSG:4326$/i.test(crs)) {
    return { toLonLat: same, fromLonLat: same, identity: true, geographic: true, warnings: [] };
  }
  const { default: proj4 } = await import("proj4");
  try {
    const converter = proj4(crs, "EPSG:4326");
    return {
      toLonLat: (x, y) => converter.forward([x, y]),
      fromLonLat: (x, y) => converter.inverse([x, y]),
      geographic: false,
      warnings: [],
    };
  } catch {
    throw new InputError(
      `${source}: the coordinate system ${quoted(crs)} is unknown; give an EPSG code.`,
    );
  }
}
