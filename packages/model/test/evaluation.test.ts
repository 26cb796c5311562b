import { describeError } from "@hierx/eval";
import { exampleTown } from "@hierx/model";
import { describe, expect, test } from "vitest";
import { POWER, relativeError } from "./support/networks.mjs";
import { expectRefusal, setUp } from "./support/setup.mjs";

const { open, file } = setUp();
// Large enough that neither stored costs nor a folded sweep are exact.
const town = exampleTown({ radius: 3500 });
const city = exampleTown({ radius: 9000 });
const STEP = "step:cutoff=200";
const gravity = { columns: ["jobs"], decay: STEP };
const market = { columns: ["jobs"], demand: "population" };
const valuesOf = ({ fields }) => fields[0].values;

describe("the default method", () => {
  test("is exact on a town, and the same after a save, a scenario and another activity", async () => {
    const model = await open(town);
    const first = await model.access(gravity);
    expect(first.summary).toMatchObject({ evaluation: "exact", error: { jobs: { exact: true } } });
    expect(valuesOf(first)).toEqual(
      valuesOf(await (await open(town, { method: "exact" })).access(gravity)),
    );
    const stored = { ...gravity, evaluation: "stored", check: 0 };
    const firstStored = await (await open(town)).access(stored);
    await model.access({ ...stored, columns: ["population"] });
    await model.save(file("town.hx"));
    const changes = [{ action: "close", edge: 7 }];
    await (await model.scenario({ column: "jobs", decay: STEP, changes })).model.close();
    expect(valuesOf(await model.access(gravity))).toEqual(valuesOf(first));
    expect(valuesOf(await model.access(stored))).toEqual(valuesOf(firstStored));
    const saved = await (await open(file("town.hx"))).access(gravity);
    expect(saved.summary.evaluation).toBe("exact");
    expect(valuesOf(saved)).toEqual(valuesOf(first));
  });

  test("folds what would take long, and stores where many calls follow", async () => {
    const model = await open(city, { accuracy: "draft" });
    const slow = { columns: ["population"], decay: (cost) => (cost + 300) ** -2 };
    const folded = await model.access(slow);
    expect(folded.summary.evaluation).toBe("folded");
    const { rmse, exact, samples } = folded.fields[0].error;
    expect(exact).toBeUndefined();
    expect(samples).toBeGreaterThan(300);
    expect(rmse).toBeGreaterThan(1e-5);
    expect(rmse).toBeLessThan(0.005);
    const values = model.network.columns.find(({ name }) => name === "population").values;
    const columns = Array.from({ length: 30 }, (_, k) => ({ name: `p${k}`, values }));
    const many = await model.access({ columns, decay: POWER, repeated: true, check: 0 });
    expect(many.summary.evaluation).toBe("stored");
  });

  test("can be told, on the model or on a call", async () => {
    const model = await open(town, { evaluation: "folded" });
    expect((await model.access(gravity)).summary.evaluation).toBe("folded");
    expect((await model.access({ ...gravity, evaluation: "exact" })).summary.evaluation).toBe(
      "exact",
    );
    await expectRefusal(model.access({ ...gravity, evaluation: "quick" }), /exact, folded, stored/);
    const { summary } = await (await open(town, { method: "exact", evaluation: "folded" })).access(
      gravity,
    );
    expect(summary.evaluation).toBe("exact");
    expect(summary.warnings.join()).toMatch(/`evaluation` has no effect/);
  });

  test("gives several decays and columns their own fields", async () => {
    const decay = [POWER, STEP, "exponential:scale=100"];
    const call = { columns: ["jobs", "population"], decay, check: 0 };
    const { fields } = await (await open(town)).access({ ...call, evaluation: "folded" });
    const exact = await open(town, { method: "exact" });
    for (const [term, { values }] of fields.entries()) {
      const alone = await exact.access({
        columns: [call.columns[term % 2]],
        decay: decay[term >> 1],
        check: 0,
      });
      expect(relativeError(values, valuesOf(alone))).toBeLessThan(0.0015);
    }
  });
});

describe.each(["folded", "stored"])("the error of a %s result", (evaluation) => {
  test.each([
    ["gravity", STEP],
    ["singly", "linear:cutoff=300"],
    ["2sfca", STEP],
    ["3sfca", "gaussian:sigma=100"],
    ["bfca", POWER],
    ["availability", POWER],
    ["doubly", "exponential:scale=200"],
  ])("is that of %s itself", async (measure, decay) => {
    const call = {
      ...(measure === "gravity" ? gravity : market),
      measure,
      decay,
      rescale: measure === "doubly" || undefined,
    };
    const wanted = valuesOf(
      await (await open(town, { method: "exact" })).access({ ...call, check: 0 }),
    );
    const model = await open(town, { accuracy: "draft", evaluation });
    await model.build();
    const [{ values, error }] = (await model.access(call)).fields;
    const truth = relativeError(values, wanted);
    expect(truth).toBeGreaterThan(1e-6);
    expect(error.exact).toBeUndefined();
    expect(error.of).toBeUndefined();
    // Balancing stops within a tolerance, so two exact runs of doubly differ a little.
    expect(Math.abs(error.rmse - truth)).toBeLessThan(measure === "doubly" ? 3e-4 : 1e-6 * truth);
    if (evaluation === "folded") expect(truth).toBeLessThan(0.01);
  });
});

test("a measure too large to work out again says what was measured", async () => {
  const call = {
    ...market,
    columns: ["population"],
    measure: "2sfca",
    decay: (cost) => (cost + 300) ** -2,
  };
  const result = await (await open(city, { accuracy: "draft" })).access(call);
  const { error } = result.fields[0];
  expect(describeError(error)).toMatch(/measured on the last sum of 2sfca/);
  expect(result.map().error.of).toBe(error.of);
});

test("a sample that finds no error does not rule one out", async () => {
  const values = new Float64Array(town.nodeCount).fill(1, 0, 3);
  const call = {
    columns: [{ name: "few", values }],
    decay: "step:cutoff=1e9",
    evaluation: "folded",
  };
  const { error } = (await (await open(town)).access({ ...call, check: 8 })).fields[0];
  expect(error.rmse).toBeLessThan(1e-6);
  expect(error.intervals.rmse[1]).toBeGreaterThan(0.01);
});

test("doubly iterates on stored costs, and still meets exact totals", async () => {
  const call = {
    ...market,
    measure: "doubly",
    rescale: true,
    decay: "power:offset=100,exponent=2.5",
  };
  const plain = await (await open(town, { method: "exact" })).access(call);
  const sketched = await (await open(town)).access(call);
  expect(sketched.summary).toMatchObject({
    evaluation: "exact",
    convergence: { jobs: { converged: true } },
  });
  expect(sketched.summary.entries).toBeGreaterThan(0);
  expect(relativeError(valuesOf(sketched), valuesOf(plain))).toBeLessThan(2e-4);
});
