import { InputError } from "@hierx/graph";
import { decayFunction, describeDecay, parseDecay } from "@hierx/operator";
import { expect, test } from "vitest";

const readTable = async () => ({ costs: [60, 120, 120, 300], weights: [1, 0.5, 0.2, 0.2] });

test.each([
  ["power:offset=300,exponent=2", 100, 1 / 160_000],
  [" Power: Offset = 1min, exponent=1.5", 40, 0.001],
  ["exponential:scale=600", 600, 1 / Math.E],
  ["exponential:halfLife=0.5h", 3600, 0.25],
  ["gaussian:sigma=10", 20, Math.exp(-2)],
  ["step:cutoff=15min", 900, 1],
  ["step:cutoff=900", 900.001, 0],
  ["linear:cutoff=100", 75, 0.25],
  ["logistic:midpoint=900,scale=60", 900, 0.5],
  ["table:file=C:\\data\\a,b.csv", 0, 1],
  ["table:file=a.csv", 90, 0.75],
  ["table:file=a.csv", 120, 0.5],
  ["table:file=a.csv", 121, 0.2],
  ["table:file=a.csv", 301, 0],
])("%s at %d", async (text, cost, weight) => {
  expect(decayFunction(await parseDecay(text, { readTable }))(cost)).toBeCloseTo(weight, 12);
});

test.each([
  ["cubic:scale=1", /unknown: choose one of power/],
  ["constructor", /unknown/],
  ["power:exponent=2", /infinite at cost 0/],
  ["power:offset=300", /lacks its exponent/],
  ["power:offset=300,exponent=-2", /0 or more/],
  ["exponential:rate=0.1", /unknown setting "rate=0.1"/],
  ["exponential:scale=1,halfLife=2", /twice/],
  ["exponential:scale=0", /above 0/],
  ["step:cutoff=5km", /"5km"/],
  ["step:cutoff=", /must be a number/],
  ["table:file=a.csv", /cannot be read/],
])("%s is refused", async (text, message) => {
  const error = await parseDecay(text).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test("a time on a network of unknown unit is never taken silently", async () => {
  await expect(parseDecay("step:cutoff=5min", { costUnit: "unknown" })).rejects.toThrow(InputError);
  const warnings = [];
  const spec = await parseDecay("step:cutoff=5min", {
    costUnit: "unknown",
    onWarning: (text) => warnings.push(text),
  });
  expect([spec.cutoff, warnings.length]).toEqual([300, 1]);
});

test("the formula carries its units", () => {
  expect(describeDecay({ name: "power", offset: 300, exponent: 2 }, { costUnit: "seconds" })).toBe(
    "f(c) = (c + 300 s)^-2, with c in seconds",
  );
});
