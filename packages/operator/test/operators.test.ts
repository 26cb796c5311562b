import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { createGraph, seededRandom } from "@hierx/graph";
import { buildHierarchy, lookupCost } from "@hierx/hierarchy";
import { encodeCosts } from "@hierx/hierarchy/internal";
import { createExactOperator, createFoldedOperator, createOperator } from "@hierx/operator";
import { describe, expect, test } from "vitest";
import {
  awkwardEdges,
  bruteCosts,
  dot,
  edgeList,
  holds,
  range,
  relativeError,
  streets,
  weightOf,
} from "../../../test/support/graphs.js";
import { conforms } from "./conformance.js";

/** Only large hierarchies use 16-bit codes; this puts a small one on the same path. */
const withCodes = (hierarchy) => ({
  ...hierarchy,
  stored: {
    ...hierarchy.stored,
    chunks: hierarchy.stored.chunks.map((chunk) => ({ ...chunk, ...encodeCosts(chunk.costs) })),
  },
});
const stored =
  (settings, adapt = (hierarchy) => hierarchy) =>
  async (graph, options) =>
    createOperator(adapt(await buildHierarchy(graph, { ...options, ...settings })), {
      ...options,
      ...settings,
    });

// The least that `standard` ever uses. Left to itself it would store these small networks exactly.
const ratios = { origin: 10, destination: 2 };
const layered = { method: "layered", overlap: 1.5 };
const power = { name: "power", offset: 30, exponent: 2 };

conforms("exact", createExactOperator, { error: 1e-12 });
// What is folded depends on all the vectors of a pass.
const folds = { error: 0.0015, side: 40, together: 0.0015 };
conforms("folded", createFoldedOperator, folds);
conforms(
  "folded with a pin",
  (graph, options) => createFoldedOperator(graph, { ...options, pins: [0] }),
  folds,
);
conforms("layered", stored(layered), { error: 0.15 });
conforms("layered with a pin", stored({ ...layered, pins: [0] }), { error: 0.15 });
conforms("adaptive", stored({ ratios }), { error: 0.025 });
conforms("adaptive with a pin", stored({ ratios, pins: [0] }), { error: 0.025 });
conforms("adaptive in 16 bits, a shard per chunk", stored({ ratios, shardBytes: 1 }, withCodes), {
  error: 0.025,
});

test("a layered operator is the decay of the looked-up cost, also where that is 0", () =>
  holds([awkwardEdges()], async (edges) => {
    const hierarchy = await buildHierarchy(createGraph(edges), { ...layered, baseRadius: 2 });
    const f = (cost) => (cost > 9 && cost < 20 ? 0 : 1 / (1 + cost));
    const operator = await createOperator(hierarchy, { decay: f });
    for (const i of range(edges.nodeCount)) {
      const wanted = range(edges.nodeCount).map((j) => weightOf(f, lookupCost(hierarchy, i, j)));
      expect(relativeError(await operator.row(i), wanted)).toBeLessThan(1e-6);
    }
  }));

describe.each([
  ["layered", layered],
  ["adaptive", { ratios }],
])("%s", (_, settings) => {
  const edges = streets(22, seededRandom(3), true);
  const costs = bruteCosts(edges);
  const f = (cost) => weightOf((c) => (c + 30) ** -2, cost);

  test("pinned nodes have exact rows and columns", async () => {
    const operator = await stored({ ...settings, pins: [40, 333] })(createGraph(edges), {
      decay: power,
    });
    const column = await operator.apply(costs.map((_, node) => +(node === 333)));
    expect(
      relativeError(
        column,
        costs.map((row) => f(row[333])),
      ),
    ).toBeLessThan(1e-6);
    expect(relativeError(await operator.row(40), costs[40].map(f))).toBeLessThan(1e-6);
  });

  test("a cost at an inclusive cutoff counts, though float32 cannot hold it", async () => {
    const graph = createGraph(edgeList(2, [[0, 1, 10.1]]));
    const operator = await stored(settings)(graph, { decay: { name: "step", cutoff: 10.1 } });
    expect([...(await operator.apply([1, 2]))]).toEqual([3, 3]);
  });

  test("memory taken over from a disposed operator leaves no trace", async () => {
    const hierarchy = await buildHierarchy(createGraph(edges), settings);
    const x = costs.map((_, node) => node % 5);
    const first = await createOperator(hierarchy, { decay: power });
    const wanted = await first.apply(x);
    const other = await stored({ ratios })(createGraph(streets(23, seededRandom(4))), {
      decay: () => 9,
    });
    await other.apply(range(529));
    other.dispose();
    expect(await (await createOperator(hierarchy, { decay: power })).apply(x)).toEqual(wanted);
    expect(await first.apply(x)).toEqual(wanted);
  });
});

test("adaptive has no negative weight under a steep decay, and 16 bits change little", async () => {
  const hierarchy = await buildHierarchy(createGraph(streets(40, seededRandom(6))), { ratios });
  for (const decay of [{ name: "exponential", scale: 8 }, { name: "step", cutoff: 300 }, power]) {
    const [wide, compact] = await Promise.all(
      [hierarchy, withCodes(hierarchy)].map((each) => createOperator(each, { decay })),
    );
    for (const origin of [0, 820, 1599])
      expect(Math.min(...(await compact.row(origin)))).toBeGreaterThanOrEqual(0);
    const x = range(1600).map((node) => node % 7);
    expect(relativeError(await compact.apply(x), await wide.apply(x))).toBeLessThan(3e-3);
  }
});

test("a forest too large for one task sums as a small one does", async () => {
  const count = 40_000;
  const road = createGraph(
    edgeList(
      count,
      range(count - 1).map((node) => [node, node + 1, 1]),
    ),
  );
  const operator = await stored({ ratios })(road, { decay: { name: "step", cutoff: 1e9 } });
  const x = range(count).map((node) => node % 3);
  const total = new Array(count).fill(
    dot(
      x,
      x.map(() => 1),
    ),
  );
  expect(relativeError(await operator.apply(x), total)).toBeLessThan(1e-6);
  expect(relativeError(await operator.applyTransposed(x), total)).toBeLessThan(1e-6);
});

test("exact stops at the decay's cutoff, and sweeps from the activity when that is rare", async () => {
  const graph = createGraph(streets(80, seededRandom(1)));
  const bounded = await createExactOperator(graph, { decay: { name: "step", cutoff: 20 } });
  await bounded.apply(new Array(6400).fill(1));
  expect(bounded.nodesExplored).toBeLessThan(6400 ** 2 / 5);
  const sparse = await createExactOperator(graph, { decay: power });
  await sparse.apply(range(6400).map((node) => +(node === 210)));
  expect(sparse.nodesExplored).toBeLessThanOrEqual(6400);
});

describe("folded, on a network large enough to fold", () => {
  const graph = createGraph(streets(70, seededRandom(2), true));
  const random = seededRandom(3);
  const x = range(graph.nodeCount).map(() => random());
  const both = (options) =>
    Promise.all(
      [createFoldedOperator, createExactOperator].map((create) =>
        create(graph, { decay: power, ...options }),
      ),
    );

  test("is near the exact operator both ways, between zones and for masses of either sign", async () => {
    const nodes = range(graph.nodeCount);
    const zones = {
      origins: nodes.filter((node) => node % 5),
      destinations: nodes.filter((node) => node % 3),
    };
    const [folded, exact] = await both(zones);
    const signed = x.map((mass, node) => (node < 2000 ? -mass : mass));
    for (const [product, vector] of [
      ["apply", x],
      ["applyTransposed", x],
      ["apply", signed],
    ]) {
      const error = relativeError(await folded[product](vector), await exact[product](vector));
      expect(error).toBeGreaterThan(1e-6);
      expect(error).toBeLessThan(0.001);
    }
  });

  test("has exact rows and columns at its pins", async () => {
    const [folded, exact] = await both({ accuracy: "draft", pins: [2500] });
    const [got, wanted] = [await folded.apply(x), await exact.apply(x)];
    expect(got[2500] / wanted[2500]).toBeCloseTo(1, 12);
    expect(got[2501] / wanted[2501]).not.toBeCloseTo(1, 6);
    const alone = x.map((_, node) => +(node === 2500));
    expect(relativeError(await folded.apply(alone), await exact.apply(alone))).toBeLessThan(1e-12);
  });
});

test("without WebAssembly the plain twins give the kernels' results", () => {
  const script = `
    import { createGraph } from "@hierx/graph";
    import { buildHierarchy } from "@hierx/hierarchy";
    import { createExactOperator, createOperator } from "@hierx/operator";
    import { encodeCosts } from "@hierx/hierarchy/internal";
    if (process.argv[2] === "plain") delete globalThis.WebAssembly;
    const graph = createGraph(${JSON.stringify(streets(20, seededRandom(8), true))});
    const built = await buildHierarchy(graph, { ratios: ${JSON.stringify(ratios)} });
    const chunks = built.stored.chunks.map((chunk, i) => (i % 2 ? chunk : { ...chunk, ...encodeCosts(chunk.costs) }));
    const operator = await createOperator({ ...built, stored: { ...built.stored, chunks } }, { decay: ${JSON.stringify(power)} });
    const x = Array.from({ length: 400 }, (_, node) => node % 7);
    const results = [await operator.apply(x), await operator.applyTransposed(x), ...(await operator.applyMany([x, x.toReversed()]))];
    results.push(await (await createExactOperator(graph, { decay: ${JSON.stringify(power)} })).apply(x));
    console.log(JSON.stringify(results.flatMap((result) => [...result])));`;
  const cwd = fileURLToPath(new URL("..", import.meta.url));
  const [simd, plain] = ["simd", "plain"].map((mode) =>
    JSON.parse(
      execFileSync(process.execPath, ["--input-type=module", "-", mode], { cwd, input: script }),
    ),
  );
  expect(relativeError(plain, simd)).toBeLessThan(1e-5);
  expect(plain).not.toEqual(simd);
});

test("exact takes many vectors in several passes, and keeps their order", async () => {
  const graph = createGraph({ nodeCount: 2, from: [0], to: [1], cost: [5] });
  const operator = await createExactOperator(graph, { decay: { name: "step", cutoff: 9 } });
  const results = await operator.applyMany(range(600).map((k) => [k, 1]));
  expect(results.map((result) => [...result])).toEqual(range(600).map((k) => [k + 1, k + 1]));
  expect(operator.nodesExplored).toBeLessThan(600);
});

describe("applyInto", async () => {
  const graph = createGraph({ nodeCount: 4, from: [0, 1, 2], to: [1, 2, 3], cost: [5, 5, 5] });
  const hierarchy = await buildHierarchy(graph, { origins: [0, 1, 2], pins: [1] });
  const operator = await createOperator(hierarchy, { decay: { name: "step", cutoff: 7 } });
  const fresh = () => new Float64Array(4);

  test.each([1, 6])("overwrites every value of %i results", async (count) => {
    expect(hierarchy.zones.pins.map(({ node }) => node)).toEqual([1]);
    const xs = range(count).map((k) => [k, 1, 10, 100]);
    const results = xs.map(() => fresh().fill(Number.NaN));
    await operator.applyInto(xs, results);
    expect(results.map((result) => [...result])).toEqual(xs.map(([k]) => [k + 1, k + 11, 111, 0]));
  });

  test("refuses results that do not fit, or that it would overwrite while in use", async () => {
    const [x, both] = [fresh(), new Float64Array(8)];
    for (const results of [[], [new Float64Array(3)], [new Float32Array(4)]]) {
      await expect(operator.applyInto([x], results)).rejects.toThrow("Float64Array of 4 values");
    }
    await expect(operator.applyInto([x], [x])).rejects.toThrow("Result 0 shares memory");
    const first = both.subarray(0, 4);
    await expect(operator.applyInto([x, x], [first, both.subarray(3, 7)])).rejects.toThrow(
      "Result 1 shares memory",
    );
    await expect(operator.applyInto([x, x], [first, both.subarray(4)])).resolves.toBeUndefined();
  });
});
