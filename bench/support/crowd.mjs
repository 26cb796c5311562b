// Many clients at once, each checking every answer against the library's own.
import { once, setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import { seededRandom } from "../../packages/graph/dist/index.js";
import { client, milliseconds, overviewZoom, report, screenOfTiles } from "./served.mjs";

const CLIENTS = 50;
const MOST_ROUNDS = 5000;

// The health check is timed on a thread of its own, so that the clients' work does not count.
if (!isMainThread) {
  const { url, seconds } = workerData;
  const check = async () => (await fetch(`${url}/v1/health`)).json();
  const samples = [];
  await check();
  for (const end = performance.now() + 1000 * seconds; performance.now() < end; await sleep(50)) {
    const sample = {};
    sample.ms = await milliseconds(async () => Object.assign(sample, await check()));
    samples.push(sample);
  }
  parentPort.postMessage(samples);
}

/** What a client may ask for, with the bytes that it must get. */
export async function expectedAnswers(model) {
  const { name, values } = model.network.columns[0];
  const { cost } = model.network.edges;
  const cases = [];
  for (const decay of ["power:offset=300,exponent=2", "exponential:scale=300", "step:cutoff=600"]) {
    const { fields } = await model.access({
      columns: [name],
      decay,
      check: 0,
      evaluation: "stored",
    });
    cases.push({ settings: { decay }, columns: [fields[0].values] });
  }
  const settings = { ...cases[0].settings, changes: [{ action: "close", edge: cost.length >> 1 }] };
  const result = await model.scenario({
    column: name,
    ...settings,
    check: 0,
    evaluation: "stored",
  });
  await result.model.close();
  cases.push({ settings, columns: [result.before, result.after, result.change] });
  const bytesOf = (column) => new Uint8Array(column.buffer, column.byteOffset, column.byteLength);
  for (const each of cases) each.bytes = Buffer.concat(each.columns.map(bytesOf));
  return { cases, name, values: Float64Array.from(values), network: model.network };
}

export async function crowd(server, { cases, name, values, network }, seconds) {
  const { layout } = server.model;
  const zoom = overviewZoom(layout);
  const tiles = [
    ...screenOfTiles(layout, zoom, ".png"),
    ...screenOfTiles(layout, zoom + 4, ".mvt"),
  ];
  for (const each of cases) {
    const { id } = await server.compute({ activity: name, ...each.settings });
    each.tiles = await Promise.all(tiles.map((tile) => server.bytes(`fields/${id}/tiles/${tile}`)));
  }
  const nodeOf = new Map(Array.from(network.ids, (id, node) => [id, node]));
  const counts = { answers: 0, wrong: 0, fresh: 0, busy: 0, dropped: 0 };
  const judge = (right) => {
    counts.answers++;
    if (!right) counts.wrong++;
  };

  const timeUp = AbortSignal.timeout(1000 * seconds);
  setMaxListeners(0, timeUp);
  const api = client(server.url, timeUp);

  async function round(random, label, runsScenarios) {
    const pick = (list) => Math.floor(random() * list.length);
    const wanted = cases[pick(cases)];
    // An upload under a new name is new to every cache, though its answer is known.
    // All clients read the scenario, and one of them keeps running it anew.
    const isFresh = wanted.settings.changes ? runsScenarios : random() < 0.25;
    const activity = isFresh ? await api.upload(label, values) : name;
    const field = await api.compute({ activity, ...wanted.settings });
    counts.fresh += isFresh;
    judge((await api.bytes(`fields/${field.id}/values.bin`)).equals(wanted.bytes));
    const tile = pick(tiles);
    judge((await api.bytes(`fields/${field.id}/tiles/${tiles[tile]}`)).equals(wanted.tiles[tile]));
    const { x, y } = network.coordinates;
    const near = pick(x);
    const place = await api.json(`fields/${field.id}/point?x=${x[near]}&y=${y[near]}`);
    judge(place.values[field.columns[0]] === wanted.columns[0][nodeOf.get(place.node)]);
  }

  async function visitor(_, number) {
    const random = seededRandom(number + 1);
    for (let count = 0; count < MOST_ROUNDS && !timeUp.aborted; count++) {
      await round(random, `client${number}round${count}`, number === 0).catch(async (error) => {
        if (error.status === 404) counts.dropped++;
        else if (error.status === 429) await sleep(1000, counts.busy++);
        else if (!timeUp.aborted) throw error;
      });
    }
  }
  const watcher = new Worker(new URL(import.meta.url), {
    workerData: { url: server.url, seconds },
  });
  const [[samples]] = await Promise.all([
    once(watcher, "message"),
    ...Array.from({ length: CLIENTS }, visitor),
  ]);

  console.log(
    `  ${CLIENTS} clients for ${seconds} s: ${counts.wrong} wrong of ${counts.answers} answers; ${counts.fresh} new fields and scenarios; ${counts.busy} told to wait; ${counts.dropped} found their field dropped`,
  );
  report(
    "health check meanwhile",
    samples.map(({ ms }) => ms),
    100,
  );
  const sixths = [0, 1, 2, 3, 4, 5].map((part) => {
    const slice = samples.slice((part * samples.length) / 6, ((part + 1) * samples.length) / 6);
    return slice.reduce((sum, { memoryBytes }) => sum + memoryBytes, 0) / slice.length / 1e6;
  });
  const growth = ((sixths[4] + sixths[5]) / (sixths[2] + sixths[3])).toFixed(2);
  console.log(
    `  mean memory in each sixth of the run: ${sixths.map(Math.round).join(", ")} MB; the last third is ${growth} times the middle one`,
  );
  if (counts.wrong > 0) process.exitCode = 1;
}
