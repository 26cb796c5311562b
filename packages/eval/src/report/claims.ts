// The paper's figures beside the measured ones. Only the column "Paper" holds numbers written here.
import type { Anatomy, MethodAnatomy } from "../experiments/anatomy/anatomy.js";
import type { Comparison, Standing } from "../experiments/compare.js";
import type { RandomAccuracy } from "../experiments/paper/random.js";
import type { ExperimentResult } from "../experiments/paper/reproduce.js";
import type { Scaling } from "../experiments/paper/scaling.js";
import { GRID_NAME } from "../experiments/paper/settings.js";
import type { Sweep } from "../experiments/paper/sweep.js";
import { median } from "../experiments/statistics.js";
import { percent } from "../sampled/describe.js";
import { compact, type Table, whole } from "./markup.js";
import { signed } from "./sections/anatomy.js";
import { FLOOR, standingName } from "./sections/comparison.js";

type Row = string[];

const NOT_RUN = "not run";
const percents = (values: number[]): string => values.map((value) => percent(value)).join(", ");

function gridClaims({ standings, kernels, samples, plainWork }: Comparison): Row[] {
  const find = (name: string) => standings.find((standing) => standingName(standing) === name);
  const rmse = (name: string, kernel: number): string => {
    const found = find(name);
    return found ? percent(found.errors[kernel].rmse) : NOT_RUN;
  };
  const work = (name: string): string => {
    const found = find(name);
    return found ? compact(found.nodesExplored) : NOT_RUN;
  };
  const [layered, adaptive] = ["layered α=2", "adaptive standard"];
  const baseline = (claim: string, paper: string, name: string, kernel: number): Row => [
    `Grid, ${claim}, ${kernels[kernel]}`,
    paper,
    rmse(name, kernel),
    rmse(adaptive, kernel),
  ];
  return [
    ...["5.1%", "6.9%", "5.3%", "9.1%"].map((paper, kernel) =>
      baseline(`RMSE at ${whole(samples)} origins`, paper, layered, kernel),
    ),
    [
      "Grid, nodes explored by plain searches",
      "7.0 M",
      plainWork ? compact(plainWork) : NOT_RUN,
      "",
    ],
    ["Grid, nodes explored by our build, contraction included", "", work(layered), work(adaptive)],
    baseline("cutoff at half the diameter", "0.7%", "cutoff 50%", 0),
    baseline("cutoff at a tenth", "1.1%", "cutoff 10%", 3),
    baseline("Nyström with 2,000 landmarks", "about 74%", "Nyström m=2000", 0),
    baseline("Nyström with 2,000 landmarks", "6.5%", "Nyström m=2000", 1),
    baseline("Nyström with 200 landmarks", "5.8%", "Nyström m=200", 2),
  ];
}

const withForced = (standard: number, forced: number): string =>
  `${percent(standard)}; ${percent(forced)} with ratios forced`;

function sweepClaims({ byOverlap, adaptive, layered, kernels }: Sweep): Row[] {
  const middle = (setting: "standard" | "forced") =>
    median(adaptive.flatMap((run) => run[setting].rmse));
  const overlaps = byOverlap.map(({ overlap }) => overlap).join(", ");
  return [
    [
      `Median RMSE of ${whole(layered.length * kernels.length)} settings, by overlap ${overlaps}`,
      "5.9%, 5.6%, 4.8%, 2.9%, 0.9%",
      percents(byOverlap.map((row) => row.median)),
      withForced(middle("standard"), middle("forced")),
    ],
  ];
}

function randomClaims({ runs }: RandomAccuracy): Row[] {
  const worst = (method: "layered" | "adaptive" | "forced") =>
    Math.max(...runs.map((run) => run[method].rmse[0]));
  const largest = whole(Math.max(...runs.map(({ nodes }) => nodes)));
  const claim = `Worst RMSE of ${runs.length} random networks of up to ${largest} nodes`;
  return [
    [
      claim,
      "under 2.5%",
      percent(worst("layered")),
      withForced(worst("adaptive"), worst("forced")),
    ],
  ];
}

function scalingClaims({ series }: Scaling): Row[] {
  const fits = series
    .filter(({ method }) => method !== "dense")
    .map(({ fits }) => [fits.build, fits.apply].map((fit) => fit.rSquared.toFixed(3)).join(", "));
  const largest = whole(series[0].points.at(-1)?.nodes ?? 0);
  return [
    [`R² of the fit to n log n up to ${largest} nodes: build, apply`, "0.998, 0.995", ...fits],
  ];
}

export function claimsTable(results: readonly ExperimentResult[]): Table {
  const rows = results.flatMap((result) => {
    if (result.experiment === "compare" && result.name === GRID_NAME) return gridClaims(result);
    if (result.experiment === "sweep") return sweepClaims(result);
    if (result.experiment === "random") return randomClaims(result);
    return result.experiment === "scaling" ? scalingClaims(result) : [];
  });
  return { header: ["Claim", "Paper", "Ours", "Adaptive"], rows };
}

const PAPER_KERNEL = "(c+300)^-2";

/** One row per network and method, under the paper's for Great Britain. */
export function anatomyTable(anatomies: readonly Anatomy[]): Table {
  const row = ({ name, kernels }: Anatomy, found: MethodAnatomy): Row[] => {
    const kernel = found.kernels[kernels.indexOf(PAPER_KERNEL)];
    if (!kernel) return [];
    const biases = [kernel.predictedBias ?? 0, kernel.meanError].map(signed);
    const errors = [kernel.error.rmse, kernel.calibratedRmse].map((value) => percent(value));
    const rank = kernel.rankCorrelation?.toFixed(4) ?? "n/a";
    return [[name, found.name, percent(found.sigma), signed(found.mu), ...biases, ...errors, rank]];
  };
  const rows = anatomies.flatMap((anatomy) =>
    anatomy.methods.flatMap((found) => row(anatomy, found)),
  );
  const paper = [
    "Great Britain (the paper)",
    "layered",
    "20%",
    "-2.7%",
    "+17%",
    "+14.9%",
    "16.4%",
    "8.7%",
    "0.98",
  ];
  const header = [
    "Network",
    "Method",
    "Spread σ",
    "Mean μ",
    "Predicted bias",
    "Bias",
    "RMSE",
    "Calibrated",
  ];
  return { header: [...header, "Rank correlation"], rows: rows.length > 0 ? [paper, ...rows] : [] };
}

const errorAtWork = ({ errors, nodesExplored }: Standing, kernel: number): string =>
  `${percent(errors[kernel].rmse)} at ${compact(nodesExplored)}`;

/** Where a baseline has less error for no more work than layered at α = 2 or adaptive at standard. */
export function winsTable(comparisons: readonly Comparison[]): Table {
  const rows = comparisons.flatMap(({ name, kernels, standings }) => {
    const ours = standings.filter((s) =>
      ["layered α=2", "adaptive standard"].includes(standingName(s)),
    );
    const others = standings.filter(
      ({ method }) => !["layered", "adaptive", "dense"].includes(method),
    );
    return kernels.flatMap((label, kernel) => {
      const rmse = ({ errors }: Standing): number => errors[kernel].rmse;
      const cell = (s: Standing) => `${standingName(s)}: ${errorAtWork(s, kernel)}`;
      const inexact = ours.filter((own) => rmse(own) > FLOOR);
      return inexact.flatMap((own) => {
        const [best] = others
          .filter((other) => other.nodesExplored <= own.nodesExplored && rmse(other) < rmse(own))
          .sort((a, b) => rmse(a) - rmse(b));
        return best ? [[name, label, cell(best), cell(own)]] : [];
      });
    });
  });
  return { header: ["Network", "Kernel", "Baseline: RMSE at nodes explored", "Beats"], rows };
}

const MAIN_SETTINGS = ["layered α=2", "adaptive standard", "cutoff 25%", "Nyström m=500"];

/** Each network's comparison in brief. */
export function networksTable(comparisons: readonly Comparison[]): Table {
  const rows = comparisons.flatMap(({ name, nodes, kernels, standings }) => {
    const kernel = kernels.indexOf(PAPER_KERNEL);
    if (kernel < 0) return [];
    const cells = MAIN_SETTINGS.map((wanted) => {
      const found = standings.find((standing) => standingName(standing) === wanted);
      return found ? errorAtWork(found, kernel) : NOT_RUN;
    });
    return [[name, whole(nodes), ...cells]];
  });
  return { header: ["Network", "Nodes", ...MAIN_SETTINGS], rows };
}
