// Runs the command and the server of a built checkout as a user's scripts would, and lists what
// comes back: every key with its type, and the header of every table.
//   node test/release/survey.mjs CHECKOUT_OF_0.1.0 > test/release/fixtures/survey.json
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

const SIDE = 12;
const steps = Array.from({ length: SIDE }, (_, step) => step);
const nodes = steps.flatMap((row) =>
  steps.map((column) => ({ id: 1 + row * SIDE + column, at: [column / 1000, row / 1000] })),
);
const streets = steps.flatMap((line) => [
  steps.map((step) => 1 + line * SIDE + step),
  steps.map((step) => 1 + step * SIDE + line),
]);
const table = (header, rows) => `${[header, ...rows].join("\n")}\n`;
const square = (x) => `"POLYGON((${x} 0,${x + 0.005} 0,${x + 0.005} 0.01,${x} 0.01,${x} 0))"`;
const way = (ids, id, key, value) =>
  `<way id="${id}">${ids.map((ref) => `<nd ref="${ref}"/>`).join("")}<tag k="${key}" v="${value}"/></way>`;

const INPUTS = {
  "city.osm": `<osm version="0.6">${[
    ...nodes.map(({ id, at }) => `<node id="${id}" lon="${at[0]}" lat="${at[1]}"/>`),
    ...streets.map((ids, index) => way(ids, index + 1, "highway", "residential")),
    way([14, 15, 27, 26, 14], 100, "building", "house"),
  ].join("\n")}</osm>`,
  "net/nodes.csv": table(
    "id,x,y,jobs,people,income",
    nodes.map(({ id, at }) => [id, 1e5 * at[0], 1e5 * at[1], 1 + (id % 7), 1 + (id % 5), id]),
  ),
  "net/edges.csv": table(
    "from,to,cost",
    streets.flatMap((ids) => ids.slice(1).map((id, step) => [ids[step], id, 20 + (id % 3)])),
  ),
  "points.csv": table(
    "name,lon,lat,jobs,people",
    nodes.map(({ id, at }) => [`p${id}`, ...at, 1 + (id % 7), 1 + (id % 5)]),
  ),
  "census.csv": "code,people\na,100\nb,200\n",
  "areas.csv": table("area,wkt", [`a,${square(0)}`, `b,${square(0.005)}`]),
  "speeds.csv": "highway,speed\nresidential,30\n",
  "changes.csv": "scenario,action,from,to,cost\nshut,close,2,3,\nlink,add,1,144,30\n",
};

const DECAY = "--decay exponential:scale=120";
const POINTS = "--activity points.csv";
const TOKEN = "a-token-of-the-test";

/** In order, since later runs read what earlier ones wrote. */
export const RUNS = [
  "demo -o demo --workers 1 --quiet",
  `access city.osm ${POINTS} --column jobs ${DECAY} -o plain.csv -o plain.png`,
  `access city.osm --profile bike --speeds speeds.csv --undirected --clip 0,0,0.009,0.009 ${POINTS} --crs EPSG:4326 --snap node --max-snap 50 --unplaced unplaced.csv --column jobs ${DECAY} --accuracy draft --calibrate --check 8 --edges -o edges.csv`,
  `access city.osm --activity census.csv --areas areas.csv --key code=area --buildings city.osm --building-use home --partial all --column people ${DECAY} --origins points.csv --origins-id name -o areas-out.csv`,
  `access city.osm --supply jobs --supply-file points.csv --demand people --demand-file points.csv --measure availability --demand-exponent 0.5 --walk-speed 5 ${DECAY} -o availability.csv`,
  `access net --cost-unit seconds --column jobs --population people --income income --no-self-interaction --direction to --method layered --base-radius 60 --growth 2 --overlap 2 --pin 5 --zones people --max-memory 2GB ${DECAY} -o layered.csv`,
  `access net --supply jobs --demand people --measure doubly --rescale --tolerance 0.001 --max-iterations 200 --method exact ${DECAY} -o doubly.csv`,
  `access city.osm ${POINTS} --column jobs --measure nearest --walk-cost 1 -o nearest.csv`,
  "build net -o net.hx",
  `access net.hx --column jobs people ${DECAY} --decay step:cutoff=100 -o saved.csv`,
  `scenario net.hx --changes changes.csv --scenario link --column jobs ${DECAY} --save changed.hx -o link.csv`,
  `scenario net.hx --changes changes.csv --column jobs ${DECAY} -o both.geojson`,
  "info changed.hx",
  "info net --directed --network-crs EPSG:3857 --method layered",
  `network city.osm ${POINTS} --column jobs -o written`,
  "activity city.osm --activity census.csv --areas areas.csv --key code=area --no-buildings --column people -o placed.csv",
  `eval compare net --column jobs ${DECAY} --name grid --accuracies draft --overlaps 2 --cutoffs 0.5 --landmarks 10 --samples 8 --seed 2 -o eval`,
  `eval anatomy net --column jobs ${DECAY} --samples 8 -o eval`,
  "eval paper --quick --only hierarchy -o eval",
];

export const SERVE = `serve city.osm ${POINTS} --column jobs people ${DECAY} --port 0 --host 127.0.0.1 --token ${TOKEN} --credit census --base-map http://127.0.0.1/{z}/{x}/{y}.png --base-map-credit mine --cache 100MB --max-jobs 8 --max-upload 1MB`;

/** A null says only that its key is there. Whether a run has warnings is no promise. */
function keysOf(value, path) {
  if (value === null || path.endsWith(".warnings")) return [path];
  if (Array.isArray(value)) return [path, ...value.flatMap((each) => keysOf(each, `${path}[]`))];
  if (typeof value !== "object") return [`${path}: ${typeof value}`];
  return Object.entries(value).flatMap(([key, each]) => keysOf(each, `${path}.${key}`));
}

const shapeOf = (value) => [...new Set(keysOf(value, ""))].sort();

async function surveyRuns(bin, cwd) {
  const found = {};
  for (const line of RUNS) {
    const args = line.split(" ");
    const { stdout } = await promisify(execFile)(process.execPath, [bin, ...args, "--json"], {
      cwd,
    });
    const tables = args.filter(
      (name, at) => /^(-o|--unplaced)$/.test(args[at - 1]) && /\.csv$/.test(name),
    );
    const columns = tables.flatMap((name) =>
      readFileSync(join(cwd, name), "utf8")
        .split(/\r?\n/, 1)[0]
        .split(",")
        .map((column) => `${name} has ${column}`),
    );
    found[line] = [...shapeOf(JSON.parse(stdout)), ...columns];
  }
  return found;
}

async function surveyRoutes(url) {
  const found = {};
  /** `route` is as the OpenAPI document has it, and `parts` fill its braces. */
  async function call(route, parts = {}, { query = "", body, type = "application/json" } = {}) {
    const [method, pattern] = route.split(" ");
    const path = pattern.replace(/\{(\w+)\}/g, (_, name) => parts[name]);
    const headers = { Authorization: `Bearer ${TOKEN}`, ...(body && { "Content-Type": type }) };
    const sent = typeof body === "object" ? JSON.stringify(body) : body;
    const reply = await fetch(url + path + query, { method, headers, body: sent });
    const [media] = String(reply.headers.get("Content-Type")).split(";");
    const bytes = Buffer.from(await reply.arrayBuffer());
    const json = media === "application/json" ? JSON.parse(bytes) : {};
    const variant = [route, parts.format, query, body?.measure, parts.id === "none" && "unknown"];
    const isPromised = !route.endsWith("openapi.json") && !query.includes("async");
    const shape = isPromised ? shapeOf(json) : [];
    found[variant.filter(Boolean).join(" ")] = [`status ${reply.status}`, media, ...shape];
    return json;
  }

  for (const name of ["health", "model", "openapi.json"]) await call(`GET /v1/${name}`);
  await call("GET /v1/decay", {}, { query: "?spec=gaussian:sigma=5min" });
  await call(
    "POST /v1/activities",
    {},
    {
      query: "?name=more.csv&column=jobs&crs=EPSG:4326&snap=node&maxSnap=100",
      body: INPUTS["points.csv"],
      type: "text/csv",
    },
  );
  const doubly = { measure: "doubly", demand: "people", rescale: true, tolerance: 0.001 };
  await call("POST /v1/fields", {}, { body: { activity: "jobs", maxIterations: 500, ...doubly } });
  const request = {
    activity: "jobs",
    decay: "gaussian:sigma=120",
    selfInteraction: false,
    check: 8,
  };
  const changes = [{ action: "close", from: 2, to: 3 }];
  await call("POST /v1/scenarios", {}, { body: { ...request, changes, population: "people" } });
  const job = await call("POST /v1/fields", {}, { query: "?async=true", body: request });
  await call("GET /v1/jobs/{id}", job, { query: "?wait=60" });
  await call("DELETE /v1/jobs/{id}", job);
  const { id } = await call("POST /v1/fields", {}, { body: { ...request, calibrate: true } });
  const field = "GET /v1/fields/{id}";
  await call(field, { id: "none" });
  for (const rest of ["", "/values.json", "/values.bin"]) await call(field + rest, { id });
  for (const format of ["csv", "geojson", "gpkg", "fgb", "parquet"]) {
    await call(`${field}/values.{format}`, { id, format });
  }
  for (const format of ["png", "html", "pmtiles"])
    await call(`${field}/map.{format}`, { id, format });
  const tile = { id, z: 14, x: 8192, y: 8191 };
  await call(`${field}/tiles/{z}/{x}/{y}.png`, tile, { query: "?density=2" });
  await call(`${field}/tiles/{z}/{x}/{y}.mvt`, tile);
  await call(`${field}/point`, { id }, { query: "?x=0.0031&y=0.004" });
  await call("GET /v1/edges/{edge}", { edge: 3 });
  return found;
}

async function surveyServer(bin, cwd) {
  const stdio = ["ignore", "pipe", "ignore"];
  const child = spawn(process.execPath, [bin, ...SERVE.split(" "), "--json"], { cwd, stdio });
  const ended = once(child, "close");
  try {
    let text = "";
    for await (const piece of child.stdout.iterator({ destroyOnReturn: false })) {
      text += piece;
      if (text.endsWith("\n}\n")) break;
    }
    const summary = JSON.parse(text);
    return { [SERVE]: shapeOf(summary), ...(await surveyRoutes(summary.url)) };
  } finally {
    child.stdout.resume();
    child.kill();
    await ended;
  }
}

export async function survey(checkout) {
  const bin = resolve(checkout, "apps", "cli", "dist", "hierx.js");
  const cwd = mkdtempSync(join(tmpdir(), "hierx-survey-"));
  try {
    mkdirSync(join(cwd, "net"));
    for (const [name, text] of Object.entries(INPUTS)) writeFileSync(join(cwd, name), text);
    return { ...(await surveyRuns(bin, cwd)), ...(await surveyServer(bin, cwd)) };
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  console.log(JSON.stringify(await survey(process.argv[2]), null, 1));
}
