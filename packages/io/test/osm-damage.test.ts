import { gzipSync } from "node:zlib";
import { InputError, seededRandom } from "@hierx/graph";
import { describe, expect, test } from "vitest";
import { readBuildings } from "../src/buildings/read.js";
import { networkGraph } from "../src/network/graph.js";
import { readNetwork } from "../src/networks/read.js";
import { IdSet } from "../src/osm/id-set.js";
import { Damage } from "../src/osm/pbf/cursor.js";
import { unpackLz4 } from "../src/osm/pbf/lz4.js";
import { openOsm } from "../src/osm/source.js";
import { WayStore } from "../src/osm/way-store.js";
import {
  expectRefusal,
  frame,
  headerFrame,
  message,
  osmXml,
  pbfFile,
  rawBlob,
  scratchFolder,
  villageBlock,
  zlibBlob,
} from "./support/osm-files.js";

const file = scratchFolder();
const read = (content, name = "map.osm.pbf") => readNetwork(file(name, content));
const street = osmXml({
  nodes: { 1: [0, 0], 2: [100, 0, "barrier=gate"], 3: [100, 100] },
  ways: { 7: [[1, 2, 3], "highway=residential"], 8: [[1, 2, 3, 1], "building=yes"] },
});

describe("unusual but valid PBF", () => {
  test.each([true, false])(
    "granularity, offsets, wide ids and any order (dense: %s)",
    async (dense) => {
      const ids = [2 ** 52 - 1, 5, 2 ** 32, -(2 ** 40)];
      const block = villageBlock({ ids, dense, grid: [1000, -3e9, 51e9] });
      const { network } = await read(pbfFile(zlibBlob(block)));
      expect([...network.ids]).toEqual([-(2 ** 40), 2 ** 52 - 1]);
      expect([...network.coordinates.x]).toEqual([-3, -3]);
      expect([...network.coordinates.y]).toEqual([51.0009, 51]);
      expect([...network.edges.geometry.x]).toEqual([-2.9991, -2.9991]);
      expect([...network.edges.wayIds]).toEqual([-7]);
      expect(network.edges.cost[0]).toBeCloseTo(60 + (2 * 62.98 + 100.08) / (25 / 3.6), 1);
    },
  );

  test("two overlapping files joined end to end count each way once", async () => {
    const one = pbfFile(rawBlob(villageBlock()));
    const { network, warnings } = await read(Buffer.concat([one, one]));
    expect((await readBuildings(file("map.osm.pbf"))).buildings.count).toBe(1);
    expect(network).toEqual((await read(one)).network);
    expect(warnings[0]).toContain("repeats of a way left out (1)");
  });
});

describe("refusals", () => {
  const afterHeader = (...frames) => Buffer.concat([headerFrame(), ...frames]);
  const zstd = message((out) => {
    out.writeVarintField(2, 9);
    out.writeBytesField(7, Buffer.from("zstd"));
  });

  test("a PBF cut at any byte", async () => {
    const whole = pbfFile(zlibBlob(villageBlock()));
    for (let length = 1; length < whole.length; length++) {
      const reason = length === headerFrame().length ? /holds no way/ : /truncated/;
      await expectRefusal(read(whole.subarray(0, length)), reason);
    }
  });

  test("XML and gzipped XML cut anywhere", async () => {
    for (const whole of [Buffer.from(street.trimEnd()), gzipSync(street)]) {
      for (let length = 1; length < whole.length; length += 5) {
        await expectRefusal(read(whole.subarray(0, length), "map.osm"), /truncated/);
      }
    }
  });

  test.each([
    ["an empty file", "", /is empty/],
    ["an error page", "<!DOCTYPE html><html>404</html>", /web page/],
    ["bzip2", "BZh91AY&SY", /bzip2; unpack/],
    ["a gzipped PBF", gzipSync(pbfFile(rawBlob(villageBlock()))), /gzipped PBF/],
    ["a change file", "<osmChange/>", /lists changes/],
    ["an unknown feature", headerFrame(["Teleports"]), /feature "Teleports"/],
    ["Zstandard", pbfFile(zstd), /Zstandard/],
    ["a huge block header", afterHeader(Buffer.from([0, 1, 0, 1])), /limit of 64 KiB/],
    ["a huge block", afterHeader(frame("OSMData", Buffer.alloc(9), 2 ** 25 + 1)), /32 MiB/],
    ["a huge unpacked size", pbfFile(zlibBlob(villageBlock(), 2 ** 25 + 1)), /32 MiB/],
    ["a block that outgrows its size", pbfFile(zlibBlob(Buffer.alloc(2 ** 22), 99)), /not unpack/],
    ["a node off the globe", pbfFile(rawBlob(villageBlock({ grid: [100, 0, 91e9] }))), /globe/],
    ["an id beyond 2^53", street.replace('id="1"', 'id="9007199254740993"'), /line 3.*2\^53/],
    ["a latitude beyond the pole", street.replace('lat="0.0000000"', 'lat="95"'), /lat of node 1/],
    ["an empty longitude", street.replace('lon="0.0000000"', 'lon=""'), /lon of node 1 is ""/],
    ["deep nesting", `<osm>${"<a>".repeat(40)}`, /more than 32 deep/],
    ["an endless attribute", gzipSync(`<osm><node id="${"1".repeat(2 ** 24 + 9)}`), /16 MiB/],
    ["a declared entity", '<!DOCTYPE osm [<!ENTITY a "1">]><osm><node id="&a;"/></osm>', /entity/],
    ["two versions", '<osm><way id="1" version="1"/><way id="1" version="2"/></osm>', /history/],
    [
      "Overpass giving up",
      street.replace("</osm>", "<remark>runtime error: out</remark></osm>"),
      /Overpass/,
    ],
    ["ways without nodes", street.replace(/<node.*\n/g, ""), /not the nodes/],
  ])("%s", (_, content, pattern) => expectRefusal(read(content), pattern));

  test("more ways than the memory holds", async () => {
    const source = await openOsm(file("map.osm", street));
    const store = new WayStore(source.path, 150);
    const scan = source.scan({ way: (way) => store.add(way) }, { stage: "" });
    await expectRefusal(scan, /map.osm is too large.*osmium extract/);
    expect(store.count).toBe(1);
  });

  test("a missing file", () => expectRefusal(readNetwork(file("none.pbf")), /does not exist/));
});

function mutate(original, random) {
  const pick = (range) => Math.floor(random() * range);
  let bytes = Buffer.from(original);
  for (let edits = 1 + pick(3); edits > 0; edits--) {
    const at = pick(bytes.length);
    const splice = (middle, skipped) =>
      Buffer.concat([bytes.subarray(0, at), middle, bytes.subarray(at + skipped)]);
    const kind = pick(6);
    if (kind < 2) bytes[at] ^= 1 << pick(8);
    else if (kind === 2) bytes[at] = pick(256);
    else if (kind === 3) bytes.fill(0xff, at, Math.min(bytes.length, at + pick(11)));
    else if (kind === 4) bytes = splice(Buffer.alloc(0), 1 + pick(6));
    else bytes = splice(bytes.subarray(pick(bytes.length)).subarray(0, pick(9)), 0);
  }
  return bytes;
}

describe("seeded mutations end in a sound result or an InputError", () => {
  // Damage inside a compressed block only ever meets zlib's checksum, so most cases wrap it after.
  test.each([
    ["dense blocks", 500, villageBlock(), (bytes) => pbfFile(rawBlob(bytes))],
    ["plain blocks", 500, villageBlock({ dense: false }), (bytes) => pbfFile(rawBlob(bytes))],
    ["framing", 300, pbfFile(zlibBlob(villageBlock())), (bytes) => bytes],
    ["XML", 200, Buffer.from(street), (bytes) => bytes],
  ])("%s", async (_, rounds, original, wrap) => {
    const random = seededRandom(rounds + original.length);
    const outcomes = new Set();
    const peakBefore = process.resourceUsage().maxRSS;
    for (let round = 0; round < rounds; round++) {
      const path = file("mutant.osm.pbf", wrap(mutate(original, random)));
      try {
        if (round % 3 === 0) {
          const { x, y, floorArea } = (await readBuildings(path)).buildings;
          expect([...x, ...y, ...floorArea].every(Number.isFinite)).toBe(true);
        } else {
          const { network } = await readNetwork(path);
          expect(networkGraph(network).nodeCount).toBeGreaterThan(0);
          expect(network.coordinates.y.every((lat) => Math.abs(lat) <= 90)).toBe(true);
        }
        outcomes.add("read");
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        expect(error.message).toContain("mutant.osm.pbf");
        outcomes.add("refused");
      }
    }
    expect(outcomes).toContain("refused");
    if (wrap(original) !== original) expect(outcomes).toContain("read");
    expect(process.resourceUsage().maxRSS - peakBefore).toBeLessThan(200 * 1024);
  });

  test("LZ4", () => {
    const packed = Buffer.from([0x3f, 97, 98, 99, 3, 0, 2, 0x10, 100]);
    expect(unpackLz4(packed, 25).toString()).toBe(`${"abc".repeat(8)}d`);
    const random = seededRandom(4);
    for (let round = 0; round < 3000; round++) {
      try {
        expect(unpackLz4(mutate(packed, random), 25)).toHaveLength(25);
      } catch (error) {
        expect(error).toBeInstanceOf(Damage);
      }
    }
  });
});

test("the id set agrees with a sorted list, however the ids cluster", () => {
  const random = seededRandom(1);
  for (let round = 0; round < 300; round++) {
    const draw = () => Math.floor((random() - 0.3) * 2 ** Math.floor(random() * (round % 53)));
    const values = Float64Array.from({ length: round % 70 }, draw);
    const sorted = [...new Set(values)].sort((a, b) => a - b);
    const set = new IdSet(values);
    const asked = [...values, ...values.map((id) => id + 1), draw(), 0];
    expect(asked.map((id) => set.indexOf(id))).toEqual(asked.map((id) => sorted.indexOf(id)));
  }
});
