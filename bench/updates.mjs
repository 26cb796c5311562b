// The time of a scenario's update against a build, and a plot of its work against the pairs affected.
//   node bench/updates.mjs NETWORK [PLOT.svg]
import { writeFileSync } from "node:fs";
import { buildHierarchy, updateHierarchy } from "../packages/hierarchy/dist/index.js";
import { applyChanges, networkGraph } from "../packages/io/dist/index.js";
import { createWorkerScheduler } from "../packages/parallel/dist/node.js";
import { percent, printHeader, printRow, timed } from "./support/measure.mjs";
import { loadNetwork } from "./support/networks.mjs";
import { findSchemes } from "./support/schemes.mjs";

const RUNS = 7;

const [source, plot] = process.argv.slice(2);
const scheduler = createWorkerScheduler();
const { network, graph } = await loadNetwork(source);
const { value: base, seconds: buildSeconds } = await timed(() =>
  buildHierarchy(graph, { scheduler }),
);
const { named, byTraffic } = findSchemes(network, graph);

async function update(changes) {
  const { value, seconds } = await timed(() =>
    updateHierarchy(base, {
      graph: networkGraph(applyChanges(network, changes), { network, graph }),
      scheduler,
    }),
  );
  return { ...value.report, seconds };
}

const share = (seconds) => percent(seconds / buildSeconds);
console.log(`Build: ${buildSeconds.toFixed(1)} s\n`);
printHeader(
  "Scheme",
  "Stored costs changed",
  "Searched again",
  "Median",
  "Range",
  "Share of the build",
);
const points = [];
let coldSeconds;
for (const [name, changes] of Object.entries(named)) {
  const runs = [];
  while (runs.length < RUNS) runs.push(await update(changes));
  coldSeconds ??= runs[0].seconds;
  points.push(runs[0]);
  const seconds = runs.map((run) => run.seconds).sort((a, b) => a - b);
  const [least, median, most] = [0, RUNS >> 1, RUNS - 1].map((rank) => seconds[rank].toFixed(2));
  const { entriesChanged, entriesRecomputed } = runs[0];
  printRow(
    name,
    entriesChanged,
    entriesRecomputed,
    `${median} s`,
    `${least} to ${most} s`,
    share(seconds[RUNS >> 1]),
  );
}
console.log(`\nThe first update of all: ${coldSeconds.toFixed(2)} s, ${share(coldSeconds)}`);

if (plot) {
  for (const changes of byTraffic) points.push(await update(changes));
  const x = (count) => 70 + 56 * Math.log10(Math.max(1, count));
  const y = (count) => 330 - 50 * (Math.log10(Math.max(1e4, count)) - 4);
  const power = (exponent) => `10<tspan dy="-6" font-size="10">${exponent}</tspan>`;
  const line = (x1, y1, x2, y2, stroke = "#ddd") =>
    `<path d="M${x1} ${y1}L${x2} ${y2}" stroke="${stroke}"/>`;
  const parts = [
    ...[0, 2, 4, 6, 8].map(
      (e) =>
        `${line(x(10 ** e), 30, x(10 ** e), 330)}<text x="${x(10 ** e) - 10}" y="350">${power(e)}</text>`,
    ),
    ...[4, 6, 8, 10].map(
      (e) =>
        `${line(70, y(10 ** e), x(1e8), y(10 ** e))}<text x="36" y="${y(10 ** e) + 4}">${power(e)}</text>`,
    ),
    line(70, y(base.nodesExplored), x(1e8), y(base.nodesExplored), "#d55e00"),
    `<text x="76" y="${y(base.nodesExplored) + 16}" fill="#d55e00">a full build</text>`,
    ...points.map(
      (run) =>
        `<circle cx="${x(run.entriesChanged).toFixed(1)}" cy="${y(run.nodesExplored).toFixed(1)}" r="4" fill="#0072b2"/>`,
    ),
    `<text x="200" y="376">Stored costs that the change affects</text>`,
    `<text transform="translate(18 270) rotate(-90)">Nodes explored by the update</text>`,
  ];
  const frame = `xmlns="http://www.w3.org/2000/svg" viewBox="0 0 550 390" width="550" font-family="sans-serif" font-size="13"`;
  writeFileSync(
    plot,
    `<svg ${frame}><rect width="550" height="390" fill="#fff"/>\n${parts.join("\n")}\n</svg>\n`,
  );
}
