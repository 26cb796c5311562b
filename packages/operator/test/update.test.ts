import { createGraph, InputError, seededRandom } from "@hierx/graph";
import { buildHierarchy, lookupCost, updateHierarchy } from "@hierx/hierarchy";
import { costAt, encodeCosts, LANES } from "@hierx/hierarchy/internal";
import { createExactOperator, createOperator } from "@hierx/operator";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  awkwardEdges,
  bruteCosts,
  bruteCostsFrom,
  changed,
  dot,
  edgeList,
  holds,
  isClose,
  range,
  relativeError,
  streets,
} from "../../../test/support/graphs.js";

const power = { name: "power", offset: 30, exponent: 2 };
const ratios = { origin: 4, destination: 3 };
const activity = (count) => range(count).map((node) => 1 + (node % 4));
const field = async (hierarchy, decay = power) => {
  const operator = await createOperator(hierarchy, { decay });
  const result = await operator.apply(activity(hierarchy.nodeCount));
  operator.dispose();
  return result;
};
const update = (hierarchy, edges) => updateHierarchy(hierarchy, { graph: createGraph(edges) });

/** Each row's mean costs to the probes of its own block and of its parent's. */
function expectFreshOffsets({ stored, history }, edges) {
  const { rowOffsets } = stored;
  if (!rowOffsets) return;
  const { rows, cells } = history.unsplit ?? stored;
  const { probes, probeStart, arrive, depart } = rowOffsets;
  for (const [row, origin] of rows.node.entries()) {
    if (origin < 0) continue;
    const costs = bruteCostsFrom(edges, origin);
    const meanTo = (block) => {
      const own = block < 0 ? [] : probes.subarray(probeStart[block], probeStart[block + 1]);
      const finite = Array.from(own, (cell) => costs[cells.node[cell]]).filter(Number.isFinite);
      return finite.reduce((sum, cost) => sum + cost / finite.length, 0);
    };
    const wanted = [meanTo(rows.parent[row] >> 3), meanTo(row >> 3)];
    if (!isClose(arrive[row], wanted[0]) || !isClose(depart[row], wanted[1]))
      expect.fail(`Row ${row}: ${[arrive[row], depart[row]]} is not ${wanted}`);
  }
}

function expectFreshCosts({ stored: { chunks, rows, cells }, history }, edges, tolerance) {
  const unsplit = history?.unsplit;
  if (unsplit)
    expectFreshCosts({ stored: { chunks: unsplit.chunks, rows, cells } }, edges, tolerance);
  // The columns of a torn row's zones are blank in the other lanes of their block.
  const isBlank = (cost) =>
    Number.isNaN(cost) || (cost === Infinity && unsplit?.tears.rows.length > 0);
  const costs = new Map();
  const from = (node) => costs.get(node) ?? costs.set(node, bruteCostsFrom(edges, node)).get(node);
  for (const chunk of chunks) {
    for (let i = 0; i < (chunk.blockStart.length - 1) * LANES; i++) {
      const origin = rows.node[chunk.firstBlock * LANES + i];
      for (
        let column = chunk.blockStart[i >> 3];
        origin >= 0 && column < chunk.blockStart[(i >> 3) + 1];
        column++
      ) {
        const stored = costAt(chunk, column * LANES + (i % LANES));
        const wanted = from(origin)[cells.node[chunk.cells[chunk.columns[column]]]];
        if (!isBlank(stored) && !isClose(stored, wanted, tolerance))
          expect.fail(`${stored} is not ${wanted}`);
      }
    }
  }
}

async function compact(graph) {
  const built = await buildHierarchy(graph, { ratios });
  const chunks = built.stored.chunks.map((chunk) => ({ ...chunk, ...encodeCosts(chunk.costs) }));
  return { ...built, stored: { ...built.stored, chunks } };
}

describe.each([
  ["layered", (graph) => buildHierarchy(graph, { method: "layered" }), 1e-6],
  ["adaptive", (graph) => buildHierarchy(graph, { ratios }), 1e-6],
  ["adaptive in 16 bits", compact, 2.5e-4],
])("updating %s", (_, build, tolerance) => {
  const towns = fc
    .tuple(fc.nat(), fc.boolean())
    .map(([seed, directed]) => streets(13, seededRandom(seed), directed));

  test("after any changes the stored costs are fresh, and each reachable pair counts once", () =>
    holds(
      [fc.oneof(awkwardEdges(), towns), fc.nat()],
      async (start, seed) => {
        const random = seededRandom(seed);
        const history = [start];
        let hierarchy = await build(createGraph(start));
        for (let step = 0; step < 6; step++) {
          const earlier = history[Math.floor(random() * history.length)];
          const undoes = random() < 0.25 && earlier.nodeCount === hierarchy.nodeCount;
          const edges = undoes ? earlier : changed(history.at(-1), random);
          history.push(edges);
          ({ hierarchy } = await update(hierarchy, edges));
          expectFreshCosts(hierarchy, edges, tolerance);
          expectFreshOffsets(hierarchy, edges);
          const wanted = bruteCosts(edges).map((row) =>
            dot(row.map(Number.isFinite), activity(row.length)),
          );
          expect(
            relativeError(await field(hierarchy, { name: "step", cutoff: 1e9 }), wanted),
          ).toBeLessThan(1e-5);
        }
      },
      30,
    ));

  test("undoing changes restores the field to the bit, and the base is left as it was", () =>
    holds(
      [fc.nat()],
      async (seed) => {
        const random = seededRandom(seed);
        const edges = streets(16, random);
        const base = await build(createGraph(edges));
        const before = await field(base);
        let scheme = edges;
        for (let step = 0; step < 8; step++) scheme = changed(scheme, random, { adds: false });
        const [a, b] = [0, 255].map((corner) =>
          bruteCostsFrom(edges, 136).findLastIndex(
            (cost, node) => cost < Infinity && node <= corner + 20,
          ),
        );
        scheme = {
          ...scheme,
          from: [...scheme.from, a],
          to: [...scheme.to, b],
          cost: [...scheme.cost, 1],
        };
        const after = await update(base, scheme);
        const undone = await update(after.hierarchy, edges);
        expect(await field(base)).toEqual(before);
        expect(await field(undone.hierarchy)).toEqual(before);
        expect(undone.hierarchy.entries).toBe(base.entries);
      },
      10,
    ));

  test("a place out of the change's reach keeps its value exactly, and most costs are not searched", async () => {
    const edges = streets(45, seededRandom(1));
    const base = await build(createGraph(edges));
    const { hierarchy, report } = await update(base, { ...edges, cost: edges.cost.with(2, 1) });
    const decay = { name: "linear", cutoff: 150 };
    const [before, after] = [await field(base, decay), await field(hierarchy, decay)];
    expect(after[edges.from[2]]).toBeGreaterThan(before[edges.from[2]]);
    expect(after.subarray(1400)).toEqual(before.subarray(1400));
    expect(report.entriesRecomputed).toBeLessThan(base.entries / 4);
  });

  test("joining two islands by a one-way link rebuilds, and says why", async () => {
    const pairs = [
      [0, 1, 1],
      [1, 0, 1],
      [2, 3, 1],
      [3, 2, 1],
    ];
    const base = await build(createGraph(edgeList(4, pairs, true)));
    const { report } = await update(base, edgeList(4, [...pairs, [1, 2, 1]], true));
    expect(report.rebuilt).toMatch(/joins/);
    await expect(update(base, edgeList(3, [], true))).rejects.toThrow(InputError);
  });
});

test("a shortcut between far places is resolved as finely as a fresh build would", async () => {
  const edges = streets(50, seededRandom(2));
  const scheme = {
    ...edges,
    from: [...edges.from, 255],
    to: [...edges.to, 2244],
    cost: [...edges.cost, 5],
  };
  const { hierarchy } = await update(await buildHierarchy(createGraph(edges), { ratios }), scheme);
  const exact = await (await createExactOperator(hierarchy.graph, { decay: power })).apply(
    activity(2500),
  );
  const fresh = await field(await buildHierarchy(hierarchy.graph, { ratios }));
  expect(relativeError(await field(hierarchy), exact)).toBeLessThan(
    1.5 * relativeError(fresh, exact),
  );
});

describe.each([false, true])("a wall that tears groups apart, directed: %s", async (directed) => {
  const side = 40;
  const edges = streets(side, seededRandom(3), directed);
  const isWithin = (node) =>
    [node % side, Math.floor(node / side)].every((at) => at >= 17 && at < 23);
  const crosses = (edge) => isWithin(edges.from[edge]) !== isWithin(edges.to[edge]);
  const walled = { ...edges, cost: edges.cost.map((cost, edge) => (crosses(edge) ? 2000 : cost)) };
  const base = await buildHierarchy(createGraph(edges), { ratios });
  const { hierarchy, report } = await update(base, walled);

  test("is repaired, so that the places behind it have their values about right", async () => {
    const exact = await (await createExactOperator(hierarchy.graph, { decay: power })).apply(
      activity(side * side),
    );
    const fresh = await field(await buildHierarchy(hierarchy.graph, { ratios }));
    const after = await field(hierarchy);
    const within = (values) => values.filter((_, node) => isWithin(node));
    expect(report.rebuilt).toBeUndefined();
    expect(relativeError(after, exact)).toBeLessThan(1.5 * relativeError(fresh, exact));
    expect(relativeError(within(after), within(exact))).toBeLessThan(0.05);
    expectFreshCosts(hierarchy, walled, 1e-6);
  });

  test("shows in the cost of every pair that it parts, and each pair still counts once", async () => {
    const nodes = range(side * side);
    const counts = await field(hierarchy, { name: "step", cutoff: 1e9 });
    for (const from of nodes.filter(isWithin)) {
      const costs = bruteCostsFrom(walled, from);
      const parted = nodes.filter((to) => !isWithin(to) && costs[to] < Infinity);
      const worst = Math.max(
        0,
        ...parted.map((to) => Math.abs(lookupCost(hierarchy, from, to) / costs[to] - 1)),
      );
      expect(worst).toBeLessThan(0.25);
      expect(counts[from]).toBeCloseTo(dot(costs.map(Number.isFinite), activity(side * side)), 1);
    }
  });

  test("leaves no trace once it is taken away", async () => {
    const undone = await update(hierarchy, edges);
    expect(await field(undone.hierarchy)).toEqual(await field(base));
    expect(undone.hierarchy.entries).toBe(base.entries);
  });
});
