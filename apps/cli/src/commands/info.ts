import type { ModelInfo } from "@hierx/model";
import type { Command } from "commander";
import {
  addBuildOptions,
  addExamples,
  addNetworkOptions,
  addRunOptions,
} from "../options/groups.js";
import { type SourceFlags, withSource } from "../source.js";
import { printable } from "../terminal/failure.js";
import { amount, count, size, totalSeconds } from "../terminal/report.js";
import { type Terminal, withTerminal } from "../terminal/terminal.js";

function describeCosts(info: ModelInfo): [string, string][] {
  const { method, accuracy, direction, entries, bytes = 0, layers = [] } = info;
  if (entries === undefined) return [["stored costs", "none"]];
  return [
    ["method", `${method}${accuracy ? `, ${accuracy}` : ""}, for access ${direction} each place`],
    [
      "stored costs",
      `${count(entries)} in ${size(bytes)}, ${amount(entries / info.zones)} per zone`,
    ],
    ...layers.map(({ radius, representatives, entries }, layer): [string, string] => [
      `  layer ${layer}`,
      `radius ${amount(radius)}, ${count(representatives)} representatives, ${count(entries)} costs`,
    ]),
  ];
}

function describeInfo(info: ModelInfo): string {
  const { coordinates, columns, strongComponents } = info;
  const parts = ({ count: number, largest }: ModelInfo["components"]): string =>
    `${count(number)}, the largest with ${count(largest)} nodes`;
  const axes = coordinates?.kind === "lonlat" ? "lon,lat" : "x,y";
  const totals = columns.map(({ name, total }) => `${name} (total ${amount(total)})`);
  const rows: [string, string | undefined | false][] = [
    ["nodes", count(info.nodes)],
    info.directed
      ? ["arcs", `${count(info.edges)}, directed`]
      : ["edges", `${count(info.edges)}, undirected`],
    [
      "costs",
      [info.costUnit === "seconds" ? "seconds" : "unit not stated", info.profile ?? []]
        .flat()
        .join(", "),
    ],
    [
      "coordinates",
      coordinates ? `${axes} within ${coordinates.bounds.map((edge) => +edge.toFixed(5))}` : "none",
    ],
    ["components", parts(info.components)],
    ["  strong", strongComponents && parts(strongComponents)],
    ["columns", totals.join(", ") || "none"],
    ["zones", info.zones < info.nodes && count(info.zones)],
    ["pins", info.pins > 0 && count(info.pins)],
    ...describeCosts(info),
    ["credit", info.attribution],
  ];
  return rows.flatMap(([label, text]) => (text ? `${label.padEnd(14)}${text}` : [])).join("\n");
}

async function runInfo(source: string, flags: SourceFlags, terminal: Terminal): Promise<void> {
  await withSource(source, flags, terminal, async (model) => {
    await model.verify(terminal.run);
    const { method, accuracy, baseRadius, growth, overlap } = flags;
    if (method ?? accuracy ?? baseRadius ?? growth ?? overlap) await model.build(terminal.run);
    const info = model.info();
    terminal.warn(info.warnings);
    terminal.summarize({ ...info, seconds: totalSeconds(info.seconds) });
    if (!flags.json) console.log(printable(describeInfo(info)));
  });
}

export function addInfo(program: Command): void {
  const command = program
    .command("info")
    .summary("describe a model or a network")
    .description(
      "Describes a model, checking every byte of it, or a network. With --method or another setting of a build, it builds in memory and describes the stored costs too.",
    )
    .argument("<source>", "a saved model (.hx) or a network");
  addRunOptions(addBuildOptions(addNetworkOptions(command)));
  addExamples(command, [
    "hierx info city.hx",
    "hierx info roads/ --method layered --base-radius 60 --json",
  ]).action((source: string, flags: SourceFlags) =>
    withTerminal(flags, (terminal) => runInfo(source, flags, terminal)),
  );
}
