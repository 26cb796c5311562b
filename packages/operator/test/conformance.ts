import { createGraph, InputError, seededRandom } from "@hierx/graph";
import { createWorkerScheduler } from "@hierx/parallel/node";
import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import {
  awkwardEdges,
  bruteCosts,
  dot,
  holds,
  range,
  relativeError,
  streets,
  weightOf,
} from "../../../test/support/graphs.js";

const decay = { name: "power", offset: 30, exponent: 2 };
const randomVector = (count, seed) => {
  const random = seededRandom(seed);
  return range(count).map(() => (random() < 0.3 ? 0 : 10 * random()));
};

/**
 * What every operator must do. `create(graph, options)` takes decay, origins, destinations,
 * selfInteraction and scheduler. `error` is the relative error allowed against brute force, on a town
 * of `side` by `side` nodes, and `together` that between a vector alone and among others.
 */
export function conforms(name, create, { error, side = 26, together = 1e-6 }) {
  const schedulers = [1, 2].map((workers) => createWorkerScheduler({ workers }));
  const town = streets(side, seededRandom(5), true);
  const subset = (count, seed) =>
    range(count).filter((node) => node === seed % count || (node * 7 + seed) % 3);

  describe(`${name} conforms`, () => {
    afterAll(() => Promise.all(schedulers.map((scheduler) => scheduler.close())));

    test("each reachable pair of an origin and a destination counts exactly once", () =>
      holds(
        [awkwardEdges(90), fc.nat(99), fc.boolean(), fc.boolean()],
        async (edges, seed, all, selfInteraction) => {
          const nodes = range(edges.nodeCount);
          const [origins, destinations] = all
            ? [nodes, nodes]
            : [subset(nodes.length, seed), subset(nodes.length, seed + 1)];
          const operator = await create(createGraph(edges), {
            decay: () => 1,
            origins,
            destinations,
            selfInteraction,
          });
          const x = randomVector(nodes.length, seed);
          const wanted = bruteCosts(edges).map((row, i) =>
            origins.includes(i)
              ? dot(
                  destinations.map((j) => +(row[j] < Infinity && (selfInteraction || i !== j))),
                  destinations.map((j) => x[j]),
                )
              : 0,
          );
          expect(relativeError(await operator.apply(x), wanted)).toBeLessThan(1e-5);
          operator.dispose();
        },
        40,
      ));

    test("the transpose is the adjoint, and a row is a row", () =>
      holds(
        [awkwardEdges(90), fc.nat(99)],
        async (edges, seed) => {
          const operator = await create(createGraph(edges), {
            decay,
            origins: subset(edges.nodeCount, seed),
          });
          const [x, y] = [seed, seed + 1].map((each) => randomVector(edges.nodeCount, each));
          const forward = await operator.apply(x);
          const origin = seed % edges.nodeCount;
          const got = [
            dot(await operator.applyTransposed(y), x),
            dot(await operator.row(origin), x),
          ];
          expect(Math.abs(got[0] - dot(forward, y))).toBeLessThanOrEqual(1e-5 * got[0]);
          expect(Math.abs(got[1] - forward[origin])).toBeLessThanOrEqual(1e-5 * got[1]);
          operator.dispose();
        },
        25,
      ));

    test("it is near brute force on one-way streets", async () => {
      const x = randomVector(town.nodeCount, 1);
      const wanted = bruteCosts(town).map((row) =>
        dot(
          row.map((cost) => weightOf((c) => (c + 30) ** -2, cost)),
          x,
        ),
      );
      const operator = await create(createGraph(town), { decay });
      expect(relativeError(await operator.apply(x), wanted)).toBeLessThan(error);
    });

    test("several vectors, at once or in overlapping calls, equal one at a time", async () => {
      const operator = await create(createGraph(town), { decay, scheduler: schedulers[1] });
      const xs = range(6).map((seed) => randomVector(town.nodeCount, seed));
      const [many, ...singles] = await Promise.all([
        operator.applyMany(xs),
        ...xs.map((x) => operator.apply(x)),
      ]);
      for (const [k, single] of singles.entries())
        expect(relativeError(many[k], single)).toBeLessThan(together);
      expect(await operator.applyMany([])).toEqual([]);
    });

    test("no workers, one and two agree to the bit", async () => {
      const x = randomVector(town.nodeCount, 2);
      const results = [];
      for (const scheduler of [undefined, ...schedulers]) {
        const operator = await create(createGraph(town), { decay, scheduler });
        results.push([await operator.apply(x), await operator.applyTransposed(x)]);
        operator.dispose();
      }
      expect(results[1]).toEqual(results[0]);
      expect(results[2]).toEqual(results[0]);
    });

    test("bad vectors, bad decays, aborts and use after dispose are errors", async () => {
      const graph = createGraph(streets(4, seededRandom(1)));
      const ones = new Array(16).fill(1);
      const operator = await create(graph, { decay });
      const before = await operator.apply(ones);
      await expect(operator.apply([1])).rejects.toThrow(InputError);
      await expect(operator.apply(ones.with(3, Number.NaN))).rejects.toThrow(/node 3/);
      await expect(operator.row(16)).rejects.toThrow(InputError);
      await expect(operator.apply(ones, { signal: AbortSignal.abort() })).rejects.toThrow();
      expect(await operator.apply(ones)).toEqual(before);
      operator.dispose();
      await expect(operator.apply(ones)).rejects.toThrow(/disposed/);
      await expect(create(graph, { decay: (cost) => 1 / cost })).rejects.toThrow(InputError);
    });
  });
}
