import { expect, test } from "vitest";
import { createProgram } from "../src/program.js";
import { withFlags } from "../src/terminal/flags.js";
import { POWER, workspace } from "./support/hierx.js";

function access(...line) {
  const command = createProgram().commands.find((each) => each.name() === "access");
  command.args = command.parseOptions(line).operands;
  return command;
}

test.each([
  ["`maxSnap`", "--max-snap"],
  ['use `method: "exact"` or `baseRadius: 2.5`.', "use --method exact or --base-radius 2.5."],
  ["`activity.areas`, `origins.id`", "--areas, --origins-id"],
  ["`directed: true`, `directed: false`", "--directed, --undirected"],
  ["`buildings`, `buildings: false`", "--buildings, --no-buildings"],
  ["`selfInteraction: false`", "--no-self-interaction"],
  ['`pins`, `columns: ["jobs"]`, `clip: [1, 2, 3, 4]`', "--pin, --column jobs, --clip 1,2,3,4"],
  ['`key: "area code"`', '--key "area code"'],
  ["`port`, `limits.jobs`", "--port, --max-jobs"],
  ['`crs: "EPSG:27700"`, the network\'s `crs`', "--crs EPSG:27700, --network-crs"],
  ["roads/nodes.csv needs `crs`", "roads/nodes.csv needs --network-crs"],
  ["roads/jobs.csv needs `crs`", "roads/jobs.csv needs --crs"],
  ["run `osmium cat`, `selector` or `toString`", "run `osmium cat`, `selector` or `toString`"],
])("%s is said as %s", (message, said) => {
  expect(withFlags(message, access("roads", "--activity", "roads/jobs.csv"))).toBe(said);
});

const { hierx, write } = workspace();
write("net/nodes.csv", "id,jobs\n1,1\n2,1\n");
write("net/edges.csv", "from,to,cost\n1,2,60\n");

test("an error names flags", async () => {
  await hierx`build net -o net.hx`;
  const { code, stderr } = await hierx`info net.hx --network-crs EPSG:27700`;
  expect([code, stderr]).toEqual([2, expect.stringContaining("not made with --network-crs,")]);
});

test("a warning names flags, on the terminal and in JSON", async () => {
  const { stdout, stderr } = await hierx`access net --column jobs --decay ${POWER} --growth 3
    -o out.csv --json`;
  expect(stderr).toContain("--method layered");
  expect(JSON.parse(stdout).warnings).toEqual([expect.stringContaining("--method layered")]);
});
