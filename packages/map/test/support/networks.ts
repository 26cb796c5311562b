import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { townNetwork } from "@hierx/graph";
import { afterAll } from "vitest";

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), "hierx-map-test-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function networkOf({ x, y, from, to, cost = undefined, kind = "lonlat" }) {
  return {
    nodeCount: x.length,
    directed: false,
    costUnit: "seconds",
    ids: Float64Array.from(x, (_, node) => 1000 + node),
    coordinates: { kind, x: Float64Array.from(x), y: Float64Array.from(y) },
    columns: [],
    edges: {
      from: Uint32Array.from(from),
      to: Uint32Array.from(to),
      cost: Float64Array.from(cost ?? Array.from(from, () => 10)),
    },
  };
}

/** A small made-up town, on the plane or laid out in degrees around 10 E, 50 N. */
export function town(kind = "lonlat") {
  const made = townNetwork({ radius: 1500 });
  const inDegrees = kind === "lonlat" && {
    x: made.x.map((x) => Number((10 + x / 71_700).toFixed(7))),
    y: made.y.map((y) => Number((50 + y / 111_200).toFixed(7))),
  };
  const columns = ["population", "jobs"].map((name) => ({ name, values: made[name] }));
  return {
    network: { ...networkOf({ ...made, ...inDegrees, kind }), columns },
    bridges: made.bridges,
  };
}

/** Fractional tile coordinates, by the formula of the OpenStreetMap wiki's "Slippy map tilenames". */
export function slippy(lon, lat, zoom) {
  const y = (1 - Math.asinh(Math.tan((lat * Math.PI) / 180)) / Math.PI) / 2;
  return [((lon + 180) / 360) * 2 ** zoom, y * 2 ** zoom];
}
