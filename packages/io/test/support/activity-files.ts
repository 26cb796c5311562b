import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";

/** Returns a function that writes a file into a folder that goes when the tests end. */
export function scratchFiles() {
  const folder = mkdtempSync(join(tmpdir(), "hierx-activity-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (name, text = "") => {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  };
}

export const ring = (west, south, east, north) => [
  [west, south],
  [east, south],
  [east, north],
  [west, north],
  [west, south],
];

export const polygon = (...rings) => ({ type: "Polygon", coordinates: rings });
export const box = (...sides) => polygon(ring(...sides));

/** GeoJSON text from `[properties, geometry]` pairs. */
export const layer = (...features) =>
  JSON.stringify({
    type: "FeatureCollection",
    features: features.map(([properties, geometry]) => ({ type: "Feature", properties, geometry })),
  });

/** OSM XML of square buildings, each `[lon, lat, side in degrees, tags]`. */
export function buildingsXml(buildings) {
  const nodes = buildings.flatMap(([x, y, side], i) =>
    ring(x - side / 2, y - side / 2, x + side / 2, y + side / 2)
      .slice(1)
      .map(
        ([lon, lat], k) =>
          `<node id="${4 * i + k + 1}" lon="${lon.toFixed(7)}" lat="${lat.toFixed(7)}"/>`,
      ),
  );
  const ways = buildings.map(([, , , tags], i) => {
    const refs = [1, 2, 3, 4, 1].map((k) => `<nd ref="${4 * i + k}"/>`);
    const pairs = Object.entries(tags).map(([key, value]) => `<tag k="${key}" v="${value}"/>`);
    return `<way id="${i + 1}">${refs.join("")}${pairs.join("")}</way>`;
  });
  return `<osm version="0.6">${nodes.join("\n")}${ways.join("\n")}</osm>`;
}

/** The nodes that hold anything, with their amounts to six decimals. */
export const held = (values) =>
  Object.fromEntries(
    [...values.entries()].map(([node, v]) => [node, +v.toFixed(6)]).filter(([, v]) => v !== 0),
  );
