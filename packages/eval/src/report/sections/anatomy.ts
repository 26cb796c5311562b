import type { Anatomy, MethodAnatomy } from "../../experiments/anatomy/anatomy.js";
import { groupBy } from "../../experiments/anatomy/distance.js";
import { mean } from "../../experiments/statistics.js";
import { percent } from "../../sampled/describe.js";
import { type Chart, COLOURS, type Series } from "../chart.js";
import { chartFigure, kernelStyle, methodStyle, PERCENT, type Section } from "../figure.js";
import { type Table, whole } from "../markup.js";

/** Bins with fewer pairs are too noisy to draw. */
const FEWEST_PAIRS = 30;

export const signed = (value: number): string => percent(value, { signed: true });
const plain = (value: number): string => (+value.toPrecision(3)).toLocaleString("en");
const tiny = (value: number | null): string => (value === null ? "n/a" : value.toExponential(1));

const COST_AXIS = { label: "exact cost", format: plain, log: true };

const drawnBins = ({ bins }: MethodAnatomy) =>
  bins
    .filter(({ from, pairs }) => from > 0 && pairs >= FEWEST_PAIRS)
    .map((bin) => ({ ...bin, x: Math.sqrt(bin.from * bin.to) }));

function distanceChart({ methods }: Anatomy): Chart {
  return {
    title: "Error in cost: mean, and 5th to 95th percentile",
    x: COST_AXIS,
    y: { label: "relative error in cost", format: PERCENT },
    series: methods.map((method) => ({
      ...methodStyle(method.name),
      points: drawnBins(method).map((bin) => ({ x: bin.x, y: bin.mean, band: [bin.p5, bin.p95] })),
    })),
  };
}

function interactionChart({ kernels }: Anatomy, method: MethodAnatomy): Chart {
  return {
    title: `Bias in a pair's weight, ${method.name}`,
    x: COST_AXIS,
    y: { label: "mean relative error", format: PERCENT, include: [0] },
    series: kernels.map((name, kernel) => ({
      ...kernelStyle(name, kernel),
      points: drawnBins(method).map(({ x, interactionBias }) => ({
        x,
        y: interactionBias[kernel],
      })),
    })),
  };
}

function sparsityChart({ methods, kernels }: Anatomy): Chart {
  const series = methods.flatMap(({ name: method, sparsity }) =>
    (["rmse", "bias"] as const).map((figure): Series => {
      const points = groupBy(sparsity, ({ size }) => size).map(([x, trials]) => {
        const values = trials.map((trial) => trial[figure]);
        const band: [number, number] = [Math.min(...values), Math.max(...values)];
        return { x, y: mean(values), band };
      });
      const dashed = { name: `${method}, bias`, marker: undefined, line: "dashed" as const };
      return { ...methodStyle(method), ...(figure === "bias" && dashed), points };
    }),
  );
  return {
    title: `Activity on few nodes: RMSE and bias, ${kernels[0]}`,
    x: { label: "nodes with activity (bands span three trials)", format: plain, log: true },
    y: { label: "error of the field", format: PERCENT, include: [0] },
    series,
  };
}

function boundChart({ kernels }: Anatomy, { bounds }: MethodAnatomy): Chart {
  const coarse = bounds.filter(({ delta }) => delta > 0);
  const points = (key: "bound" | "localBound" | "observed") =>
    coarse.map((layer) => ({ x: layer.layer, y: layer[key] ?? 0 }));
  return {
    title: `The bound and the largest error seen, ${kernels[0]}`,
    x: { label: "layer", format: String, ticks: coarse.map(({ layer }) => layer) },
    y: { label: "error in a pair's weight", format: (value) => value.toExponential(0), log: true },
    series: [
      { name: "2Lδ", colour: "#000", line: "dashed", points: points("bound") },
      { name: "2Lδ, local slope", colour: COLOURS[6], points: points("localBound") },
      { ...methodStyle("layered"), points: points("observed") },
    ],
  };
}

function kernelTable({ methods, kernels }: Anatomy): Table {
  const header = ["Method", "Kernel", "Predicted bias", "Bias of far pairs", "Bias of the field"];
  return {
    header: [...header, "RMSE", "Mass ratio", "RMSE, calibrated", "Rank correlation"],
    rows: methods.flatMap((method) =>
      method.kernels.map((found, kernel) => [
        method.name,
        kernels[kernel],
        found.predictedBias === null ? "n/a" : signed(found.predictedBias),
        signed(found.pairBias),
        signed(found.meanError),
        percent(found.error.rmse),
        found.massRatio.toFixed(3),
        percent(found.calibratedRmse),
        found.rankCorrelation?.toFixed(4) ?? "n/a",
      ]),
    ),
  };
}

function boundTable({ bounds }: MethodAnatomy): Table {
  return {
    header: [
      "Layer",
      "Pairs",
      "2δ",
      "Largest error in cost",
      "2Lδ",
      "2Lδ, local slope",
      "Largest error in weight",
    ],
    rows: bounds.map(({ layer, pairs, delta, costError, bound, localBound, observed }) => [
      ...[layer, pairs].map(whole),
      ...[2 * delta, costError].map(plain),
      ...[bound, localBound, observed].map(tiny),
    ]),
  };
}

function describeMethod({ name, method, mu, sigma, missedPairs }: MethodAnatomy): string {
  const missed =
    missedPairs > 0 ? ` It has no cost for ${whole(missedPairs)} reachable pairs.` : "";
  const caveat =
    method === "adaptive"
      ? " Its figures for pairs use the looked-up cost alone. The operator also averages the " +
        "decay over a group's spread, which shows in the figures for the field."
      : "";
  return `For ${name}, μ is ${signed(mu)} and σ is ${percent(sigma)}.${missed}${caveat}`;
}

export function anatomySection(anatomy: Anatomy): Section {
  const { name, nodes, samples, pairs, farField, methods, attribution } = anatomy;
  const bounded = methods.filter(({ bounds }) => bounds.length > 1).slice(0, 1);
  const charts = [
    distanceChart(anatomy),
    sparsityChart(anatomy),
    ...methods.map((method) => interactionChart(anatomy, method)),
    ...bounded.map((method) => boundChart(anatomy, method)),
  ];
  const about =
    `${whole(nodes)} nodes; exact searches from ${whole(samples)} origins, and ${whole(pairs)} ` +
    "pairs drawn evenly from log-spaced bins of cost. μ and σ are the mean and the spread of the " +
    `relative error in cost beyond ${plain(farField)}; they predict a bias of β(β+1)σ²/2 − βμ.`;
  const title = `Error anatomy: ${name}`;
  const figure = { suffix: "", svg: chartFigure(title, charts, attribution) };
  const notes = [about, ...methods.map(describeMethod)];
  return { title, blocks: [...notes, kernelTable(anatomy), figure, ...bounded.map(boundTable)] };
}
