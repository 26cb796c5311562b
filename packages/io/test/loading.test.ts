// What a program really loads, as Node's loader sees it.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { scratch } from "../../geodata/test/support.js";

const file = scratch();
const OSM = `<osm version="0.6"><node id="1" lon="10" lat="50"/><node id="2" lon="10" lat="50.01"/>
<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="residential"/></way></osm>`;

/** The outside libraries that a script loads, and the source files of io and geodata in what it loads. */
function loadedBy(script) {
  const log = file("loaded.txt", "");
  const hooks = file(
    "hooks.mjs",
    `import { appendFileSync } from "node:fs";
export const load = (url, context, next) => (appendFileSync(${JSON.stringify(log)}, url + "\\n"), next(url, context));`,
  );
  const program = `(await import("node:module")).register(${JSON.stringify(pathToFileURL(hooks))});${script}`;
  execFileSync(process.execPath, ["--input-type=module", "-e", program], {
    cwd: fileURLToPath(new URL("..", import.meta.url)),
  });
  const urls = readFileSync(log, "utf8").split("\n");
  const libraries = urls.flatMap(
    (url) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(url)?.[1] ?? [],
  );
  // The bundler leaves the path of each source file as a comment.
  const sources = urls.flatMap((url) => {
    const owner = /packages\/(io|geodata)\/dist\//.exec(url)?.[1];
    const text = owner ? readFileSync(new URL(url), "utf8") : "";
    return Array.from(text.matchAll(/^\/\/ src\/(.+)$/gm), ([, path]) => `${owner}/${path}`);
  });
  const folders = [...new Set(sources.map((path) => path.split("/", 2).join("/")))].sort();
  return { libraries: [...new Set(libraries)].sort(), folders, sources };
}

test("the container loads nothing of networks or formats", () => {
  const { libraries, folders } = loadedBy(`await import("@hierx/io/container");`);
  expect([libraries, folders]).toEqual([["@msgpack/msgpack"], ["geodata/base", "io/container"]]);
});

test("reading OSM loads no other format", () => {
  const path = JSON.stringify(file("road.osm", OSM));
  const { libraries, folders, sources } = loadedBy(
    `await (await import("@hierx/io/osm")).readOsmNetwork(${path});`,
  );
  expect([libraries, folders]).toEqual([
    ["saxes"],
    ["geodata/base", "io/network", "io/networks", "io/osm"],
  ]);
  expect(sources.join()).not.toMatch(/gmns|graphml|dimacs|folder|lines/);
});

test("CSV in and out loads no GeoTIFF, SQLite or projections, until a file needs them", () => {
  const [nodes, edges] = ["id,lon,lat\n1,10,50\n2,10,50.01\n", "from,to,cost\n1,2,60\n"];
  file("net/nodes.csv", nodes);
  file("net/edges.csv", edges);
  const job = (output) => `const io = await import("@hierx/io");
const { network } = await io.readNetwork(${JSON.stringify(file("net"))});
const { columns } = await io.placeActivity(network, { file: ${JSON.stringify(file("jobs.csv", "lon,lat\n10,50\n"))} });
await io.writeResult(${JSON.stringify(file(output))}, { ...network, columns });`;
  const plain = loadedBy(job("out.csv"));
  expect(plain.libraries).toEqual(["@msgpack/msgpack"]);
  expect(plain.sources.join()).not.toMatch(/systems\.json|raster\/(?!lazy)|geopackage|parquet/);
  expect(loadedBy(job("out.gpkg")).libraries).toContain("node-sqlite3-wasm");
});
