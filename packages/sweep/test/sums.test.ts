import { createGraph, gridNetwork, InputError, seededRandom } from "@hierx/graph";
import { createWorkerScheduler } from "@hierx/parallel/node";
import { createRouter } from "@hierx/sweep";
import { exactSums, foldedSums } from "@hierx/sweep/internal";
import { afterAll, describe, expect, test } from "vitest";
import { edgeList, range, relativeError, streets } from "../../../test/support/graphs.js";
import { copyingScheduler } from "../../parallel/test/schedulers.mjs";
import { DECAYS, denseEdges, masses, withOracle } from "./support.js";

const scheduler = createWorkerScheduler({ workers: 2 });
afterAll(() => scheduler.close());

const tolerance = 1.5e-5;
const [power, , exponential, , , step] = DECAYS;

async function prepared(edges, every) {
  const oracle = withOracle(edges, every);
  const router = await createRouter(oracle.graph, { scheduler });
  const sumsOf = (decays, columns, more) => ({
    curves: decays.map(({ decay }) => ({ decay })),
    columns,
    isOrigin: oracle.all,
    selfInteraction: true,
    ...more,
  });
  return { ...oracle, router, sumsOf, x: masses(edges.nodeCount, 1) };
}

/** At every sampled node, and with 0 only where the sum is 0. */
function expectExact(got, wanted) {
  const wrong = wanted.findIndex((sum, i) => !(Math.abs(got[i] - sum) <= 1e-10 * sum));
  expect(wrong, `${got[wrong]} is not ${wanted[wrong]}`).toBe(-1);
}

describe.each([
  ["one-way streets with islands", streets(44, seededRandom(3), true)],
  ["a network that barely contracts", denseEdges(250, seededRandom(3), true)],
])("exact sums on %s", async (_, edges) => {
  const { router, sumsOf, sums, at, x } = await prepared(edges, 13);
  const rare = masses(edges.nodeCount, 2, 0.2);

  test.each(DECAYS)("equal Dijkstra's for $label, from either side", async (each) => {
    for (const [columns, selfInteraction] of [
      [[x, rare], true],
      [[x], false],
      [[rare], true],
      [[rare], false],
    ]) {
      const { fields } = await exactSums(router, sumsOf([each], columns, { selfInteraction }), {
        scheduler,
      });
      for (const [k, column] of columns.entries())
        expectExact(at(fields[k]), sums(each.f, column, selfInteraction));
    }
  });

  test("take an exponent, a further cutoff and several curves in one pass", async () => {
    const curves = DECAYS.slice(0, 8).flatMap(({ decay }) => [
      { decay, exponent: 2 },
      { decay, cutoff: 250.05 },
    ]);
    const { fields } = await exactSums(router, sumsOf([], [x], { curves }), { scheduler });
    for (const [i, { f }] of DECAYS.slice(0, 8).entries()) {
      expectExact(
        at(fields[2 * i]),
        sums((c) => f(c) ** 2, x),
      );
      expectExact(
        at(fields[2 * i + 1]),
        sums((c) => (c <= 250.05 ? f(c) : 0), x),
      );
    }
  });

  test("come out the same from the plain twins", async () => {
    for (const column of [x, rare]) {
      for (const decays of [DECAYS.slice(0, 7), [step]]) {
        const isOrigin = new Uint8Array(edges.nodeCount).map((_, node) =>
          Number(node % 13 === 0 || decays.length === 1),
        );
        const { fields } = await exactSums(router, sumsOf(decays, [column], { isOrigin }), {
          plain: true,
        });
        for (const [i, { f }] of decays.entries()) expectExact(at(fields[i]), sums(f, column));
      }
    }
  });
});

test("a cost that equals a cutoff is inside it, whatever the order of the sum", async () => {
  const line = edgeList(
    3000,
    range(2999).map((node) => [node, node + 1, 0.1]),
  );
  const router = await createRouter(createGraph(line));
  const ones = new Float64Array(3000).fill(1);
  const sums = { columns: [ones], isOrigin: new Uint8Array(3000).fill(1), selfInteraction: true };
  const counts = range(3000).map((node) => 1 + Math.min(node, 603) + Math.min(2999 - node, 603));
  const table = { name: "table", costs: [0, 60.3], weights: [1, 1] };
  for (const decay of [{ name: "step", cutoff: 60.3 }, table]) {
    const [field] = (await exactSums(router, { ...sums, curves: [{ decay }] }, {})).fields;
    expectExact(field, counts);
  }
  const far = { ...sums, columns: [ones.map((_, node) => Number(node === 0))] };
  const [slope] = (
    await exactSums(router, { ...far, curves: [{ decay: { name: "linear", cutoff: 60.3 } }] }, {})
  ).fields;
  expect(slope.findLastIndex((sum) => sum > 0)).toBe(602);
});

describe("folded sums on one-way streets", async () => {
  const edges = streets(80, seededRandom(4), true);
  const { router, sumsOf, sums, at, x } = await prepared(edges, 31);
  const fold = (asked, options) => foldedSums(router, asked, { tolerance, scheduler, ...options });

  test.each(DECAYS)(
    "are near Dijkstra's for $label, and nearer with less tolerance",
    async (each) => {
      const wanted = sums(each.f, x);
      const [rough, fine] = await Promise.all(
        [1e-2, tolerance].map(async (tolerance) =>
          relativeError(at((await fold(sumsOf([each], [x]), { tolerance })).fields[0]), wanted),
        ),
      );
      expect(rough).toBeGreaterThan(Math.max(1e-5, 2 * fine));
      expect(fine).toBeLessThan(0.001);
    },
  );

  test("work out far fewer costs than exact ones", async () => {
    const { explored } = await fold(sumsOf([power], [x]), { tolerance: 3e-4 });
    expect(explored).toBeLessThan(0.4 * edges.nodeCount ** 2);
  });

  test("hold for several columns and curves at once, one of them half on one node", async () => {
    const heavy = x.with(
      3333,
      x.reduce((a, b) => a + b),
    );
    const [decays, columns] = [
      [power, exponential, step],
      [x, heavy, masses(edges.nodeCount, 5, 0.002)],
    ];
    const { fields } = await fold(sumsOf(decays, columns));
    for (const [term, field] of fields.entries()) {
      const wanted = sums(decays[Math.floor(term / 3)].f, columns[term % 3]);
      expect(relativeError(at(field), wanted)).toBeLessThan(0.001);
    }
  });

  test("leave out a node's own mass, however large its weight", async () => {
    const spike = {
      decay: { name: "power", offset: 0.001, exponent: 2 },
      f: (c) => (c + 0.001) ** -2,
    };
    for (const each of [spike, step]) {
      const { fields } = await fold(sumsOf([each], [x], { selfInteraction: false }));
      expect(relativeError(at(fields[0]), sums(each.f, x, false))).toBeLessThan(0.001);
    }
  });

  test("serve a few origins as well as all", async () => {
    const isOrigin = new Uint8Array(edges.nodeCount).map((_, node) =>
      Number(node % 31 === 0 || node % 3 === 0),
    );
    const [field] = (await fold(sumsOf([power], [x], { isOrigin }))).fields;
    expect(relativeError(at(field), sums(power.f, x))).toBeLessThan(0.001);
    expect(field.some((sum, node) => sum !== 0 && !isOrigin[node])).toBe(false);
  });

  test("do not depend on the threads", async () => {
    const many = { ...copyingScheduler(), workers: 9 };
    const results = [scheduler, undefined, many].map((scheduler) =>
      fold(sumsOf([power], [x]), { scheduler }),
    );
    const [first, ...others] = await Promise.all(results);
    for (const other of others) expect(other).toEqual(first);
  });

  test.each([power, step, DECAYS[8]])(
    "are folded alike by the plain twins, for $label",
    async (each) => {
      const isOrigin = new Uint8Array(edges.nodeCount).map((_, node) => Number(node < 1400));
      const asked = sumsOf([each], [x], { isOrigin });
      const [simd, plain] = await Promise.all(
        [false, true].map((plain) => fold(asked, { plain, tolerance: 1e-3 })),
      );
      const exact = await exactSums(router, asked, { scheduler });
      const error = relativeError(simd.fields[0], exact.fields[0]);
      // A fold near its limit may fall the other way, as the twins round differently.
      expect(relativeError(plain.fields[0], simd.fields[0])).toBeLessThan(error / 5);
      expect(plain.explored / simd.explored).toBeCloseTo(1, 2);
    },
  );

  test("refuse a function only at costs that the network has", async () => {
    const upTo = (limit) => ({
      decay(cost) {
        if (cost > limit) throw new InputError(`No weight at ${cost}.`);
        return 1 / (1 + cost);
      },
    });
    await expect(fold(sumsOf([upTo(500)], [x]))).rejects.toThrow(/No weight at 500/);
    expect((await fold(sumsOf([upTo(10_000)], [x]))).fields[0].every(Number.isFinite)).toBe(true);
  });
});

test("folded counts on a lattice, where whole rings lie on the cutoff, have no bias", async () => {
  const grid = gridNetwork({ side: 90 });
  const { router, sumsOf, sums, at, x } = await prepared(
    { ...grid, cost: grid.cost.map(() => 30) },
    41,
  );
  const count = (cost) => Number(cost <= 1200);
  for (const decay of [{ name: "step", cutoff: 1200 }, count]) {
    const { fields } = await foldedSums(router, sumsOf([{ decay }], [x]), {
      tolerance: 1e-3,
      scheduler,
    });
    const [got, wanted] = [at(fields[0]), sums(count, x)].map((all) => all.reduce((a, b) => a + b));
    expect(got).not.toBe(wanted);
    expect(Math.abs(got / wanted - 1)).toBeLessThan(0.002);
  }
});

test("folded sums hold on a network that barely contracts", async () => {
  const { router, sumsOf, sums, at, x } = await prepared(
    denseEdges(1200, seededRandom(6), false),
    23,
  );
  expect(router.contraction.core.filter(Boolean).length).toBeGreaterThan(1000);
  const { fields } = await foldedSums(router, sumsOf([power], [x]), { tolerance, scheduler });
  expect(relativeError(at(fields[0]), sums(power.f, x))).toBeLessThan(0.001);
});
