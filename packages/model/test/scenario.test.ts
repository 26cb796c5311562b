import { describe, expect, test } from "vitest";
import { measureImpact } from "../src/scenario/impact.js";
import {
  allCosts,
  column,
  gravity,
  lattice,
  relativeError,
  transposed,
} from "./support/networks.mjs";
import { expectRefusal, setUp } from "./support/setup.mjs";

const { open, file } = setUp();
const network = lattice({ side: 14, directed: true });
const [people, jobs] = ["people", "jobs"].map((name) => column(network, name));
const decay = (cost) => Math.exp(-cost / 200);
const call = { column: "jobs", decay: "exponential:scale=200" };
const tunnel = [{ action: "add", from: "n15", to: "n180", cost: 20 }];
const sum = (values) => values.reduce((total, value) => total + value, 0);

/** The changed network, made by hand. */
function withArc({ edges, ...rest }, from, to, cost) {
  const longer = (name, value) => [...edges[name], value];
  const arcs = { from: longer("from", from), to: longer("to", to), cost: longer("cost", cost) };
  return { ...rest, edges: { ...arcs, reverseCost: longer("reverseCost", Infinity) } };
}

const [costsBefore, costsAfter] = [network, withArc(network, 15, 180, 20)].map(allCosts);

function exactChange(turn) {
  const before = gravity(turn(costsBefore), decay, jobs);
  return gravity(turn(costsAfter), decay, jobs).map((value, node) => value - before[node]);
}

describe.each(["exact", "adaptive", "layered"])("by the %s method", (method) => {
  test.each(["from", "to"])(
    "a new link changes access %s places, and its error is measured",
    async (direction) => {
      const model = await open(network, { method });
      const result = await model.scenario({ ...call, changes: tunnel, direction, check: 196 });
      const error = relativeError(
        result.change,
        exactChange(direction === "to" ? transposed : (same) => same),
      );
      // The link is shorter than the groups that it joins, which layered cannot resolve.
      if (method === "layered") expect(result.summary.warnings.join()).toMatch(/change is high/);
      else expect(error).toBeLessThan(method === "exact" ? 1e-9 : 0.1);
      expect(result.error.rmse).toBeCloseTo(error, 6);
    },
  );

  test("the base is left as it was, and the changed model can be saved and changed back", async () => {
    const model = await open(network, { method });
    const result = await model.scenario({ ...call, changes: tunnel });
    const access = { columns: ["jobs"], decay: call.decay };
    expect((await model.access(access)).fields[0].values).toEqual(result.before);
    await result.model.save(file("changed.hx"));
    const changes = [{ action: "close", from: "n15", to: "n180" }];
    const undone = await (await open(file("changed.hx"))).scenario({ ...call, changes });
    expect(undone.before).toEqual(result.after);
    expect(relativeError(undone.after, result.before)).toBeLessThan(1e-6);
  });

  test("a link that no path uses changes nothing at all", async () => {
    const changes = [{ action: "add", from: "n15", to: "n180", cost: 1e5 }];
    const { change, impact } = await (await open(network, { method })).scenario({
      ...call,
      changes,
    });
    expect(change.filter(Boolean)).toHaveLength(0);
    expect(impact.gainers.nodes + impact.losers.nodes).toBe(0);
  });

  test("jobs at a new node are reached", async () => {
    const changes = [
      { action: "node", id: "mall" },
      { action: "add", from: "n50", to: "mall", cost: 30, direction: "both" },
      { action: "activity", node: "mall", value: 1000 },
    ];
    const result = await (await open(network, { method })).scenario({ ...call, changes });
    const exact = Float64Array.from(costsBefore, (row) => 1000 * decay(row[50] + 30));
    expect(relativeError(result.change, exact)).toBeLessThan(1e-4);
    expect([result.table().ids.at(-1), result.before.at(-1)]).toEqual(["mall", 0]);
  });
});

test("gainers are weighted by the population", async () => {
  const model = await open(network, { method: "exact" });
  const { impact, before } = await model.scenario({
    ...call,
    changes: tunnel,
    population: "people",
  });
  const change = exactChange((same) => same);
  const gaining = people.map((count, node) => (change[node] > 1e-4 * before[node] ? count : 0));
  expect(impact).toMatchObject({
    weights: "people",
    population: sum(people),
    losers: { population: 0 },
  });
  expect(impact.gainers.population).toBe(sum(gaining));
  const gained = sum(gaining.map((count, node) => count * change[node]));
  expect(impact.gainers.meanChange).toBeCloseTo(gained / sum(gaining), 6);
});

test("for a cost, less is a gain, and being cut off is a loss with no mean", () => {
  const before = Float64Array.of(10, 10, Infinity);
  const after = Float64Array.of(4, Infinity, Infinity);
  const impact = measureImpact(
    { before, after, better: -1 },
    { name: "p", values: Float64Array.of(2, 3, 5) },
  );
  expect(impact.gainers).toEqual({ population: 2, nodes: 1, meanChange: -6 });
  expect(impact.losers).toEqual({ population: 3, nodes: 1, meanChange: 0 });
  expect([impact.meanBefore, impact.meanAfter]).toEqual([10, 4]);
});

test("activity added off the zones is not dropped in silence", async () => {
  const placed = { name: "shops", values: column(network, "zone") };
  const changes = [{ action: "activity", node: "n1", add: 40 }];
  const { summary } = await (await open(network, { zones: "zone" })).scenario({
    ...call,
    column: placed,
    changes,
  });
  expect(summary.warnings.join()).toMatch(
    /40 of the 106 in "shops" is on nodes that are not zones/,
  );
});

describe("a file of named scenarios", () => {
  const rows = "scenario,action,from,to,cost\ntunnel,add,n15,n180,20\nworks,close,n0,n1,\n";
  const changes = file("batch.csv", rows);

  test("runs each against the base", async () => {
    const model = await open(network);
    const names = [];
    for await (const result of model.scenarios({ ...call, changes })) {
      names.push(result.name);
      expect(result.after).toEqual(
        (await model.scenario({ ...call, changes, name: result.name })).after,
      );
      await result.model.close();
    }
    expect(names).toEqual(["tunnel", "works"]);
    await expectRefusal(
      model.scenario({ ...call, changes }),
      /several scenarios, "tunnel", "works"/,
    );
    await expectRefusal(model.scenario({ ...call, changes, name: "x" }), /no scenario "x"/);
  });

  test("is refused before the first is run if a later row names no link", async () => {
    const bad = file("bad.csv", `${rows}late,close,n0,n100,\n`);
    const model = await open(network);
    await expectRefusal(model.scenarios({ ...call, changes: bad }).next(), /bad\.csv,? row 4/);
    expect(model.info().built).toBe(false);
  });
});
