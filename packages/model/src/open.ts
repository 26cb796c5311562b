import { totalmem } from "node:os";
import { extname } from "node:path";
import { InputError } from "@hierx/graph";
import { isContainer, isOsmFile, type Network, type NetworkOptions, readNetwork } from "@hierx/io";
import { nodeColumn, withColumns } from "./columns/column.js";
import { resolvePins } from "./columns/pins.js";
import { place } from "./columns/place.js";
import { Engine, type Work } from "./costs/engine.js";
import { Threads } from "./costs/threads.js";
import { Model } from "./model.js";
import { nodesWithAny } from "./nodes.js";
import { checkedPath, withOptions } from "./options/check.js";
import type { ModelOptions } from "./options/model-options.js";
import { givenNetworkFault } from "./options/network.js";
import type { Contents, ModelFile } from "./saved/contents.js";
import { readContents } from "./saved/file.js";
import { changedSetting, checkChoice, checkMethodOptions, resolveSettings } from "./settings.js";
import { Tally } from "./tally.js";

type Opening = Work & { threads: Threads; file?: ModelFile };
type Loaded = Pick<Contents, "network"> & Partial<Contents>;

const profileName = ({ profile }: NetworkOptions): string | undefined =>
  typeof profile === "string" ? profile : profile?.name;

/** A network that has been read cannot be read another way. */
function checkAlreadyRead(what: string, loaded: Loaded, options: ModelOptions): void {
  const { network, profile } = loaded;
  const conflicts = {
    [`\`profile: "${profileName(options)}"\``]: options.profile && profileName(options) !== profile,
    [`\`directed: ${options.directed}\``]: options.directed === !network.directed,
    "`speeds`": options.speeds,
    "`costColumn`": options.costColumn,
    "`directionColumn`": options.directionColumn,
    "`clip`": options.clip,
    "the network's `crs`": options.crs,
  };
  const option = Object.keys(conflicts).find((name) => conflicts[name]);
  if (option === undefined) return;
  throw new InputError(
    `${what} was not made with ${option}, which applies when a network is read; start again from the network's file.`,
  );
}

async function load(source: string | Network, options: ModelOptions, work: Opening) {
  let loaded: Loaded;
  if (typeof source !== "string") {
    const fault = givenNetworkFault(source);
    if (fault) throw new InputError(`The source is neither a path nor a network: ${fault}.`);
    loaded = { network: source };
  } else if (extname(source).toLowerCase() === ".hx" || (await isContainer(source))) {
    loaded = await readContents(source, { ...work.run, scheduler: work.threads.scheduler });
    work.file = loaded.file;
  } else {
    const { network, warnings } = await readNetwork(source, options);
    work.tally.warn(...warnings);
    const osmFile = (await isOsmFile(source)) ? source : undefined;
    return { network, osmFile, profile: profileName(options) ?? (osmFile && "drive") };
  }
  checkAlreadyRead(typeof source === "string" ? source : "The network", loaded, options);
  return loaded;
}

function resolveZones(network: Network, zones: ModelOptions["zones"]): Uint32Array | undefined {
  if (zones === undefined) return undefined;
  const marks = typeof zones === "string" ? nodeColumn(network, zones) : new Float64Array(zones);
  if (marks.length !== network.nodeCount) {
    throw new InputError(
      `The zones have ${marks.length} values, but need one for each of the ${network.nodeCount} nodes.`,
    );
  }
  const nodes = nodesWithAny([marks]);
  if (nodes.length > 0) return nodes;
  const subject = typeof zones === "string" ? `The column "${zones}" is` : "The zones are";
  throw new InputError(`${subject} 0 at every node, which leaves no zone; mark at least one.`);
}

/** A container's limit, where it has one below the machine's. */
function machineMemory(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity);
}

async function openEngine(
  source: string | Network,
  options: ModelOptions,
  work: Opening,
): Promise<Engine> {
  const { costUnit, maxMemory = machineMemory(), selector, pins: pinned, activity } = options;
  checkMethodOptions(options);
  checkChoice("cost unit", costUnit, ["seconds", "unknown"]);
  const loaded: Loaded & { osmFile?: string } = await load(source, options, work);
  const { settings: saved, profile, osmFile, file } = loaded;
  const network = costUnit ? { ...loaded.network, costUnit } : loaded.network;
  const zones = resolveZones(network, options.zones);
  const { settings, warnings } = resolveSettings({ ...options, zones, pins: undefined }, saved);
  work.tally.warn(...warnings);
  const contents = { network, profile, settings, hierarchies: {}, file };
  const engine = new Engine(contents, work.threads, { maxMemory, selector }, osmFile);
  if (pinned) settings.pins = await resolvePins(engine, { pins: pinned, activity }, work);

  const changed = saved && (changedSetting(settings, saved) ?? (selector && "selector"));
  if (!changed) return engine;
  if (settings.method !== "exact" && saved.method !== "exact") {
    work.tally.warn(
      `The costs in ${source} do not have the ${changed} asked for, so they are not used.`,
    );
  }
  // The graphs and contractions depend on no setting.
  return engine.derive({ file: file && { ...file, hierarchies: {} } });
}

async function open(source: string | Network, options: ModelOptions, tally: Tally): Promise<Model> {
  const { columns, activity, onProgress, signal } = options;
  const work: Opening = {
    tally,
    run: { onProgress, signal },
    threads: new Threads(options),
  };
  // Held until the model has joined, so that a failure leaves no thread behind.
  work.threads.join();
  try {
    const engine = await work.tally.time("read", () => openEngine(source, options, work));
    signal?.throwIfAborted();
    if (!columns) return new Model(engine, work.tally);
    const placed = await place(engine, { columns, activity }, work);
    const network = withColumns(engine.network, placed.columns);
    return new Model(engine.derive({ network }), work.tally, placed.summary.activity);
  } catch (error) {
    work.file?.close();
    throw error;
  } finally {
    await work.threads.leave();
  }
}

/**
 * Opens a saved `.hx` model, reads a network file or folder, or takes a network in memory. Nothing is
 * built yet: `access` on a network builds for the activity that it is given, which is the quickest
 * and most accurate way to one answer.
 */
export function openModel(
  source: string | URL | Network,
  options: ModelOptions = {},
): Promise<Model> {
  const tally = new Tally();
  return withOptions("openModel", options, tally, (checked) => {
    const isPath = typeof source === "string" || source instanceof URL;
    return open(isPath ? checkedPath(source, "openModel") : source, checked, tally);
  });
}

/** As `openModel`, and then builds the costs that serve any activity, unless the source has them. */
export async function buildModel(
  source: string | URL | Network,
  options: ModelOptions = {},
): Promise<Model> {
  const model = await openModel(source, options);
  try {
    await model.build({ onProgress: options?.onProgress, signal: options?.signal });
    return model;
  } catch (error) {
    await model.close();
    throw error;
  }
}
