// The sections on scaling, the sweep of settings, and random networks.
import { groupBy } from "../../experiments/anatomy/distance.js";
import type { Costs } from "../../experiments/compare.js";
import type { RandomAccuracy } from "../../experiments/paper/random.js";
import type { Scaling, ScalingSeries } from "../../experiments/paper/scaling.js";
import type { Sweep } from "../../experiments/paper/sweep.js";
import { mean } from "../../experiments/statistics.js";
import { percent } from "../../sampled/describe.js";
import type { Chart, Point, Series } from "../chart.js";
import { chartFigure, kernelStyle, methodStyle, PERCENT, type Section } from "../figure.js";
import { compact, duration, whole } from "../markup.js";

const NODES_AXIS = { label: "nodes", format: whole, log: true };
const RMSE_AXIS = { label: "relative RMSE", format: PERCENT, include: [0] };

export function scalingSection({ series }: Scaling): Section {
  const chart = (
    title: string,
    y: Chart["y"],
    value: (costs: Costs) => number,
    fit?: keyof ScalingSeries["fits"],
  ): Chart => ({
    title,
    x: NODES_AXIS,
    y: { ...y, log: true },
    series: series.flatMap(({ method, points, fits }): Series[] => {
      const style = methodStyle(method);
      const measured = points.map((point) => ({
        x: point.nodes,
        y: value(point),
        hollow: point.scaled,
      }));
      if (!fit || method === "dense") return [{ ...style, points: measured }];
      const fitted = measured.map(({ x }) => ({ x, y: fits[fit].coefficient * x * Math.log(x) }));
      const line = { name: `${method}, fit to n log n`, colour: style.colour, points: fitted };
      return [
        { ...style, points: measured },
        { ...line, line: "dashed" },
      ];
    }),
  });
  const time = { label: "CPU time", format: duration };
  const count = (label: string) => ({ label, format: (n: number) => compact(n).replace(".0", "") });
  const charts = [
    chart("Build and weights", time, (costs) => costs.buildSeconds + costs.weightsSeconds, "build"),
    chart("Apply", time, (costs) => costs.applySeconds, "apply"),
    chart("Work", count("nodes explored"), (costs) => costs.nodesExplored, "work"),
    chart("Storage", count("stored costs"), (costs) => costs.entries),
  ];
  const about =
    "Uniform points on a square of side 5,000 √n m, joined within 15,000 m; (c+1000)^-2; one thread. " +
    "Layered has base radius 10,000 and overlap 1.5. Hollow points are scaled up from a sample of " +
    "rows. R² rests mostly on the largest sizes and is high even for a quadratic method, so the " +
    "table also gives the exponent of growth over the last tenfold range, which is about 1.1 for n log n.";
  const table = {
    header: ["Method", ...["Build", "Apply", "Work"].flatMap((of) => [`${of}, R²`, "Exponent"])],
    rows: series.map(({ method, fits: { build, apply, work } }) => [
      method,
      ...[build, apply, work].flatMap((fit) => [fit.rSquared.toFixed(3), fit.exponent.toFixed(2)]),
    ]),
  };
  return {
    title: "Scaling",
    blocks: [about, table, { suffix: "", svg: chartFigure("Scaling", charts) }],
  };
}

export function sweepSection({ kernels, layered, byOverlap, adaptive }: Sweep): Section {
  const x = { label: "overlap α", format: String, ticks: byOverlap.map(({ overlap }) => overlap) };
  const example = layered.filter(
    (run) => run.network === "grid 20 x 20" && run.growth === 2 && run.baseRadius === 4000,
  );
  const medians = byOverlap.map(
    (row): Point => ({ x: row.overlap, y: row.median, band: [row.p10, row.p90] }),
  );
  const byKernel = kernels.map((name, kernel) => ({
    ...kernelStyle(name, kernel),
    points: example.map(({ overlap, rmse }) => ({ x: overlap, y: rmse[kernel] })),
  }));
  const charts: Chart[] = [
    {
      title: "All settings: median, and 10th to 90th percentile",
      series: [{ ...methodStyle("layered"), points: medians }],
    },
    { title: "20 x 20 grid, base radius 4,000, growth 2", series: byKernel },
  ].map((chart) => ({ ...chart, x, y: RMSE_AXIS }));
  const title = `The sweep of ${whole(layered.length * kernels.length)} settings`;
  const overlaps = {
    header: ["Overlap", "Median RMSE", "Mean", "10th percentile", "90th percentile"],
    rows: byOverlap.map((row) => [
      String(row.overlap),
      ...[row.median, row.mean, row.p10, row.p90].map((value) => percent(value)),
    ]),
  };
  const networks = {
    header: [
      "Network",
      "Adaptive, worst RMSE",
      "Pairs stored",
      "With ratios 32 and 4",
      "Pairs stored",
    ],
    rows: adaptive.map(({ network, standard, forced }) => [
      network,
      ...[standard, forced].flatMap(({ rmse, density }) => [
        percent(Math.max(...rmse)),
        percent(density),
      ]),
    ]),
  };
  const note =
    "Adaptive has none of these settings, and stores a small network nearly or wholly exactly. " +
    "Forcing its ratios shows how it approximates.";
  return {
    title,
    blocks: [overlaps, { suffix: "", svg: chartFigure(title, charts) }, note, networks],
  };
}

export function randomSection({ runs }: RandomAccuracy): Section {
  const styles = {
    layered: methodStyle("layered"),
    adaptive: methodStyle("adaptive"),
    forced: {
      ...methodStyle("adaptive"),
      name: "adaptive, ratios 32 and 4",
      marker: undefined,
      line: "dashed" as const,
    },
  };
  const series = (value: (score: (typeof runs)[0]["layered"]) => number): Series[] =>
    (["layered", "adaptive", "forced"] as const).map((method) => ({
      ...styles[method],
      points: groupBy(runs, ({ nodes }) => nodes).map(([x, trials]) => {
        const values = trials.map((run) => value(run[method]));
        return { x, y: mean(values), band: [Math.min(...values), Math.max(...values)] };
      }),
    }));
  const stored = { ...RMSE_AXIS, label: "stored costs as a share of all pairs" };
  const charts = [
    { title: "Error", x: NODES_AXIS, y: RMSE_AXIS, series: series(({ rmse }) => rmse[0]) },
    { title: "Storage", x: NODES_AXIS, y: stored, series: series(({ density }) => density) },
  ];
  const about =
    "(c+1000)^-2 with activity 1, at every node. Layered has base radius 3 mean edges and overlap 2. " +
    "Bands span the seeds.";
  const title = "Random networks";
  return { title, blocks: [about, { suffix: "", svg: chartFigure(title, charts) }] };
}
