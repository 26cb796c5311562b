import { execFileSync, spawnSync } from "node:child_process";
import { createGraph, randomNetwork, seededRandom } from "@hierx/graph";
import { expect } from "vitest";
import { describeWith } from "../../../test/support/shared.js";

const PYTHON = "/usr/bin/python3";
const hasScipy = spawnSync(PYTHON, ["-c", "import scipy"]).status === 0;

export const describeWithScipy = (name, body) => describeWith("SciPy", hasScipy, name, body);

/** Runs lines of Python that see `data` and set `out`. */
export function python(data, lines) {
  const script = [
    "import json, sys, numpy as np",
    "data = json.load(sys.stdin)",
    ...lines,
    "json.dump(out, sys.stdout, default=lambda array: array.tolist())",
  ].join("\n");
  const input = JSON.stringify(data, (_, value) =>
    ArrayBuffer.isView(value) ? [...value] : value,
  );
  const env = { ...process.env, OPENBLAS_NUM_THREADS: "1" };
  return JSON.parse(execFileSync(PYTHON, ["-c", script], { input, env, maxBuffer: 1e8 }));
}

/** Python that turns `data["arcs"]` into the matrix `cost`. */
export const ALL_COSTS = [
  "from scipy.sparse import csr_matrix, csgraph",
  "g = data['arcs']",
  "cost = csgraph.dijkstra(csr_matrix((g['cost'], g['head'], g['firstArc']), (g['nodeCount'],) * 2))",
];

/** A connected random network; when directed, each way along an edge has its own cost. */
export function testGraph(nodeCount, { directed = false, seed = 1 } = {}) {
  const network = randomNetwork({ nodeCount, extent: 20 * Math.sqrt(nodeCount), radius: 28, seed });
  const random = seededRandom(seed);
  const reverseCost = network.cost.map((cost) => cost * (0.5 + 2 * random()));
  return createGraph({ ...network, directed, reverseCost });
}

export function randomVector(length, seed) {
  const random = seededRandom(seed);
  return Float64Array.from({ length }, () => 0.1 + random());
}

export const total = (values) => values.reduce((a, b) => a + b, 0);

/** Relative to the largest expected value. */
export function expectClose(found, expected, tolerance = 1e-9) {
  expect(found).toHaveLength(expected.length);
  const gap = Math.max(...expected.map((value, i) => Math.abs(found[i] - value)));
  expect(gap).toBeLessThanOrEqual(tolerance * Math.max(...expected.map(Math.abs)));
}

/** The error over every node, straight from the definitions. */
export function trueError(field, exact) {
  const errors = exact.map((value, i) => field[i] - value);
  const squares = (values) => total(values.map((value) => value * value));
  const relative = errors.map((error, i) => Math.abs(error / exact[i])).sort((a, b) => a - b);
  return {
    rmse: Math.sqrt(squares(errors) / squares(exact)),
    bias: total(errors) / total(exact.map(Math.abs)),
    p95: relative[Math.ceil(0.95 * exact.length) - 1],
  };
}
