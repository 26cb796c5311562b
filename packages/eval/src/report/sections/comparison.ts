import type { Comparison, Standing } from "../../experiments/compare.js";
import { percent } from "../../sampled/describe.js";
import type { Chart } from "../chart.js";
import { chartFigure, methodName, methodStyle, PERCENT, type Section } from "../figure.js";
import { compact, duration, type Table, whole } from "../markup.js";

/** Errors below this are drawn at it: they are exact but for rounding. */
export const FLOOR = 1e-4;

const COSTS = {
  work: {
    label: "nodes explored",
    of: (standing: Standing) => standing.nodesExplored,
    format: (value: number) => compact(value).replace(".0", ""),
  },
  time: {
    label: "CPU time to build and weigh",
    of: (standing: Standing) => standing.buildSeconds + standing.weightsSeconds,
    format: duration,
  },
  memory: {
    label: "memory for stored costs",
    of: (standing: Standing) => standing.bytes,
    format: (value: number) => compact(value, "B").replace(".0", ""),
  },
};

export const standingName = ({ method, setting }: Standing): string =>
  `${methodName(method)} ${setting}`.trim();

function paretoCharts({ kernels, standings }: Comparison, cost: typeof COSTS.work): Chart[] {
  const methods = [...new Set(standings.map(({ method }) => method))];
  return kernels.map((title, kernel) => {
    const error = ({ errors }: Standing): number => Math.max(errors[kernel].rmse, FLOOR);
    const range = standings.filter(({ method }) => method !== "dense").map(error);
    const series = methods.map((method) => {
      const own = standings.filter((standing) => standing.method === method);
      if (method !== "dense") {
        const points = own.map((s) => ({ x: cost.of(s), y: error(s), label: s.setting }));
        return { ...methodStyle(method), points };
      }
      const points = [Math.min(...range), Math.max(...range)].map((y) => ({
        x: cost.of(own[0]),
        y,
      }));
      return {
        ...methodStyle(method),
        name: "dense (exact)",
        marker: undefined,
        line: "dashed" as const,
        points,
      };
    });
    const y = { label: "relative RMSE", format: PERCENT, log: true };
    return { title, x: { label: cost.label, format: cost.format, log: true }, y, series };
  });
}

function standingsTable({ kernels, standings }: Comparison): Table {
  return {
    header: ["Method", "Nodes explored", "Memory", "Build", "Weights", "Apply", ...kernels],
    rows: standings.map((standing) => [
      standingName(standing) + (standing.scaled ? " †" : ""),
      compact(standing.nodesExplored),
      compact(standing.bytes, "B"),
      ...[standing.buildSeconds, standing.weightsSeconds, standing.applySeconds].map(duration),
      ...standing.errors.map(({ rmse }) => percent(rmse)),
    ]),
  };
}

export function comparisonSection(comparison: Comparison): Section {
  const { name, nodes, directed, samples, attribution } = comparison;
  const figures = Object.entries(COSTS).map(([suffix, cost]) => ({
    suffix,
    svg: chartFigure(
      `${name}: error against ${suffix}`,
      paretoCharts(comparison, cost),
      attribution,
    ),
  }));
  const about =
    `${whole(nodes)} nodes, ${directed ? "directed" : "undirected"}. The last columns give the ` +
    `relative RMSE at ${whole(samples)} origins; the plots show anything less than 0.01% at 0.01%. ` +
    "Times are CPU time over all threads. † Built for the sampled origins only, with work, " +
    "time and memory scaled to all.";
  return {
    title: `Methods compared: ${name}`,
    blocks: [about, standingsTable(comparison), ...figures],
  };
}
