// Times reading networks, beside another built checkout such as the last release's.
//   node bench/networks.mjs --against CHECKOUT [--repeats 5] NETWORK[@PROFILE]...
import { execFileSync } from "node:child_process";
import { basename, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { printHeader, printRow, timed } from "./support/measure.mjs";

const { values, positionals } = parseArgs({
  options: {
    against: { type: "string" },
    repeats: { type: "string", default: "5" },
    child: { type: "string" },
  },
  allowPositionals: true,
});
const script = fileURLToPath(import.meta.url);

/** In a process of its own and cold, as a user meets it. Loading the package is part of it. */
async function read(checkout, source) {
  const [path, profile] = source.split("@");
  const { value, seconds } = await timed(async () => {
    const io = await import(pathToFileURL(resolve(checkout, "packages/io/dist/index.js")).href);
    return (await io.readNetwork(path, { profile })).network;
  });
  const megabytes = process.resourceUsage().maxRSS / 1024;
  console.log(JSON.stringify({ seconds, megabytes, edges: value.edges.from.length }));
}

function compare() {
  const checkouts = [resolve(script, "../.."), values.against];
  printHeader("Network", "Edges", "Seconds", "Against", "Ratio", "Peak MB", "Against");
  for (const source of positionals) {
    // In turns, so that a busy moment falls on both.
    const rounds = Array.from({ length: Number(values.repeats) }, () =>
      checkouts.map((checkout) =>
        JSON.parse(execFileSync(process.execPath, [script, "--child", checkout, source])),
      ),
    );
    const [ours, theirs] = checkouts.map(
      (_, side) =>
        rounds.map((round) => round[side]).sort((a, b) => a.seconds - b.seconds)[
          rounds.length >> 1
        ],
    );
    const figures = [ours.seconds, theirs.seconds, ours.seconds / theirs.seconds];
    const peaks = [ours, theirs].map(({ megabytes }) => Math.round(megabytes));
    printRow(basename(source), ours.edges, ...figures.map((figure) => figure.toFixed(2)), ...peaks);
  }
}

if (values.child) await read(values.child, positionals[0]);
else if (values.against && positionals.length > 0) compare();
else {
  console.error("Usage: node bench/networks.mjs --against CHECKOUT NETWORK[@PROFILE]...");
  process.exit(2);
}
