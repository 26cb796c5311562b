import type { ExperimentResult } from "../experiments/paper/reproduce.js";
import { GRID_NAME } from "../experiments/paper/settings.js";
import { anatomyTable, claimsTable, networksTable, winsTable } from "./claims.js";
import type { Section } from "./figure.js";
import { element, escaped, htmlTable, markdownTable } from "./markup.js";
import { anatomySection } from "./sections/anatomy.js";
import { comparisonSection } from "./sections/comparison.js";
import { drawingSection } from "./sections/drawing.js";
import { randomSection, scalingSection, sweepSection } from "./sections/synthetic.js";

export interface ReportFile {
  name: string;
  text: string;
}

const ORDER = ["hierarchy", "grid", "sweep", "random", "scaling", "compare", "anatomy"];

const STYLE = `body{font:16px/1.5 system-ui,sans-serif;color:#222;background:#fff;max-width:980px;
margin:2em auto;padding:0 1em}h2{margin-top:2.2em}svg{max-width:100%;height:auto;margin:1em 0}
.table{overflow-x:auto}table{border-collapse:collapse;font-size:14px;margin:1em 0}
th,td{padding:.25em .7em;text-align:left;border-bottom:1px solid #ddd}a{color:#0072b2}`;

function stemOf(result: ExperimentResult): string {
  if (!("name" in result)) return result.experiment;
  if (result.experiment === "compare" && result.name === GRID_NAME) return "grid";
  const words = result.name.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
  return [result.experiment, ...words].join("-").slice(0, 70);
}

/** A result as JSON, under a name that the same experiment on the same network gets again. */
export function resultFile(result: ExperimentResult): ReportFile {
  return { name: `${stemOf(result)}.json`, text: `${JSON.stringify(result, null, 1)}\n` };
}

function sectionOf(result: ExperimentResult): Section {
  switch (result.experiment) {
    case "hierarchy":
      return drawingSection(result);
    case "scaling":
      return scalingSection(result);
    case "sweep":
      return sweepSection(result);
    case "random":
      return randomSection(result);
    case "compare":
      return comparisonSection(result);
    case "anatomy":
      return anatomySection(result);
  }
}

function summaryTables(results: readonly ExperimentResult[]) {
  const comparisons = results.filter((result) => result.experiment === "compare");
  const anatomies = results.filter((result) => result.experiment === "anatomy");
  return Object.entries({
    "The paper's claims": claimsTable(results),
    "Error anatomy for (c+300)^-2": anatomyTable(anatomies),
    "RMSE at nodes explored, for (c+300)^-2": networksTable(comparisons),
    "Where a baseline wins": winsTable(comparisons),
  }).filter(([, table]) => table.rows.length > 0);
}

function page(sections: Section[]): string {
  const contents = sections.map(({ title }, index) =>
    element("li", {}, element("a", { href: `#section-${index}` }, escaped(title))),
  );
  const body = sections.flatMap(({ title, blocks }, index) => [
    element("h2", { id: `section-${index}` }, escaped(title)),
    ...blocks.map((block) => {
      if (typeof block === "string") return element("p", {}, escaped(block));
      return "svg" in block ? block.svg : htmlTable(block);
    }),
  ]);
  return [
    '<!doctype html><html lang="en"><meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width,initial-scale=1">',
    `<title>hierx evaluation</title><style>${STYLE}</style><h1>hierx evaluation</h1>`,
    "<p>The paper is <i>HierX: Fast Multi-Scale Distance-Decay Interaction on Million-Node " +
      "Networks</i>, by Hellervik, Bohlin and Andersson. Its method is called layered here.</p>",
    element("ul", {}, ...contents),
    ...body,
    "</html>\n",
  ].join("\n");
}

/** `report.html`, which needs no other file; `summary.md`, its first tables; and each figure as SVG. */
export function renderReport(results: readonly ExperimentResult[]): ReportFile[] {
  const rank = (result: ExperimentResult): number => ORDER.indexOf(stemOf(result).split("-")[0]);
  const sorted = results.toSorted(
    (a, b) => rank(a) - rank(b) || stemOf(a).localeCompare(stemOf(b), "en"),
  );
  const sections = sorted.map(sectionOf);
  const figures = sections.flatMap(({ blocks }, index) =>
    blocks.flatMap((block) => {
      if (typeof block === "string" || !("svg" in block)) return [];
      const stem = [stemOf(sorted[index]), block.suffix].filter(Boolean).join("-");
      return [{ name: `${stem}.svg`, text: block.svg }];
    }),
  );
  const tables = summaryTables(sorted);
  const summary = tables.map(([title, table]) => ({ title, blocks: [table] }));
  const markdown = tables.map(([title, table]) => `## ${title}\n\n${markdownTable(table)}`);
  return [
    ...figures,
    { name: "summary.md", text: markdown.join("\n") },
    { name: "report.html", text: page([...summary, ...sections]) },
  ];
}
