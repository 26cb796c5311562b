import { seededRandom } from "@hierx/graph";
import { describe, expect, test } from "vitest";
import { pseudoInverse } from "../src/baselines/pseudo-inverse.js";
import { deviation, fitNLogN, quantile, rankCorrelation } from "../src/experiments/statistics.js";
import { describeError } from "../src/sampled/describe.js";
import { estimateError } from "../src/sampled/estimate.js";
import { fieldImportance } from "../src/sampled/field-error.js";
import { nodeList, valuesAt, weightedSample } from "../src/sampled/sample.js";
import {
  describeWithScipy,
  expectClose,
  python,
  randomVector,
  total,
  trueError,
} from "./support.js";

const normal = (random) =>
  Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());

test("weighted samples estimate every node's own weight without bias", () => {
  const random = seededRandom(1);
  const importance = [50, 9, 5, 3, 2, 2, 1, 1, 0];
  const sums = new Float64Array(9);
  for (let round = 0; round < 20_000; round++) {
    const { nodes, weights } = weightedSample(nodeList(9), (node) => importance[node], 4, random);
    for (const [i, node] of nodes.entries()) sums[node] += weights[i] / 20_000;
  }
  expectClose(sums, [1, 1, 1, 1, 1, 1, 1, 1, 0], 0.06);
});

describe.each([
  ["even errors", 0],
  ["heavy-tailed errors", 0.6],
])("on a skewed field with %s", (_, tail) => {
  const random = seededRandom(2);
  const exact = new Float64Array(2000).map(() => Math.exp(1.2 * normal(random)));
  const noise = () => 0.01 * normal(random) * Math.exp(tail * normal(random));
  const field = exact.map((value) => value * (1.004 + noise()));
  const truth = trueError(field, exact);
  const all = nodeList(2000);
  const importance = fieldImportance([field], all);
  const estimate = (count) => {
    const { nodes, weights } = weightedSample(all, importance, count, random);
    return estimateError({
      approximate: valuesAt(field, nodes),
      exact: valuesAt(exact, nodes),
      weights,
    });
  };

  test("a sample of every node gives the definitions, with no uncertainty", () => {
    const found = estimate(2000);
    for (const figure of ["rmse", "bias", "p95"]) {
      expectClose([found[figure], ...found.intervals[figure]], Array(3).fill(truth[figure]));
    }
  });

  test.each([32, 300])("intervals from %i samples hold the truth, and are not vacuous", (count) => {
    const estimates = Array.from({ length: 400 }, () => estimate(count));
    for (const figure of ["rmse", "bias", "p95"]) {
      const holds = ({
        intervals: {
          [figure]: [low, high],
        },
      }) => low <= truth[figure] && truth[figure] <= (high ?? Infinity);
      expect(estimates.filter(holds).length / 400, figure).toBeGreaterThan(0.85);
    }
    const widths = estimates.map(({ intervals: { rmse } }) => rmse[1] / rmse[0]);
    expect(quantile(widths, 0.5)).toBeLessThan(count === 32 ? 3 : tail ? 2 : 1.2);
    const meanSquare = total(estimates.map(({ rmse }) => rmse ** 2)) / 400;
    expectClose([Math.sqrt(meanSquare)], [truth.rmse], 0.04);
  });
});

test("exact values of 0 give numbers", () => {
  const [zeros, weights] = [new Float64Array(3), Float64Array.of(5, 5, 5)];
  const none = estimateError({ approximate: zeros, exact: zeros, weights });
  // Three origins of fifteen do not show that the others are right.
  expect(describeError(none)).toMatch(/^RMSE 0% \(0% to 8.9%\), bias 0% \(-8.0% to \+8.0%\)/);
  const invented = estimateError({ approximate: Float64Array.of(0, 2, 0), exact: zeros, weights });
  expect(invented).toMatchObject({ rmse: 1, bias: 1, p95: 1 });
});

test("one origin gives no interval", () => {
  const [approximate, exact, weights] = [1.1, 1, 50].map((value) => Float64Array.of(value));
  const error = estimateError({ approximate, exact, weights });
  expect(error.intervals).toBeUndefined();
  expect(describeError(error)).toBe("RMSE 10.0%, bias +10.0%, p95 10.0%, from 1 origin");
});

describeWithScipy("against SciPy", () => {
  test("rank correlation with ties, quantiles, spread and the scaling fit", () => {
    const a = randomVector(200, 1).map((value) => Math.round(20 * value));
    const b = randomVector(200, 2).map((value, i) => Math.round(9 * value + a[i]));
    const n = [100, 300, 1000, 3000, 10_000];
    const t = [0.2, 0.5, 2.4, 7, 31];
    const expected = python({ a, b, n, t }, [
      "from scipy import stats",
      "a, b, n, t = (np.array(data[key], float) for key in 'abnt')",
      "(slope,), (residual,), *_ = np.linalg.lstsq((n * np.log(n))[:, None], t, rcond=None)",
      "out = [stats.spearmanr(a, b)[0], np.quantile(t, 0.33), a.std(), slope,",
      "  1 - residual / (5 * t.var()), np.polyfit(np.log(n[2:]), np.log(t[2:]), 1)[0]]",
    ]);
    const { coefficient, rSquared, exponent } = fitNLogN(n, t);
    const found = [
      rankCorrelation(a, b),
      quantile(t, 0.33),
      deviation(a),
      coefficient,
      rSquared,
      exponent,
    ];
    for (const [i, value] of expected.entries()) expectClose([found[i]], [value]);
  });

  test("the pseudo-inverse of matrices of every rank, neither symmetric nor definite", () => {
    const random = seededRandom(3);
    const gaussian = (rows) =>
      Array.from({ length: rows }, () => randomVector(25, 0).map(() => normal(random)));
    const matrices = [0, 1, 7, 24, 25].map((rank) => {
      const [left, right] = [gaussian(rank), gaussian(rank)];
      return gaussian(25).map((row, i) =>
        row.map((_, j) => total(left.map((l, k) => l[i] * right[k][j]))),
      );
    });
    const b = randomVector(25, 4);
    const expected = python({ matrices, b }, [
      "inverses = [np.linalg.pinv(np.array(m, float).T, 1e-12) for m in data['matrices']]",
      "out = [[p @ data['b'], p.T @ data['b']] for p in inverses]",
    ]);
    for (const [index, columns] of matrices.entries()) {
      const inverse = pseudoInverse(columns);
      expectClose(inverse.solve(b), expected[index][0], 1e-8);
      expectClose(inverse.solveTransposed(b), expected[index][1], 1e-8);
    }
  });
});
