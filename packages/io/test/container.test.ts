import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { portableCrc32 } from "@hierx/geodata/internal/base";
import { InputError, seededRandom } from "@hierx/graph";
import { inlineScheduler } from "@hierx/parallel";
import { createWorkerScheduler } from "@hierx/parallel/node";
import { decode, encode } from "@msgpack/msgpack";
import fc from "fast-check";
import { afterAll, describe, expect, test, vi } from "vitest";
import { copyingScheduler } from "../../parallel/test/schedulers.mjs";
import * as built from "../dist/index.js";
import { checkMessagePack } from "../src/container/message-pack.js";
import { isContainer, readContainer } from "../src/container/read.js";
import { writeContainer } from "../src/container/write.js";

const folder = mkdtempSync(join(tmpdir(), "hierx-container-"));
afterAll(() => rmSync(folder, { recursive: true }));
const path = join(folder, "a.hx");

/** gzip ends with the CRC-32 of its input: an oracle that shares nothing with the container. */
const gzipCrc = (bytes) => gzipSync(bytes).subarray(-8).readUInt32LE();

async function bytesOf(data) {
  await writeContainer(path, data);
  return readFileSync(path);
}

async function roundTrip(data) {
  await writeContainer(path, data);
  return readContainer(path);
}

function readFrom(bytes) {
  writeFileSync(path, bytes);
  return readContainer(path);
}

/** Makes the checksums of the prelude and the index agree with changed bytes. */
function reseal(bytes) {
  const start = Math.ceil((40 + bytes.readUInt32LE(12) + 24 * bytes.readUInt32LE(24)) / 64) * 64;
  bytes.writeUInt32LE(gzipCrc(bytes.subarray(40, start)), 28);
  bytes.writeUInt32LE(gzipCrc(bytes.subarray(0, 36)), 36);
  return bytes;
}

function withHeader(header) {
  const bytes = Buffer.alloc(Math.ceil((40 + header.length) / 64) * 64);
  bytes.write("\x89HIERX\r\n\x01", "latin1");
  bytes.writeUInt32LE(header.length, 12);
  bytes.writeUInt32LE(bytes.length, 16);
  bytes.set(header, 40);
  return reseal(bytes);
}

const twice = { radius: Infinity, costs: new Float32Array([1, 2.5, 3]) };
const sample = {
  name: "Åby",
  ids: Array.from({ length: 70 }, (_, index) => `n${index}`),
  layers: [twice, twice, { rows: new Uint16Array([7, 8, 9]), none: new Int8Array(0) }],
  flag: true,
};

describe("round trip", () => {
  test("gives back any plain data", async () => {
    const leaf = fc.oneof(
      fc.double().filter((value) => !Object.is(value, -0)),
      fc.string({ unit: "grapheme" }),
      fc.constantFrom(null, undefined, true, false),
      fc.array(fc.string({ unit: "grapheme", maxLength: 3 }), { minLength: 64, maxLength: 70 }),
      fc.array(fc.string({ maxLength: 3 }), { minLength: 64, maxLength: 70 }),
      ...[fc.uint8Array, fc.int8Array, fc.uint16Array, fc.int16Array].map((make) => make()),
      ...[fc.uint32Array, fc.int32Array, fc.float32Array, fc.float64Array].map((make) => make()),
      ...[fc.bigInt64Array, fc.bigUint64Array].map((make) => make()),
    );
    const record = (value) => fc.dictionary(fc.constantFrom("a", "b", "é", ""), value);
    const data = record(fc.oneof(leaf, fc.array(fc.oneof(leaf, record(leaf)), { maxLength: 4 })));
    await fc.assert(
      fc.asyncProperty(data, async (value) => {
        expect(await roundTrip(value)).toEqual(value);
      }),
      { seed: 1, numRuns: 40 },
    );
  });

  test("stores once what is referenced twice, and reads arrays into shared memory", async () => {
    const costs = new Float64Array(10_000).fill(2);
    const data = { ...sample, again: sample.ids, a: costs, b: [costs] };
    expect((await bytesOf(data)).length).toBeLessThan(1.1 * costs.byteLength);
    const read = await readContainer(path);
    expect(read.layers[0]).toBe(read.layers[1]);
    expect(read.again).toBe(read.ids);
    expect(read.b[0]).toBe(read.a);
    expect(read.a.buffer).toBeInstanceOf(SharedArrayBuffer);
  });

  test("keeps a view of part of a buffer, and an array of several pieces", async () => {
    const long = Uint32Array.from({ length: 2_500_001 }, (_, index) => index * 7);
    const read = await roundTrip({ long, part: long.subarray(3, 6) });
    expect([...read.part]).toEqual([21, 28, 35]);
    expect(Buffer.compare(new Uint8Array(read.long.buffer), new Uint8Array(long.buffer))).toBe(0);
  });

  test("refuses what is not plain data", async () => {
    const circular = { inner: {} };
    circular.inner.outer = circular;
    for (const data of [{ f: () => 1 }, [new Map()], circular]) {
      await expect(writeContainer(path, data)).rejects.toThrow(TypeError);
    }
  });
});

test("the bytes are laid out as docs/format.md says", async () => {
  const bytes = await bytesOf({ a: new Uint8Array([5]), b: new Float64Array([1.5, 2]) });
  expect(bytes.subarray(0, 12).toString("hex")).toBe("8948494552580d0a01000000");
  expect(Number(bytes.readBigUInt64LE(16))).toBe(bytes.length);
  expect(reseal(Buffer.from(bytes))).toEqual(bytes);
  const tableStart = 40 + bytes.readUInt32LE(12);
  const { type, data } = decode(bytes.subarray(40, tableStart)).root.b;
  expect(type).toBe(0);
  const row = bytes.subarray(tableStart + 24 * Buffer.from(data).readUInt32LE());
  const offset = Number(row.readBigUInt64LE(0));
  expect([offset % 64, Number(row.readBigUInt64LE(8)), row.readUInt32LE(16)]).toEqual([0, 16, 7]);
  expect(bytes.readDoubleLE(offset + 8)).toBe(2);
  expect(row.readUInt32LE(20)).toBe(gzipCrc(bytes.subarray(offset, offset + 64)));
});

test("the portable checksum is gzip's", () => {
  const bytes = Uint8Array.from({ length: 1000 }, (_, index) => index * index);
  const inTwoSteps = portableCrc32(bytes.subarray(300), portableCrc32(bytes.subarray(0, 300)));
  expect(inTwoSteps).toBe(gzipCrc(bytes));
});

test("the header check walks exactly the bytes of a message", () => {
  const long = [40, 300, 70_000].flatMap((size) => ["x".repeat(size), new Uint8Array(size)]);
  const values = fc.sample(fc.jsonValue(), { seed: 2, numRuns: 50 });
  const message = encode([...values, ...long, new Date(5), Array(70_000).fill(-200), 2 ** 40, 1]);
  expect(() => checkMessagePack(message)).not.toThrow();
  expect(() => checkMessagePack(message.subarray(0, -1))).toThrow();
});

describe("refusals", () => {
  test("a file cut at any length is truncated", async () => {
    const bytes = await bytesOf(sample);
    for (let length = 1; length < bytes.length; length += length < 48 ? 1 : 13) {
      await expect(readFrom(bytes.subarray(0, length))).rejects.toThrow(/a\.hx is truncated/);
    }
  });

  test("a flipped bit anywhere after the version is damage, in padding too", async () => {
    const bytes = await bytesOf(sample);
    for (let at = 12; at < bytes.length; at += at < 48 ? 1 : 5) {
      const flipped = Buffer.from(bytes);
      flipped[at] ^= 1 << (at % 8);
      await expect(readFrom(flipped)).rejects.toThrow(/a\.hx is damaged/);
    }
    await expect(readFrom(Buffer.concat([bytes, bytes]))).rejects.toThrow(/is damaged/);
  });

  test("foreign, too new, empty and missing files each have their own words", async () => {
    const newer = await bytesOf(sample);
    expect(await isContainer(path)).toBe(true);
    newer[8] = 2;
    await expect(readFrom(newer)).rejects.toThrow(/too new: it has format version 2/);
    await expect(readFrom("from,to,cost\n")).rejects.toThrow(/is not a hierx model/);
    expect(await isContainer(path)).toBe(false);
    await expect(readFrom("")).rejects.toThrow(/is empty/);
    await expect(readContainer(join(folder, "none.hx"))).rejects.toThrow(/does not exist/);
    expect(await isContainer(folder)).toBe(false);
  });

  test("false lengths and deep nesting in a well-sealed header take no memory", async () => {
    const hugeArrays = Buffer.from("dd01ffffff".repeat(20_000), "hex");
    await expect(readFrom(withHeader(hugeArrays))).rejects.toThrow(/header is malformed/);
    const start = encode({ shared: [], root: 0 }).subarray(0, -1);
    const deep = Buffer.concat([start, Buffer.alloc(50_000, 0x91), Buffer.from([0])]);
    await expect(readFrom(withHeader(deep))).rejects.toThrow(/nests over 64 levels/);
  });

  test("seeded mutations under valid checksums end in data or an InputError", async () => {
    const bytes = await bytesOf(sample);
    const indexEnd = 40 + bytes.readUInt32LE(12) + 24 * bytes.readUInt32LE(24);
    const random = seededRandom(7);
    const below = (limit) => Math.floor(random() * limit);
    const outcomes = { read: 0, refused: 0 };
    for (let trial = 0; trial < 800; trial++) {
      const mutant = Buffer.from(bytes);
      for (let edits = 1 + below(3); edits > 0; edits--)
        mutant[8 + below(indexEnd - 8)] = below(256);
      const failure = await readFrom(reseal(mutant)).then(
        () => undefined,
        (error) => error,
      );
      if (failure) expect(failure).toBeInstanceOf(InputError);
      outcomes[failure ? "refused" : "read"]++;
    }
    expect(outcomes.read).toBeGreaterThan(10);
    expect(outcomes.refused).toBeGreaterThan(400);
  });
});

test("workers read a large file, and find a flipped bit in it", async () => {
  const data = [3e7 + 1, 0, 5, 3e7 + 3, 1e7].map((length, part) =>
    Buffer.alloc(length, `part ${part} of five`),
  );
  const bytes = await bytesOf(data.map((part) => new Uint8Array(part)));
  const scheduler = createWorkerScheduler({ workers: 2 });
  const opened = vi.spyOn(scheduler, "open");
  const read = await built.readContainer(path, { scheduler });
  expect(opened).toHaveBeenCalledOnce();
  expect(data.map((part, index) => part.equals(read[index]))).toEqual(data.map(() => true));
  // As on other machines, where the path leads nowhere and the memory is a copy.
  const elsewhere = {
    ...inlineScheduler,
    open: (job, shared) => inlineScheduler.open(job, { ...shared, path: "" }),
  };
  for (const other of [elsewhere, copyingScheduler()]) {
    const again = await built.readContainer(path, { scheduler: other });
    expect(data.map((part, index) => part.equals(again[index]))).toEqual(data.map(() => true));
  }
  bytes[bytes.length - 1000] ^= 1;
  writeFileSync(path, bytes);
  await expect(built.readContainer(path, { scheduler })).rejects.toThrow("fails its checksum");
  await scheduler.close();
});

// A real section of that size takes too much memory for a test; bench/container.mjs has one.
test("workers get whole buffers, since a message cuts a view of over 4 GiB short", async () => {
  await writeContainer(path, [new Uint8Array(2 ** 25), new Float64Array(3)]);
  const sent = [];
  const scheduler = {
    ...inlineScheduler,
    open(job, shared) {
      const session = inlineScheduler.open(job, shared);
      sent.push(...shared.batches.flat().flatMap(Object.values));
      return session;
    },
  };
  await readContainer(path, { scheduler });
  expect(sent.filter((value) => value instanceof SharedArrayBuffer)).toHaveLength(2);
  expect(sent.filter(ArrayBuffer.isView)).toEqual([]);
});

test("a cancelled save leaves the older file and nothing else", async () => {
  await writeContainer(path, sample);
  const controller = new AbortController();
  const saving = writeContainer(path, [new Uint8Array(2 ** 25)], {
    signal: controller.signal,
    onProgress: () => controller.abort(new Error("stop")),
  });
  await expect(saving).rejects.toThrow("stop");
  expect(readdirSync(folder)).toEqual(["a.hx"]);
  expect(await readContainer(path)).toEqual(sample);
});
