import { gridNetwork, seededRandom } from "@hierx/graph";
import { VectorTile } from "@mapbox/vector-tile";
import { PbfReader } from "pbf";
import { describe, expect, test } from "vitest";
import { indexStreets } from "../src/draw/index-streets.js";
import { createLayer } from "../src/draw/layer.js";
import { formatNumber, legendTicks } from "../src/draw/legend.js";
import { nearestStreet } from "../src/draw/nearest.js";
import { drawLayer } from "../src/draw/raster.js";
import { chooseScale, shadeValue } from "../src/draw/scale.js";
import { tileView } from "../src/draw/streets.js";
import { lineWidth, shadeColours } from "../src/draw/style.js";
import { vectorTile } from "../src/draw/vector.js";
import { networkOf, slippy, town } from "./support/networks.js";

const layerOf = (network, values, diverging = false) =>
  createLayer(indexStreets(network), values, chooseScale(values, diverging));

function features(layer, tile) {
  const bytes = vectorTile(layer, tile);
  if (!bytes) return [];
  const { streets } = new VectorTile(new PbfReader(bytes)).layers;
  return Array.from({ length: streets.length }, (_, index) => streets.feature(index));
}

function tileAt(lon, lat, z) {
  const [x, y] = slippy(lon, lat, z).map(Math.floor);
  return { z, x, y };
}

describe("a town", () => {
  const { network } = town();
  const { x, y } = network.coordinates;
  const { from, to } = network.edges;
  const values = x.map((lon, node) => Math.exp(100 * (lon - 10) + 50 * (y[node] - 50)));
  const layer = layerOf(network, values);

  test("every edge is in the vector tile of its start, in place, with the mean of its ends", () => {
    const tiles = new Map();
    for (const edge of from.keys()) {
      const tile = tileAt(x[from[edge]], y[from[edge]], 15);
      const key = JSON.stringify(tile);
      if (!tiles.has(key)) tiles.set(key, features(layer, tile));
      const feature = tiles.get(key).find(({ id }) => id === edge);
      const [[start]] = feature.loadGeometry();
      const [column, row] = slippy(x[from[edge]], y[from[edge]], 15);
      expect(Math.abs(start.x - (column - tile.x) * 4096)).toBeLessThan(0.6);
      expect(Math.abs(start.y - (row - tile.y) * 4096)).toBeLessThan(0.6);
      const mean = (values[from[edge]] + values[to[edge]]) / 2;
      expect(feature.properties.value / mean).toBeCloseTo(1, 6);
    }
    expect(tiles.size).toBeGreaterThan(9);
  });

  test("a street's shade stands for the mean of its ends", () => {
    const { low, high } = layer.scale;
    const oneShade = Math.log(high / low) / 254;
    for (const [street, edge] of layer.streets.edge.entries()) {
      const mean = (values[from[edge]] + values[to[edge]]) / 2;
      const shown = shadeValue(layer.scale, layer.shades[street]);
      const miss = Math.log(shown / Math.min(high, Math.max(low, mean)));
      expect(Math.abs(miss)).toBeLessThan(1.51 * oneShade);
    }
  });

  test("four picture tiles are one larger picture cut in four, so no seam shows", () => {
    const parent = tileAt(10, 50, 14);
    const whole = drawLayer(layer, tileView(parent, 512), 1);
    let [inked, worst] = [0, 0];
    for (const part of [0, 1, 2, 3]) {
      const [right, down] = [part & 1, part >> 1];
      const child = { z: 15, x: 2 * parent.x + right, y: 2 * parent.y + down };
      const pixels = drawLayer(layer, tileView(child, 256), 1);
      for (let pixel = 0; pixel < 256 * 256; pixel++) {
        const there = ((pixel >> 8) + 256 * down) * 512 + (pixel & 255) + 256 * right;
        worst = Math.max(worst, Math.abs(pixels[4 * pixel + 3] - whole[4 * there + 3]));
        inked += pixels[4 * pixel + 3] / 255;
      }
    }
    expect(inked).toBeGreaterThan(5000);
    expect(worst).toBeLessThanOrEqual(1);
  });

  test("the nearest street is the one that a search of all finds", () => {
    const random = seededRandom(4);
    const ends = (edge) => [from, to].map((end) => slippy(x[end[edge]], y[end[edge]], 0));
    const lines = Array.from(from, (_, edge) => ends(edge));
    for (let trial = 0; trial < 100; trial++) {
      const [px, py] = slippy(9.95 + random() / 10, 49.96 + random() / 12, 0);
      const distances = lines.map(([[ax, ay], [bx, by]]) => {
        const length = Math.hypot(bx - ax, by - ay);
        const along = ((px - ax) * (bx - ax) + (py - ay) * (by - ay)) / length;
        if (along < 0 || along > length) {
          return Math.min(Math.hypot(px - ax, py - ay), Math.hypot(px - bx, py - by));
        }
        return Math.abs((px - ax) * (by - ay) - (py - ay) * (bx - ax)) / length;
      });
      const { street } = nearestStreet(layer.streets, [px, py]);
      expect(distances[layer.streets.edge[street]] - Math.min(...distances)).toBeLessThan(1e-10);
    }
  });
});

test("a line is drawn where it lies and as wide as the style says, and bends are followed", () => {
  const network = networkOf({ x: [10.001, 10.003], y: [50.001, 50.001], from: [0], to: [1] });
  const bend = { x: Float64Array.of(10.002), y: Float64Array.of(50.002) };
  network.edges.geometry = { first: Uint32Array.of(0, 1), ...bend };
  const layer = layerOf(network, Float64Array.of(1, 1));
  const tile = tileAt(10.002, 50.001, 13);
  const pixels = drawLayer(layer, tileView(tile, 512), 1);
  const place = (lon, lat) =>
    slippy(lon, lat, 13).map((v, at) => (v - (at ? tile.y : tile.x)) * 512);
  const alpha = ([px, py]) => pixels[4 * (Math.floor(py) * 512 + Math.floor(px)) + 3];
  expect(alpha(place(10.0015, 50.0015))).toBe(255);
  expect(alpha(place(10.002, 50.001))).toBe(0);

  const [[ax, ay], [bx, by]] = [place(10.001, 50.001), place(10.002, 50.002)];
  const area = 2 * Math.hypot(bx - ax, by - ay) * lineWidth(layer.streets, 512 * 2 ** 13);
  const ink = pixels.reduce((sum, byte, at) => sum + (at % 4 === 3 ? byte / 255 : 0), 0);
  expect(ink / area).toBeGreaterThan(0.95);
  expect(ink / area).toBeLessThan(1.2);
});

test("an edge over the antimeridian takes the short way, and shows on both sides", () => {
  const network = networkOf({ x: [179.99, -179.99], y: [-17, -17], from: [0], to: [1] });
  const layer = layerOf(network, Float64Array.of(1, 2));
  const count = (lon) => features(layer, tileAt(lon, -17, 8)).length;
  expect([179.995, -179.995, 0, 90].map(count)).toEqual([1, 1, 0, 0]);
  expect(layer.streets.frame[2] - layer.streets.frame[0]).toBeCloseTo(0.02 / 360, 9);
  expect(nearestStreet(layer.streets, slippy(-179.991, -17, 0)).node).toBe(1);
});

test("a crowded vector tile is generalised, yet passes through the pixel of every node", () => {
  const grid = gridNetwork({ side: 160, spacing: 100 });
  const [x, y] = [grid.x.map((v) => 10 + v / 1e5), grid.y.map((v) => 50 + v / 1e5)];
  const layer = layerOf(
    networkOf({ ...grid, x, y }),
    x.map((lon) => lon - 9.9),
  );
  const tile = tileAt(10.05, 50.05, 8);
  const found = features(layer, tile);
  expect(found.length).toBeLessThan(100);
  const touched = new Set();
  for (const line of found.flatMap((feature) => feature.loadGeometry())) {
    for (const [at, end] of line.slice(1).entries()) {
      for (let step = 0, steps = end.dist(line[at]); step <= steps; step++) {
        const point = line[at].add(end.sub(line[at]).mult(step / steps));
        touched.add(`${Math.floor(point.x / 8)},${Math.floor(point.y / 8)}`);
      }
    }
  }
  const cells = new Set(
    Array.from(x, (lon, node) => {
      const [column, row] = slippy(lon, y[node], 8);
      return `${Math.floor((column - tile.x) * 512)},${Math.floor((row - tile.y) * 512)}`;
    }),
  );
  expect([...cells].filter((cell) => !touched.has(cell))).toEqual([]);
  expect(touched.size).toBeLessThan(1.05 * cells.size);
});

describe("scales", () => {
  test.each([
    ["zeros", [0, 0, 0]],
    ["one value", [7, 7, 7]],
    ["no values", [Number.NaN, Infinity]],
    ["hundreds of decades", [1e-300, 1e-100, 1e-3, 1]],
    ["a narrow range", [100, 101, 102.5]],
    ["both signs", [-3e-7, 0, 5e-9]],
    ["a huge range of huge values", [1e12, 1e300]],
  ])("%s give a legend of distinct, ordered labels", (_, values) => {
    for (const diverging of [false, true]) {
      const scale = chooseScale(Float64Array.from(values), diverging);
      expect(scale.low > 0 && scale.low < scale.high && scale.high < Infinity).toBe(true);
      const ticks = legendTicks(scale, 0.19);
      const numbers = ticks.map(({ label }) =>
        Number(label.replaceAll("−", "-").replaceAll(",", "")),
      );
      expect(numbers.length).toBeGreaterThanOrEqual(2);
      expect(numbers.slice(1).every((number, at) => number > numbers[at])).toBe(true);
      for (const [at, { position }] of ticks.entries()) {
        if (numbers[at] === 0) expect(position).toBe(0.5);
        else expect(shadeValue(scale, 1 + 254 * position) / numbers[at]).toBeCloseTo(1, 2);
      }
    }
  });

  test("a change at a few nodes among very many sets the scale", () => {
    const values = new Float64Array(300_000);
    values.set([-8, 2], 12_345);
    expect(chooseScale(values, true)).toMatchObject({ high: 8, grey: false });
  });

  test("islands that reach nothing do not use up the colours", () => {
    const values = Float64Array.from({ length: 1000 }, (_, at) => (at < 50 ? 1e-9 : 100 + at));
    expect(chooseScale(values, false).low).toBeGreaterThan(50);
  });

  test("zero is grey on a log scale and neutral among changes; a lone end colours its street", () => {
    const network = networkOf({ x: [0, 1, 2, 3], y: [0, 0, 0, 0], from: [0, 1, 2], to: [1, 2, 3] });
    const shades = (values, diverging) => [
      ...layerOf(network, Float64Array.from(values), diverging).shades,
    ];
    expect(shades([0, 0, Number.NaN, 5], false)).toEqual([0, 0, 128]);
    expect(shades([-4, -4, 4, 4], true)).toEqual([1, 128, 255]);
  });

  // Vienot, Brettel and Mollon (1999): a dichromat's red and green, from linear red and green.
  test.each([
    ["normal sight", [1, 0, 0, 1]],
    ["protanopia", [0.11238, 0.88762, 0.11238, 0.88762]],
    ["deuteranopia", [0.29275, 0.70725, 0.29275, 0.70725]],
  ])("with %s, higher is lighter, and gain and loss differ in blue", (_, [rr, rg, gr, gg]) => {
    const seen = (colours, shade) => {
      const [r, g, b] = Array.from(
        colours.subarray(3 * shade, 3 * shade + 3),
        (v) => (v / 255) ** 2.2,
      );
      return { light: 0.2126 * (rr * r + rg * g) + 0.7152 * (gr * r + gg * g) + 0.0722 * b, b };
    };
    const [log, diverging] = [shadeColours("log"), shadeColours("diverging")];
    for (let shade = 1; shade + 15 <= 255; shade += 15) {
      expect(seen(log, shade + 15).light).toBeGreaterThan(seen(log, shade).light);
    }
    for (let step = 20; step <= 127; step += 15) {
      const [gain, loss] = [seen(diverging, 128 + step), seen(diverging, 128 - step)];
      expect(gain.b / gain.light).toBeGreaterThan(1.5 * (loss.b / loss.light));
    }
  });

  test("numbers are short, with a real minus sign", () => {
    const texts = [1234567, 0.012345, -5, 1.5e-7, 0].map((value) => formatNumber(value));
    expect(texts).toEqual(["1,230,000", "0.0123", "−5", "1.5e−7", "0"]);
  });
});
