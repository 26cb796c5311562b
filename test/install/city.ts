import { readFileSync } from "node:fs";
import { range } from "../support/graphs.js";

const SIDE = 40;
const DEGREES = 0.001;
/** A block's side at the equator. */
export const BLOCK_METRES = 111.2;

const place = (node) => [(node % SIDE) * DEGREES, Math.floor(node / SIDE) * DEGREES];

/** An OSM file of a street grid with ids from 1, and of further ways as `[ids, tags]`. */
export function gridExtract(side = SIDE, extraWays = []) {
  const street = { highway: "residential" };
  const ways = range(side).flatMap((line) => [
    [range(side).map((step) => 1 + line * SIDE + step), street],
    [range(side).map((step) => 1 + step * SIDE + line), street],
  ]);
  const node = (index) => {
    const [lon, lat] = place(index).map((degrees) => degrees.toFixed(3));
    return `<node id="${index + 1}" lon="${lon}" lat="${lat}"/>`;
  };
  const way = ([ids, tags], index) => {
    const refs = ids.map((id) => `<nd ref="${id}"/>`);
    const pairs = Object.entries(tags).map(([key, value]) => `<tag k="${key}" v="${value}"/>`);
    return `<way id="${index + 1}">${[...refs, ...pairs].join("")}</way>`;
  };
  const objects = [...range(SIDE * side).map(node), ...[...ways, ...extraWays].map(way)];
  return `<?xml version="1.0"?>\n<osm version="0.6">\n${objects.join("\n")}\n</osm>\n`;
}

/** Jobs at every junction off the grid's rim. */
export const sites = range(SIDE * SIDE)
  .filter((node) => [node % SIDE, Math.floor(node / SIDE)].every((at) => at > 0 && at < SIDE - 1))
  .map((node) => ({ id: node + 1, at: place(node), jobs: 1 + ((node * 37) % 11) }));

export const sitesTable = (list = sites) =>
  `lon,lat,jobs\n${list.map(({ at, jobs }) => `${at},${jobs}\n`).join("")}`;

/** On a grid the shortest way is the Manhattan distance. */
export const blocksBetween = ([x, y], [otherX, otherY]) =>
  (Math.abs(x - otherX) + Math.abs(y - otherY)) / DEGREES;

export function readResult(path) {
  const [, ...rows] = readFileSync(path, "utf8").trim().split(/\r?\n/);
  return rows
    .map((row) => row.split(",").map(Number))
    .map(([id, lon, lat, value]) => ({ id, at: [lon, lat], value }));
}
