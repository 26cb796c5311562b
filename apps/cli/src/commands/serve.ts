import { once } from "node:events";
import { basename, resolve } from "node:path";
import type { ServerOptions } from "@hierx/server";
import { type Command, Option } from "commander";
import {
  activityFile,
  addActivityOptions,
  addBuildOptions,
  addExamples,
  addNetworkOptions,
  addRunOptions,
} from "../options/groups.js";
import { addEvaluationOption } from "../options/method.js";
import { byteSize, wholeNumber } from "../options/parsers.js";
import { type SourceFlags, withSource } from "../source.js";
import { describeActivity, describeSize } from "../terminal/report.js";
import { type Terminal, withTerminal } from "../terminal/terminal.js";

interface Flags
  extends SourceFlags,
    Pick<ServerOptions, "host" | "port" | "token" | "decay" | "credit"> {
  baseMap?: string;
  baseMapCredit?: string;
  maxUpload?: number;
  maxJobs?: number;
  cache?: number;
}

async function runServe(source: string, flags: Flags, terminal: Terminal): Promise<void> {
  const { checkServerOptions, startServer } = await import("@hierx/server");
  const { host, port, token, decay, baseMap: tiles, baseMapCredit: attribution = "" } = flags;
  const options: ServerOptions = {
    host,
    port,
    token,
    decay,
    name: basename(resolve(source)),
    credit: flags.credit,
    columns: flags.column,
    activity: activityFile(flags),
    baseMap: tiles === undefined ? undefined : { tiles, attribution },
    limits: { uploadBytes: flags.maxUpload, jobs: flags.maxJobs, cacheBytes: flags.cache },
    onError: (error) => terminal.warn([`A request failed: ${error.stack ?? error.message}`]),
    ...terminal.run,
  };
  await checkServerOptions(options);
  await withSource(source, flags, terminal, async (model) => {
    const server = await startServer(model, options);
    const { url, activities, warnings } = server;
    const activity = Object.fromEntries(activities.map(({ name, ...totals }) => [name, totals]));
    const summary = { url, ...model.info(), activity, warnings };
    terminal.warn(warnings);
    for (const line of [describeSize(summary), ...describeActivity(summary)]) terminal.say(line);
    terminal.say(`The map is at ${url}/${token ? "#token=YOUR_TOKEN" : ""}`);
    terminal.say(`The API is described at ${url}/v1/openapi.json. Ctrl-C stops the server.`);
    terminal.summarize(summary);
    const { signal } = terminal.run;
    if (!signal.aborted) await Promise.race([once(signal, "abort"), server.closed]);
    await server.close();
  });
}

export function addServe(program: Command): void {
  const command = program
    .command("serve")
    .summary("explore a model on a live map, or through an HTTP API")
    .description(
      "Keeps a model in memory and serves a map page and an HTTP API, where the activity, the decay and the roads can be changed.",
    )
    .argument("<source>", "a saved model (.hx), or a network")
    .optionsGroup("Server:")
    .option("--port <n>", "default 8080; 0 for any free port", wholeNumber(0, 65_535))
    .option("--host <address>", "default 127.0.0.1; any but a loopback address needs a token")
    .addOption(
      new Option("--token <text>", "16 or more characters that clients must send").env(
        "HIERX_TOKEN",
      ),
    )
    .option("--decay <spec>", "the decay that the map starts with")
    .option("--credit <text>", "the activity's source, shown on the map")
    .option("--base-map <url>", "raster tiles with {z}/{x}/{y}; default OpenStreetMap's")
    .option("--base-map-credit <text>", "shown under that base map")
    .option("--max-upload <size>", "default 128MiB", byteSize)
    .option("--max-jobs <n>", "computations waiting or running; default 64", wholeNumber(1))
    .option("--cache <size>", "for computed fields; default 1GiB", byteSize);
  addRunOptions(
    addEvaluationOption(addBuildOptions(addNetworkOptions(addActivityOptions(command)))),
  );
  addExamples(command, [
    "hierx serve city.osm.pbf --activity grid.csv --column population --column jobs",
    "hierx serve country.hx --port 9000",
  ]).action((source: string, flags: Flags) =>
    withTerminal(flags, (terminal) => runServe(source, flags, terminal)),
  );
}
