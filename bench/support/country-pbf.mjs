// Writes an OSM extract with the mix of a national one: under a quarter of the nodes on roads, the
// rest on buildings and fields, ids scattered over twelve billion, and neighbours far apart by id.
import { open, rename } from "node:fs/promises";
import { promisify } from "node:util";
import { deflate } from "node:zlib";
import { PbfWriter } from "pbf";

// The country is a grid of plots. Each has a junction, a road east, a road north, houses and a field.
const BENDS = 7;
const HOUSES = 7;
const CORNERS = 5;
const FIELD_NODES = 14;
const FIRST_HOUSE = 1 + 2 * BENDS;
const FIRST_FIELD = FIRST_HOUSE + HOUSES * CORNERS;
const NODES_PER_PLOT = FIRST_FIELD + FIELD_NODES;
const PLOT_UNITS = 30_000;
const HIGHEST_ID = 12e9;
const CLASSES = ["residential", "residential", "service", "footway", "tertiary", "primary"];

function noise(seed, range) {
  const bits = Math.imul(seed ^ (seed >>> 15), 0x2c1b3c6d);
  return (Math.imul(bits ^ (bits >>> 13), 0x297a2d39) >>> 8) % range;
}

function country(nodeCount) {
  const side = Math.ceil(Math.sqrt(nodeCount / NODES_PER_PLOT));
  const plots = side * side;
  const cellOf = Uint32Array.from({ length: plots }, (_, plot) => plot);
  for (let last = plots - 1; last > 0; last--) {
    const pick = noise(last, last + 1);
    [cellOf[last], cellOf[pick]] = [cellOf[pick], cellOf[last]];
  }
  const plotAt = new Uint32Array(plots);
  for (let plot = 0; plot < plots; plot++) plotAt[cellOf[plot]] = plot;
  const idsPerPlot = Math.floor(HIGHEST_ID / plots);
  const nodeId = (plot, part) => 1 + plot * idsPerPlot + part * (1 + (plot % 3));
  return { side, plots, cellOf, plotAt, nodeId };
}

/** Where a node lies within its plot, in hundredths of the plot's side. */
function offsetOf(part) {
  if (part <= BENDS) return [(100 * part) / (BENDS + 1), 0];
  if (part < FIRST_HOUSE) return [0, (100 * (part - BENDS)) / (BENDS + 1)];
  const isHouse = part < FIRST_FIELD;
  const turn = isHouse ? (part - FIRST_HOUSE) / CORNERS : (part - FIRST_FIELD) / FIELD_NODES;
  const [x, y, radius] = isHouse ? [12 + 12 * Math.floor(turn), 10, 3] : [55, 55, 30];
  return [x + radius * Math.cos(2 * Math.PI * turn), y + radius * Math.sin(2 * Math.PI * turn)];
}
const OFFSETS = Array.from({ length: NODES_PER_PLOT }, (_, part) => offsetOf(part));

const deltas = (values) => values.map((value, i) => value - (i > 0 ? values[i - 1] : 0));

function dataBlock(writeGroup) {
  const strings = new Map([["", 0]]);
  const string = (text) => strings.get(text) ?? strings.set(text, strings.size).size - 1;
  const group = new PbfWriter();
  writeGroup(group, string);
  const block = new PbfWriter();
  block.writeMessage(1, () => {
    for (const text of strings.keys()) block.writeStringField(1, text);
  });
  block.writeBytesField(2, group.finish());
  return block.finish();
}

function writeNodes({ side, cellOf, nodeId }, firstPlot, endPlot, out, string) {
  const [ids, lon, lat, tags, times] = [[], [], [], [], []];
  for (let plot = firstPlot; plot < endPlot; plot++) {
    const west = -6e7 + (cellOf[plot] % side) * PLOT_UNITS;
    const south = 50e7 + Math.floor(cellOf[plot] / side) * PLOT_UNITS;
    for (let part = 0; part < NODES_PER_PLOT; part++) {
      const seed = plot * NODES_PER_PLOT + part;
      ids.push(nodeId(plot, part));
      lon.push(west + Math.round((OFFSETS[part][0] * PLOT_UNITS) / 100) + noise(seed, 900));
      lat.push(south + Math.round((OFFSETS[part][1] * PLOT_UNITS) / 100) + noise(~seed, 900));
      times.push(1.2e9 + noise(seed >> 1, 2 ** 24) * 30);
      if (noise(seed + 7, 100) === 0) tags.push(string("barrier"), string("gate"));
      else if (noise(seed + 9, 2000) === 0) tags.push(string("barrier"), string("bollard"));
      tags.push(0);
    }
  }
  out.writeMessage(2, () => {
    out.writePackedSVarint(1, deltas(ids));
    out.writeMessage(5, () => {
      out.writePackedVarint(
        1,
        times.map((time) => 1 + (time % 7 === 0)),
      );
      out.writePackedSVarint(2, deltas(times));
    });
    out.writePackedSVarint(8, deltas(lat));
    out.writePackedSVarint(9, deltas(lon));
    out.writePackedVarint(10, tags);
  });
}

function writeWays({ side, cellOf, plotAt, nodeId }, firstPlot, endPlot, out, string) {
  for (let plot = firstPlot; plot < endPlot; plot++) {
    let id = plot * 1000;
    const run = (first, count) => Array.from({ length: count }, (_, i) => nodeId(plot, first + i));
    const ring = (first, count) => [...run(first, count), nodeId(plot, first)];
    const way = (refs, tags) =>
      out.writeMessage(3, () => {
        out.writeVarintField(1, ++id);
        out.writePackedVarint(2, Object.keys(tags).map(string));
        out.writePackedVarint(3, Object.values(tags).map(string));
        out.writePackedSVarint(8, deltas(refs));
      });
    const cell = cellOf[plot];
    const neighbours = [(cell + 1) % side > 0 ? plotAt[cell + 1] : undefined, plotAt[cell + side]];
    for (const [road, next] of neighbours.entries()) {
      const seed = 2 * plot + road;
      const tags = { highway: CLASSES[noise(seed, CLASSES.length)], name: `Road ${seed}` };
      if (noise(seed + 1, 3) === 0) Object.assign(tags, { maxspeed: "30 mph", surface: "asphalt" });
      if (noise(seed + 2, 12) === 0) tags.oneway = "yes";
      const end = next === undefined ? [] : [nodeId(next, 0)];
      way([nodeId(plot, 0), ...run(1 + road * BENDS, BENDS), ...end], tags);
    }
    for (let house = 0; house < HOUSES; house++) {
      way(ring(FIRST_HOUSE + house * CORNERS, CORNERS), {
        building: noise(plot + house, 2) ? "house" : "yes",
        "addr:housenumber": String(noise(plot * HOUSES + house, 200)),
        "addr:street": `Road ${2 * plot}`,
      });
    }
    way(ring(FIRST_FIELD, FIELD_NODES), { landuse: "farmland" });
  }
}

async function frame(type, bytes) {
  const blob = new PbfWriter();
  blob.writeVarintField(2, bytes.length);
  blob.writeBytesField(3, await promisify(deflate)(bytes, { level: 2 }));
  const body = blob.finish();
  const header = new PbfWriter();
  header.writeStringField(1, type);
  header.writeVarintField(3, body.length);
  const head = header.finish();
  const length = Buffer.alloc(4);
  length.writeUInt32BE(head.length);
  return Buffer.concat([length, head, body]);
}

/** The nodes that `writeCountryPbf` writes when asked for `nodeCount`: never fewer. */
export const nodesWritten = (nodeCount) =>
  Math.ceil(Math.sqrt(nodeCount / NODES_PER_PLOT)) ** 2 * NODES_PER_PLOT;

export async function writeCountryPbf(path, nodeCount) {
  const land = country(nodeCount);
  const partial = `${path}.${process.pid}.partial`;
  const file = await open(partial, "w");
  const header = new PbfWriter();
  for (const feature of ["OsmSchema-V0.6", "DenseNodes"]) header.writeStringField(4, feature);
  const frames = [frame("OSMHeader", header.finish())];
  for (const [write, plotsPerBlock] of [
    [writeNodes, 125],
    [writeWays, 800],
  ]) {
    for (let plot = 0; plot < land.plots; plot += plotsPerBlock) {
      const end = Math.min(land.plots, plot + plotsPerBlock);
      const block = dataBlock((out, string) => write(land, plot, end, out, string));
      frames.push(frame("OSMData", block));
      if (frames.length > 3) await file.writeFile(await frames.shift());
    }
  }
  for (const pending of frames) await file.writeFile(await pending);
  await file.close();
  await rename(partial, path);
}
