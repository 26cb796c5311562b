// Times `hierx serve`, which it starts on loopback and ends itself.
//   node bench/server.mjs [--city SOURCE] [--country SOURCE] [--seconds 60]
// A source is a network or a saved model, with coordinates and node columns. The city gets the
// repainting and the crowd of clients; the country gets new activities and the slowest tiles.
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { buildModel } from "../packages/model/dist/index.js";
import { crowd, expectedAnswers } from "./support/crowd.mjs";
import {
  milliseconds,
  overviewZoom,
  report,
  screenOfTiles,
  withServer,
} from "./support/served.mjs";

const text = { type: "string" };
const { values: flags } = parseArgs({ options: { city: text, country: text, seconds: text } });
const seconds = Number(flags.seconds ?? 60);
if (!(flags.city || flags.country) || !(seconds >= 1 && seconds <= 600)) {
  console.error(
    "Usage: node bench/server.mjs [--city SOURCE] [--country SOURCE] [--seconds 1..600]",
  );
  process.exit(2);
}

async function repainting({ model, compute, paint }) {
  const { layout, activities } = model;
  const zoom = overviewZoom(layout);
  const screens = {
    "whole city": screenOfTiles(layout, zoom, ".png"),
    "whole city, dense screen": screenOfTiles(layout, zoom, ".png?density=2"),
    streets: screenOfTiles(layout, Math.max(layout.detailZoom, zoom + 3), ".mvt"),
  };
  let offset = 100;
  for (const [name, tiles] of Object.entries(screens)) {
    const change = async () => {
      const decay = `power:offset=${++offset},exponent=${offset % 2 ? 2 : 1.5}`;
      await paint(await compute({ activity: activities[0].id, decay }), tiles);
    };
    await change();
    const times = [];
    for (let repeat = 0; repeat < 10; repeat++) times.push(await milliseconds(change));
    report(`new decay, ${tiles.length} tiles: ${name}`, times, 500);
  }
}

async function city(source) {
  const scratch = await mkdtemp(join(tmpdir(), "hierx-bench-"));
  try {
    const saved = join(scratch, "city.hx");
    const model = await buildModel(source);
    await model.save(saved);
    const expected = await expectedAnswers(model).finally(() => model.close());
    console.log(`${source}: ${model.network.nodeCount.toLocaleString("en")} nodes`);
    // A small field cache fills early. The tile cache takes minutes, so only a long run shows a leak.
    await withServer([saved, "--cache", "48MB"], async (server) => {
      await repainting(server);
      await crowd(server, expected, seconds);
    });
  } finally {
    await rm(scratch, { recursive: true });
  }
}

/** Every tile while there are few, then those under the largest tiles of the zoom above. */
async function slowestTiles({ bytes }, field) {
  const endings = [".png", ".png?density=2", ".mvt"];
  const times = endings.map(() => []);
  let level = [{ x: 0, y: 0 }];
  for (let z = 0; z <= 16; z++) {
    for (const tile of level) {
      for (const [kind, ending] of endings.entries()) {
        const fetchTile = async () => {
          const { length } = await bytes(
            `fields/${field.id}/tiles/${z}/${tile.x}/${tile.y}${ending}`,
          );
          if (kind === 0) tile.size = length;
        };
        times[kind].push(await milliseconds(fetchTile));
      }
    }
    const largest = level.sort((a, b) => b.size - a.size).slice(0, 4);
    level = largest.flatMap(({ x, y }) =>
      [0, 1, 2, 3].map((part) => ({ x: 2 * x + (part & 1), y: 2 * y + (part >> 1) })),
    );
  }
  for (const [kind, ending] of endings.entries())
    report(`fullest tiles, ${ending}`, times[kind], 200);
}

function country(source) {
  return withServer([source], async (server) => {
    const { model, compute, upload, paint } = server;
    console.log(`${source}: ${model.nodes.toLocaleString("en")} nodes`);
    const [first, ...others] = model.activities;
    const field = await compute({ activity: first.id });
    await slowestTiles(server, field);

    const stored = [];
    for (const { id } of others) stored.push(await milliseconds(() => compute({ activity: id })));
    if (stored.length > 0) report("another stored activity", stored, 1000);
    const screen = screenOfTiles(model.layout, overviewZoom(model.layout), ".png");
    const [uploaded, painted, decays] = [[], [], []];
    for (let repeat = 1; repeat <= 5; repeat++) {
      const values = new Float64Array(model.nodes).map((_, node) => (node * repeat) % 11);
      let latest = field;
      const uploadAndCompute = async () => {
        latest = await compute({ activity: await upload("new", values) });
      };
      uploaded.push(await milliseconds(uploadAndCompute));
      painted.push(await milliseconds(() => paint(latest, screen)));
    }
    report("a new activity, uploaded and computed", uploaded, 1000);
    report(`then its ${screen.length} tiles of the whole country`, painted);
    for (const scale of [600, 900, 1200]) {
      const decay = `exponential:scale=${scale}`;
      decays.push(await milliseconds(() => compute({ activity: first.id, decay })));
    }
    report("a new decay", decays);
  });
}

if (flags.city) await city(flags.city);
if (flags.country) await country(flags.country);
