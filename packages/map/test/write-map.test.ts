import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError, seededRandom } from "@hierx/graph";
import { writeMap } from "@hierx/map";
import { VectorTile } from "@mapbox/vector-tile";
import { PbfReader } from "pbf";
import { bytesToHeader, PMTiles } from "pmtiles";
import { expect, test } from "vitest";
import { describeWithGdal, readPng } from "../../../test/support/png.js";
import { networkOf, slippy, temporaryFolder, town } from "./support/networks.js";

const folder = temporaryFolder();
const words = { title: "Access", formula: "f(c) = 1" };
const { network } = town();
const values = network.coordinates.x.map((lon) => Math.exp(100 * (lon - 10)));

const lone = networkOf({ x: [5], y: [5], from: [], to: [], kind: "plane" });

function openArchive(path) {
  const { buffer } = new Uint8Array(readFileSync(path));
  const getBytes = async (offset, length) => ({ data: buffer.slice(offset, offset + length) });
  return { archive: new PMTiles({ getKey: () => path, getBytes }), header: bytesToHeader(buffer) };
}

async function edgesIn(archive, z, lon, lat) {
  const [x, y] = slippy(lon, lat, z).map(Math.floor);
  const { streets } = new VectorTile(new PbfReader((await archive.getZxy(z, x, y)).data)).layers;
  return Array.from({ length: streets.length }, (_, index) => streets.feature(index));
}

describeWithGdal("as GDAL reads it", () => {
  test("a picture is dim where values are low and bright where they are high, over a legend", async () => {
    const path = join(folder, "town.png");
    await writeMap(path, { network, values, ...words, width: 600 });
    const { width, height, at } = readPng(path);
    const brightest = (x0, x1, y0, y1) => {
      let most = 0;
      for (let y = y0; y < y1; y++)
        for (let x = x0; x < x1; x++) most = Math.max(most, at(x, y)[1]);
      return most;
    };
    expect(width).toBe(600);
    const across = [0, 1, 2].map((third) =>
      brightest(200 * third, 200 * third + 200, 70, height - 70),
    );
    expect(across[0]).toBeGreaterThan(40);
    expect(across[1]).toBeGreaterThan(across[0] + 20);
    expect(across[2]).toBeGreaterThan(across[1] + 20);
    expect(brightest(0, 80, 5, 35), "the title").toBeGreaterThan(220);
    expect(brightest(270, 282, height - 36, height - 28), "the legend's end").toBeGreaterThan(235);
  });

  test("the signs that formulas use are not drawn as the box of a missing letter", async () => {
    const picture = async (formula) => {
      await writeMap(join(folder, "sign.png"), {
        network: lone,
        values: [0],
        ...words,
        formula,
        width: 400,
      });
      const bytes = readFileSync(join(folder, "sign.png"));
      return bytes.subarray(bytes.indexOf("IDAT")).toString("base64");
    };
    const box = await picture("南");
    expect(await picture("京")).toBe(box);
    for (const sign of "≠×≤−²") expect(await picture(sign), sign).not.toBe(box);
  });

  test("a picture carries its credit, drawn and as text", async () => {
    const [plain, credited] = ["plain.png", "credited.png"].map((name) => join(folder, name));
    await writeMap(plain, { network, values, ...words, width: 400 });
    const attribution = "© OpenStreetMap contributors";
    await writeMap(credited, {
      network: { ...network, attribution },
      credit: "Census",
      values,
      ...words,
      width: 400,
    });
    expect(readPng(credited).height).toBeGreaterThan(readPng(plain).height);
    expect(String(execFileSync("gdalinfo", [credited]))).toContain(`${attribution} · Census`);
  });
});

test("an archive has every edge at its top zoom, as the reference reader finds it", async () => {
  const path = join(folder, "town.pmtiles");
  await writeMap(path, { network: { ...network, attribution: "<b>Us</b>" }, values, ...words });
  const { archive, header } = openArchive(path);
  const { x, y } = network.coordinates;
  expect(header).toMatchObject({ specVersion: 3, tileType: 1, clustered: true, minZoom: 0 });
  expect([header.minLon, header.maxLat]).toEqual(
    [Math.min(...x), Math.max(...y)].map((degrees) => expect.closeTo(degrees, 5)),
  );
  const { from, to } = network.edges;
  for (let edge = 0; edge < from.length; edge += 37) {
    const found = await edgesIn(archive, header.maxZoom, x[from[edge]], y[from[edge]]);
    const { value } = found.find(({ id }) => id === edge).properties;
    expect((2 * value) / (values[from[edge]] + values[to[edge]])).toBeCloseTo(1, 6);
  }
  const metadata = await archive.getMetadata();
  expect(metadata.vector_layers[0].id).toBe("streets");
  expect(metadata.attribution).not.toContain("<");
});

test("an archive too large for one directory gets leaves that lead to the right tiles", async () => {
  const random = seededRandom(1);
  const starts = Array.from({ length: 200 }, () => [60 * random(), 60 * random()]);
  const [x, y] = [0, 1].map((axis) => starts.flatMap((at) => [at[axis], at[axis] + 1e-4]));
  const from = starts.map((_, edge) => 2 * edge);
  const scattered = networkOf({ x, y, from, to: from.map((node) => node + 1) });
  const path = join(folder, "scattered.pmtiles");
  await writeMap(path, { network: scattered, values: x, ...words });
  const { archive, header } = openArchive(path);
  expect(header.leafDirectoryLength).toBeGreaterThan(0);
  expect(header.rootDirectoryOffset + header.rootDirectoryLength).toBeLessThanOrEqual(16_384);
  for (let edge = 0; edge < starts.length; edge += 7) {
    const found = await edgesIn(archive, header.maxZoom, ...starts[edge]);
    expect(found.map(({ id }) => id)).toContain(edge);
  }
});

test.each(["png", "html", "pmtiles"])("one node and no edge make a .%s", async (format) => {
  const path = join(folder, `lone.${format}`);
  await writeMap(path, { network: lone, values: [0], ...words });
  expect(readFileSync(path, "latin1")).toMatch(/^(.PNG|<!doctype html>|PMTiles)/);
});

test.each([
  ["map.svg", {}, /\.png, \.html or \.pmtiles/],
  ["map.png", { values: [1] }, /each of the \d+ nodes/],
  ["map.png", { network: { ...network, coordinates: undefined } }, /no coordinates/],
  ["map.png", { width: 1e6 }, /width/],
  ["map.png", { bounds: [11, 50, 10, 51] }, /west, south/],
])("%s with bad option %# is refused", async (name, options, message) => {
  const error = await writeMap(join(folder, name), { network, values, ...words, ...options }).catch(
    (e) => e,
  );
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test("a cancelled map leaves the older file and nothing else", async () => {
  const path = join(folder, "older.pmtiles");
  writeFileSync(path, "older");
  const before = readdirSync(folder);
  const controller = new AbortController();
  const run = { signal: controller.signal, onProgress: () => controller.abort() };
  await expect(writeMap(path, { network, values, ...words, ...run })).rejects.toThrow(/abort/);
  expect(readFileSync(path, "utf8")).toBe("older");
  expect(readdirSync(folder)).toEqual(before);
});
