// A user's program on every package of release 0.1.0, where it compiles and passes. Never adapt it.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { buildCutoff, buildDense, buildNystrom, describeError, measureError } from "@hierx/eval";
import { compareMethods, renderReport, standardContenders } from "@hierx/eval/experiments";
import * as graphs from "@hierx/graph";
import * as hierarchies from "@hierx/hierarchy";
import * as io from "@hierx/io";
import { buildModel, exampleTown, InputError, openModel } from "@hierx/model";
import * as operators from "@hierx/operator";
import { defineJob, inlineScheduler, runJob, type Scheduler } from "@hierx/parallel";
import { createWorkerScheduler } from "@hierx/parallel/node";
import { checkServerOptions, startServer, writeMap } from "@hierx/server";

function assertNear(found: ArrayLike<number>, truth: ArrayLike<number>, tolerance: number): void {
  assert.equal(found.length, truth.length);
  const gap = Math.hypot(...Array.from(truth, (value, at) => found[at] - value));
  assert.ok(gap <= tolerance * Math.hypot(...Array.from(truth)), `off by ${gap}`);
}

const town = graphs.townNetwork({ radius: 1000, seed: 3 });
const graph: graphs.Graph = graphs.createGraph(town);
const decay = await operators.parseDecay("exponential:scale=2min", { costUnit: "seconds" });
const weight = operators.decayFunction(decay);
const fieldOn = (on: graphs.Graph): number[] =>
  Array.from({ length: on.nodeCount }, (_, origin) =>
    graphs
      .shortestCosts(on, origin)
      .reduce((sum, cost, to) => sum + weight(cost) * town.jobs[to], 0),
  );
const truth = fieldOn(graph);
const search = new graphs.Dijkstra(graphs.reverseGraph(graph));
search.start(5);
assert.equal(search.next(), 5);
assert.equal(graphs.weakComponents(graph).count, graphs.strongComponents(graph).count);
assert.equal(graphs.renumberForLocality(graph).graph.head.length, graph.head.length);

// A scheduler of the user's own, with only what the release asked of one.
const pool = createWorkerScheduler({ workers: 2 });
const own: Scheduler = {
  workers: 2,
  open: (job, shared) => pool.open(job, shared),
  close: () => pool.close(),
};
const times = defineJob<number, number, number>({
  name: "user.times",
  module: import.meta.url,
  start: (factor) => (value) => factor * value,
});
assert.deepEqual(await runJob(inlineScheduler, times, { shared: 3, tasks: [1, 2] }), [3, 6]);

const faster = graphs.createGraph({
  ...town,
  cost: town.cost.map((cost, at) => (at % 50 ? cost : cost / 2)),
});
for (const method of ["adaptive", "layered"] as const) {
  const tolerance = method === "adaptive" ? 0.02 : 0.2;
  const hierarchy = await hierarchies.buildHierarchy(graph, { method, pins: [0], scheduler: own });
  assert.equal(hierarchy.nodeCount, graph.nodeCount);
  assert.equal(hierarchy.graph.nodeCount, graph.nodeCount);
  assert.equal(hierarchies.describeHierarchy(hierarchy).entries, hierarchy.entries);
  assertNear([hierarchies.lookupCost(hierarchy, 0, 9)], [graphs.shortestCosts(graph, 0)[9]], 1e-5);
  const operator = await operators.createOperator(hierarchy, { decay, scheduler: own });
  const field = await operator.apply(town.jobs);
  assertNear(field, truth, tolerance);
  const [error] = await measureError(graph, { decay, activities: [town.jobs], fields: [field] });
  assert.match(describeError(error), /%/);
  operator.dispose();
  const updated = await hierarchies.updateHierarchy(hierarchy, { graph: faster });
  const after = await operators.createOperator(updated.hierarchy, { decay });
  assertNear(await after.apply(town.jobs), fieldOn(faster), tolerance);
}
const exact = await operators.createExactOperator(graph, { decay, scheduler: own });
assertNear((await exact.applyMany([town.jobs]))[0], truth, 1e-5);
const shares = await operators.computeMeasure(exact, {
  measure: "availability",
  supply: town.jobs,
  demand: town.population,
});
const total = (values: Float64Array): number => values.reduce((sum, value) => sum + value);
assertNear([total(shares.values)], [total(town.jobs)], 1e-4);
assert.ok(Number(operators.gini(truth, { population: town.population }).value) > 0);
assert.ok(operators.nearestCost(graph, { supply: town.jobs }).values.includes(0));
for (const baseline of [await buildDense(graph), await buildCutoff(graph, { radius: 1e6 })]) {
  assertNear(await (await baseline.operator(decay)).apply(town.jobs), truth, 1e-4);
}
assert.ok((await buildNystrom(graph, { landmarks: 10 })).entries > 0);
await own.close();
const contenders = standardContenders(graph).slice(0, 1);

const compared = await compareMethods(graph, {
  name: "town",
  activity: town.jobs,
  contenders,
  samples: 4,
});
assert.ok(renderReport([compared]).length > 0);

writeFileSync(
  "road.osm",
  `<osm><node id="1" lon="0" lat="0"/><node id="2" lon="0.01" lat="0"/>
  <way id="7"><nd ref="1"/><nd ref="2"/><tag k="highway" v="residential"/></way></osm>`,
);
writeFileSync("shops.csv", "id,lon,lat,shops\na,0.0025,0,8\n");
writeFileSync("changes.csv", "action,way,factor\nset,7,2\n");
const walk = io.travelProfile("walk");
const profile: io.TravelProfile = {
  name: "stroll",
  directed: false,
  way: (tags, note) => walk.way(tags, note) && { forward: 3.6, backward: 3.6 },
};
const { network } = await io.readNetwork("road.osm", { profile });
assertNear(io.networkGraph(network).cost, [1112, 1112], 1e-3);
const reader: io.NetworkReader = { read: async () => ({ network, warnings: [] }) };
assert.equal((await io.readNetwork("anything", { reader })).network.nodeCount, 2);
const placed = await io.placeActivity(network, { file: "shops.csv", columns: ["shops"] });
assertNear(placed.columns[0].values, [6, 2], 1e-6);
const origins = await io.placeOrigins(network, { file: "shops.csv" });
assertNear(io.sampleField(origins, [4, 0]), [3], 1e-6);
assert.equal(io.createSnapper(network).snap([0.005], [0]).edge[0], 0);
const { scenarios } = await io.readChanges(network, "changes.csv");
assertNear(io.applyChanges(network, scenarios[0].changes).edges.cost, [2224], 1e-3);
await io.writeNetworkFolder(network, "road");
assert.equal((await io.readTable("road/edges.csv")).rowCount, 1);
await io.writeResult("out.geojson", {
  ids: network.ids,
  coordinates: network.coordinates,
  columns: placed.columns,
});
assert.equal((await io.readLayer("out.geojson")).geometries?.count, 2);
await io.writeContainer("own.hx", { values: Float64Array.of(1, 2) });
assert.deepEqual(await io.readContainer("own.hx"), { values: Float64Array.of(1, 2) });

const built = await buildModel(exampleTown({ radius: 1000, seed: 3 }), { workers: 1 });
await built.save("town.hx");
await built.close();
const model = await openModel("town.hx", { workers: 1 });
assert.ok(model.info().built && model.hierarchy);
const result = await model.access({ columns: ["jobs"], decay });
assertNear(result.fields[0].values, truth, 0.02);
assert.ok(Number(result.summary.error?.jobs.rmse) < 0.02);
assert.equal(result.table().ids.length, graph.nodeCount);
await writeMap("jobs.png", { ...result.map(), width: 400 });
assert.equal(readFileSync("jobs.png", "latin1").slice(1, 4), "PNG");
const changes: io.Change[] = [{ action: "set", edge: 0, factor: 0.1 }];
assert.ok((await model.scenario({ changes, column: "jobs", decay })).impact.gainers.nodes > 0);
await assert.rejects(model.access({ columns: ["nothing"], decay }), InputError);
await assert.rejects(checkServerOptions({ port: -1 }), graphs.InputError);
const server = await startServer(model, { port: 0, limits: { jobs: 2 } });
assert.equal((await fetch(`${server.url}/v1/health`)).status, 200);
await server.close();
await model.close();
console.log("done");
