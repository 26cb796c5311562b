// Times reading and placing national tables, beside another build of hierx if one is named.
//   node bench/activity.mjs [OTHER_CHECKOUT]
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { printHeader, printRow } from "./support/measure.mjs";

const [ROWS, SIDE, RUNS] = [1_000_000, 1000, 3];
const folder = mkdtempSync(join(tmpdir(), "hierx-bench-"));

function table(name, header, count, row) {
  const rows = Array.from({ length: count }, (_, at) => row(at, at % SIDE, Math.floor(at / SIDE)));
  writeFileSync(join(folder, name), `${header}\n${rows.join("\n")}\n`);
  return JSON.stringify(join(folder, name));
}

// Ten kilometres of street near 10 E, 50 N, in tables that cover a hundred each way.
table("nodes.csv", "id,lon,lat", 101, (at) => `${at},10,${50 + at / 1000}`);
table("edges.csv", "from,to,cost", 100, (at) => `${at},${at + 1},60`);
const degrees = table(
  "degrees.csv",
  "id,lon,lat,people",
  ROWS,
  (at, x, y) =>
    `${at + 500},${(9.3 + x / 713).toFixed(6)},${(49.6 + y / 1111).toFixed(6)},${at % 97}`,
);
const corner = (x, y) => [4_280_000 + 100 * x, 2_950_000 + 100 * y];
const metres = table("metres.csv", "x,y,people", ROWS, (at, x, y) => `${corner(x, y)},${at % 97}`);
const british = table(
  "british.csv",
  "x,y",
  ROWS,
  (_, x, y) => `${400_000 + 100 * x},${300_000 + 100 * y}`,
);
const cells = table(
  "cells.csv",
  "GRD_ID,people",
  ROWS,
  (at, x, y) => `CRS3035RES100mN${corner(x, y).reverse().join("E")},${at % 97}`,
);

const place = (options) => `await io.placeActivity(network, { columns: ["people"], ${options} })`;
const JOBS = {
  "Read a column of numbers": `const t = await io.readTable(${degrees}); t.numbers(3)`,
  "Read points in degrees": `await io.readLayer(${degrees})`,
  "Read points in EPSG:27700": `await io.readLayer(${british}, { crs: "EPSG:27700" })`,
  "Place points in degrees": place(`file: ${degrees}`),
  "Place points in EPSG:3035": place(`file: ${metres}, crs: "EPSG:3035"`),
  "Place INSPIRE cells": place(`file: ${cells}`),
};

/** Cold, in a process of its own, since that is how a user meets it. NaN if the build refuses. */
function seconds(checkout, job) {
  const entry = pathToFileURL(join(checkout, "packages/io/dist/index.js"));
  const program = `const start = performance.now(); const io = await import("${entry}");
const { network } = await io.readNetwork(${JSON.stringify(folder)});
try { ${job}; console.log((performance.now() - start) / 1000); } catch { console.log(NaN); }`;
  return Number(execFileSync(process.execPath, ["--input-type=module", "-e", program]));
}

try {
  const checkouts = [
    fileURLToPath(new URL("..", import.meta.url)),
    ...process.argv.slice(2, 3).map((path) => resolve(path)),
  ];
  printHeader("A million rows", `Best of ${RUNS}`, "The other build", "Ratio");
  for (const [name, job] of Object.entries(JOBS)) {
    const runs = Array.from({ length: RUNS }, () => checkouts.map((each) => seconds(each, job)));
    const [own, other] = [0, 1].map((at) => Math.min(...runs.map((run) => run[at])));
    printRow(
      name,
      `${own.toFixed(2)} s`,
      ...(other ? [`${other.toFixed(2)} s`, (own / other).toFixed(2)] : ["", ""]),
    );
  }
} finally {
  rmSync(folder, { recursive: true });
}
