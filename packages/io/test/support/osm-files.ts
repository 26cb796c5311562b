import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { deflateSync } from "node:zlib";
import { InputError, shortestCosts } from "@hierx/graph";
import { PbfWriter } from "pbf";
import { afterAll, expect } from "vitest";
import { networkGraph } from "../../src/network/graph.js";

export const hasOsmium = spawnSync("osmium", ["--version"]).status === 0;
export const osmium = (...args) =>
  execFileSync("osmium", args, { encoding: "utf8", maxBuffer: 2 ** 28 });

/** Gives a function that names a file in a temporary folder, and writes it if given content. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "hierx-networks-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (name, content?) => {
    if (content !== undefined) writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
}

export async function expectRefusal(promise, pattern) {
  const error = await promise.then(
    () => undefined,
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(pattern);
  expect(error.message).not.toContain("\n");
}

/** The cost between two nodes named by id. */
export function costBetween(network, from, to) {
  const [start, end] = [from, to].map((id) => network.ids.indexOf(id));
  if (start < 0 || end < 0) throw new Error(`Node ${start < 0 ? from : to} is not in the network.`);
  return shortestCosts(networkGraph(network), start)[end];
}

export const parseTags = (text = "") =>
  new Map(text.split(",").flatMap((tag) => (tag ? [tag.split("=") as [string, string]] : [])));

/** Degrees along the equator or a meridian for so many metres. */
export const degrees = (metres) => (metres / 6_371_008.8) * (180 / Math.PI);

/** Nodes are `id: [metres east, metres north, tags]`; ways `id: [nodes, tags]`; relations `id: [members, tags]`. */
export function osmXml({ nodes, ways = {}, relations = {} }: Record<string, object>) {
  const tags = (text) => [...parseTags(text)].map(([k, v]) => `<tag k="${k}" v="${v}"/>`).join("");
  const member = ([ref, role]) => `<member type="way" ref="${ref}" role="${role}"/>`;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>\n<osm version="0.6">',
    ...Object.entries(nodes).map(
      ([id, [x, y, text]]) =>
        `<node id="${id}" lon="${degrees(x).toFixed(7)}" lat="${degrees(y).toFixed(7)}">${tags(text)}</node>`,
    ),
    ...Object.entries(ways).map(
      ([id, [refs, text]]) =>
        `<way id="${id}">${refs.map((ref) => `<nd ref="${ref}"/>`).join("")}${tags(text)}</way>`,
    ),
    ...Object.entries(relations).map(
      ([id, [members, text]]) =>
        `<relation id="${id}">${members.map(member).join("")}${tags(text)}</relation>`,
    ),
    "</osm>\n",
  ].join("\n");
}

export function message(write) {
  const out = new PbfWriter();
  write(out);
  return Buffer.from(out.finish());
}

export const rawBlob = (bytes) => message((out) => out.writeBytesField(1, bytes));
export const zlibBlob = (bytes, size = bytes.length) =>
  message((out) => {
    out.writeVarintField(2, size);
    out.writeBytesField(3, deflateSync(bytes));
  });

export function frame(type, blob, size = blob.length) {
  const header = message((out) => {
    out.writeStringField(1, type);
    out.writeVarintField(3, size);
  });
  return Buffer.concat([Buffer.from([0, 0, 0, header.length]), header, blob]);
}

export const headerFrame = (features = ["OsmSchema-V0.6", "DenseNodes"]) =>
  frame("OSMHeader", rawBlob(message((out) => features.map((f) => out.writeStringField(4, f)))));

/**
 * A data block with a street through `ids`, a house, and a multipolygon of that house, written by
 * the `pbf` package. `grid` is the granularity and the offsets of longitude and latitude.
 */
export function villageBlock({ ids = [1, 2, 3, 4], grid = [100, 0, 0], dense = true } = {}) {
  const strings = ["", "highway", "residential", "building", "house", "type", "multipolygon"];
  strings.push("outer", "barrier", "gate");
  const [lon, lat] = [
    [0, 900, 900, 0],
    [0, 0, 900, 900],
  ];
  const deltas = (values) => values.map((value, i) => value - (values[i - 1] ?? 0));
  return message((out) => {
    const object = (kind, write) => out.writeMessage(2, () => out.writeMessage(kind, write));
    const tagged = (kind, id, keys, values, more) =>
      object(kind, () => {
        out.writeVarintField(1, id);
        out.writePackedVarint(2, keys);
        out.writePackedVarint(3, values);
        more();
      });
    out.writeMessage(1, () => strings.map((text) => out.writeStringField(1, text)));
    tagged(3, -7, [1], [2], () => out.writePackedSVarint(8, deltas(ids)));
    tagged(3, 8, [3], [4], () => out.writePackedSVarint(8, deltas([...ids, ids[0]])));
    tagged(4, 9, [3, 5], [4, 6], () => {
      out.writePackedVarint(8, [7]);
      out.writePackedSVarint(9, [8]);
      out.writePackedVarint(10, [1]);
    });
    if (dense) {
      object(2, () => {
        out.writePackedSVarint(1, deltas(ids));
        out.writePackedSVarint(8, deltas(lat));
        out.writePackedSVarint(9, deltas(lon));
        out.writePackedVarint(10, [0, 8, 9, 0, 0, 0]);
      });
    }
    for (const [i, id] of dense ? [] : ids.entries()) {
      object(1, () => {
        out.writeSVarintField(1, id);
        out.writePackedVarint(2, i === 1 ? [8] : []);
        out.writePackedVarint(3, i === 1 ? [9] : []);
        out.writeSVarintField(8, lat[i]);
        out.writeSVarintField(9, lon[i]);
      });
    }
    out.writeVarintField(17, grid[0]);
    out.writeVarintField(19, grid[2]);
    out.writeVarintField(20, grid[1]);
  });
}

export const pbfFile = (blob) => Buffer.concat([headerFrame(), frame("OSMData", blob)]);
