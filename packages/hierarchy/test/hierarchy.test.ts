import { createGraph, InputError, reverseGraph, seededRandom } from "@hierx/graph";
import {
  buildHierarchy,
  describeHierarchy,
  layerGroups,
  lookupCost,
  lookupLayer,
} from "@hierx/hierarchy";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  awkwardEdges,
  bruteCosts,
  edgeList,
  holds,
  isClose,
  range,
  streets,
} from "../../../test/support/graphs.js";
import { copyCosts, costAt, encodeCosts, setCosts } from "../src/store/codes.js";
import { Packer } from "../src/store/pack.js";
import { replaceBlocks } from "../src/store/replace.js";
import { ChunkWriter } from "../src/store/writer.js";

// Radii that no sum of tenths can tie with.
const settings = fc.record({
  method: fc.constant("layered"),
  baseRadius: fc.constantFrom(1.0137, 6.0137),
  growth: fc.constantFrom(1.5, 2, 3),
  overlap: fc.constantFrom(1, 1.5, 3),
});

describe("layered", () => {
  test("groups nest, and are those of the paper's greedy rule", () =>
    holds([awkwardEdges(), settings], async (edges, options) => {
      const hierarchy = await buildHierarchy(createGraph(edges), options);
      const costs = bruteCosts(edges);
      const apart = (a, b) => (costs[a][b] + costs[b][a]) / 2;
      const { layers } = describeHierarchy(hierarchy);
      let candidates = range(edges.nodeCount);
      for (let k = 1; k < layers.length; k++) {
        const promoted = [];
        for (const node of candidates) {
          if (promoted.every((other) => apart(node, other) >= layers[k].radius / 2))
            promoted.push(node);
        }
        const [below, groups] = [layerGroups(hierarchy, k - 1), layerGroups(hierarchy, k)];
        expect([...new Set(groups)].sort((a, b) => a - b)).toEqual(promoted);
        for (const node of candidates) {
          const nearest = Math.min(...promoted.map((other) => apart(node, other)));
          expect(apart(node, groups[node])).toBeCloseTo(nearest, 9);
        }
        expect(groups).toEqual(below.map((representative) => groups[representative]));
        candidates = promoted;
      }
    }));

  test("a pair's cost is its finest stored one, within twice the group radius of the truth", () =>
    holds([awkwardEdges(), settings], async (edges, options) => {
      const hierarchy = await buildHierarchy(createGraph(edges), options);
      const costs = bruteCosts(edges);
      const { layers } = describeHierarchy(hierarchy);
      const groups = layers.map((_, k) => layerGroups(hierarchy, k));
      const radii = groups.map((of) =>
        Math.max(...Array.from(of, (r, i) => Math.max(costs[i][r], costs[r][i]))),
      );
      for (const i of range(edges.nodeCount)) {
        for (const j of range(edges.nodeCount)) {
          const between = (k) => costs[groups[k][i]][groups[k][j]];
          const k = layers.findIndex(({ radius }, at) =>
            at === layers.length - 1
              ? between(at) < Infinity
              : between(at) <= options.overlap * radius || groups[at + 1][i] === groups[at + 1][j],
          );
          const cost = lookupCost(hierarchy, i, j);
          const isRight = k < 0 ? cost === costs[i][j] : isClose(cost, between(k));
          const isBounded = k < 0 || Math.abs(cost - costs[i][j]) <= 2 * radii[k] + 1e-4;
          if (!isRight || !isBounded || lookupLayer(hierarchy, i, j) !== k)
            expect.fail(`${i} to ${j}`);
        }
      }
    }));

  test("a selector decides who represents", async () => {
    const star = createGraph(
      edgeList(
        5,
        range(4).map((spoke) => [spoke, 4, 1]),
      ),
    );
    const options = { method: "layered", baseRadius: 1.5 };
    expect([...layerGroups(await buildHierarchy(star, options), 1)]).toEqual([0, 1, 2, 3, 0]);
    const selector = { priorities: () => [1, 1, 1, 1, 4] };
    const byDegree = await buildHierarchy(star, { ...options, selector });
    expect([...layerGroups(byDegree, 1)]).toEqual([4, 4, 4, 4, 4]);
  });
});

describe("adaptive", () => {
  test("a pair has a cost exactly when it is reachable, and a node is at 0 from itself", () =>
    holds(
      [awkwardEdges(120)],
      async (edges) => {
        const hierarchy = await buildHierarchy(createGraph(edges), {
          ratios: { origin: 1, destination: 1 },
        });
        for (const [i, row] of bruteCosts(edges).entries()) {
          expect(row.map((_, j) => lookupCost(hierarchy, i, j) < Infinity)).toEqual(
            row.map(Number.isFinite),
          );
          expect(lookupCost(hierarchy, i, i)).toBe(0);
        }
      },
      25,
    ));

  test("a small network is stored exactly", async () => {
    const edges = streets(9, seededRandom(1), true);
    const hierarchy = await buildHierarchy(createGraph(edges));
    const looked = range(81).map((i) => range(81).map((j) => lookupCost(hierarchy, i, j)));
    expect(looked).toEqual(bruteCosts(edges).map((row) => row.map(Math.fround)));
  });
});

describe("storage", () => {
  const read = (encoded) => Array.from(encoded.costs, (_, i) => costAt(encoded, i));

  test("16-bit codes keep whole numbers to 4,096, and all else to 0.025%", () => {
    const exact = [0, Infinity, ...range(4097)];
    const rough = range(2000).map((i) => 0.01 * 1.008 ** i);
    const encoded = encodeCosts(new Float32Array([...exact, ...rough]));
    expect(encoded.costs).toBeInstanceOf(Uint16Array);
    expect(read(encoded).slice(0, exact.length)).toEqual(exact);
    const errors = read(encoded)
      .slice(exact.length)
      .map((cost, i) => Math.abs(cost / rough[i] - 1));
    expect(Math.max(...errors)).toBeLessThan(2.5e-4);
  });

  test("costs that codes cannot span are not flushed or clipped", () => {
    expect(read(encodeCosts(new Float32Array([0.125, 2 ** 40])))).toEqual([0.125, 2 ** 40]);
    const small = encodeCosts(new Float32Array([1, 2, 3]));
    expect(read(setCosts(copyCosts(small), [1], [4096]))).toEqual([1, 4096, 3]);
    expect(read(small)).toEqual([1, 2, 3]);
  });

  test("blocks with more cells than 16 bits can name go to separate chunks", () => {
    const writer = new ChunkWriter(90_000);
    for (const cell of range(90_000)) {
      writer.addColumn(cell);
      if (cell % 30_000 === 29_999) writer.endBlock();
    }
    const chunks = writer.finish({ firstBlock: 5, compact: true });
    expect(chunks.map(({ firstBlock }) => firstBlock)).toEqual([5, 7]);
    expect(chunks.flatMap(({ cells, columns }) => Array.from(columns, (i) => cells[i]))).toEqual(
      range(90_000),
    );
  });

  test.each([
    ["codes", true, 7],
    ["codes that need a new base", true, 2 ** 20],
    ["floats", false, 7],
  ])(
    "a block of %s gets new columns, and a chunk that outgrows 16 bits is cut",
    (_, compact, cost) => {
      const costOf = (cell) => 1 + (cell % 100);
      const writer = new ChunkWriter(90_000);
      for (const cell of range(60_000)) {
        const at = writer.addColumn(cell);
        writer.costs.fill(costOf(cell), at, at + 8);
        if (cell % 20_000 === 19_999) writer.endBlock();
      }
      const [chunk] = writer.finish({ firstBlock: 5, compact });
      const cells = range(30_000).map((i) => 60_000 + i);
      const fresh = { kept: [20_001, 20_002, 39_999], cells, costs: new Array(240_000).fill(cost) };

      const chunks = replaceBlocks(chunk, new Map([[6, fresh]]), new Packer(90_000));
      const wanted = [...range(20_000), ...fresh.kept, ...cells, ...range(60_000).slice(40_000)];
      expect(chunks.map(({ firstBlock, blockStart }) => [firstBlock, ...blockStart])).toEqual([
        [5, 0, 20_000, 50_003],
        [7, 0, 20_000],
      ]);
      expect(chunks.flatMap((each) => Array.from(each.columns, (i) => each.cells[i]))).toEqual(
        wanted,
      );
      expect(chunks.flatMap(read).join()).toBe(
        wanted.flatMap((cell) => new Array(8).fill(cell < 60_000 ? costOf(cell) : cost)).join(),
      );
    },
  );
});

describe("refusals", () => {
  const graph = createGraph(streets(50, seededRandom(2)));

  test.each([
    { method: "fast" },
    { accuracy: "best" },
    { growth: 1 },
    { baseRadius: -1 },
    { overlap: Number.NaN },
    { origins: [] },
    { destinations: [2500] },
    { pins: [-1] },
    { activity: [[1]] },
    { selector: { priorities: () => [1] } },
  ])("%j", (options) => expect(buildHierarchy(graph, options)).rejects.toThrow(InputError));

  test("a build too large for its memory names a setting that fits", async () => {
    const options = { method: "layered", baseRadius: 400, maxMemory: 12e6 };
    const { message } = await buildHierarchy(graph, options).catch((error) => error);
    const baseRadius = Number(/`baseRadius: ([\d.]+)` would fit/.exec(message)[1]);
    expect((await buildHierarchy(graph, { ...options, baseRadius })).entries).toBeGreaterThan(0);
  });

  test("an aborted build stops with the signal's reason", async () => {
    const control = new AbortController();
    const onProgress = () => control.abort(new Error("enough"));
    await expect(buildHierarchy(graph, { signal: control.signal, onProgress })).rejects.toThrow(
      "enough",
    );
  });
});

describe.each(["adaptive", "layered"])("a contraction that the caller has, for %s,", (method) => {
  const edges = streets(20, seededRandom(5), true);
  const graph = createGraph(edges);
  const options = { method, ratios: { origin: 10, destination: 2 } };

  test("gives the same costs for less work", async () => {
    const first = await buildHierarchy(graph, options);
    const { contraction } = first.source;
    const second = await buildHierarchy(graph, { ...options, contraction });
    expect(second.source.contraction).toBe(contraction);
    expect(second.stored).toEqual(first.stored);
    const later = await buildHierarchy(graph, { ...options, contraction: async () => contraction });
    expect(later.stored).toEqual(first.stored);
    expect(second.nodesExplored).toBeLessThan(first.nodesExplored);
  });

  test("is refused if it is of another size, direction or costs", async () => {
    const others = [streets(19, seededRandom(5), true), streets(20, seededRandom(6), true)];
    for (const other of [...others.map(createGraph), reverseGraph(graph)]) {
      const { contraction } = (await buildHierarchy(other, options)).source;
      const built = buildHierarchy(graph, { ...options, contraction });
      await expect(built).rejects.toThrow(/`contraction` is not that of this graph/);
    }
  });
});
