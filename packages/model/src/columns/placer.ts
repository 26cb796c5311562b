import { InputError } from "@hierx/graph";
import {
  type Network,
  type PlacedOrigins,
  type PlacementOptions,
  placeActivity,
  placeOrigins,
  type Unplaced,
} from "@hierx/io";
import type { Engine, Work } from "../costs/engine.js";
import { maskOf, onlyAt, padded, total } from "../nodes.js";
import { inWords } from "../tally.js";
import { type Column, checkColumn, nameOf, nodeColumn } from "./column.js";
import { type ActivitySource, type OriginsSource, type Places, placesOf } from "./sources.js";
import { joinUnplaced } from "./unplaced.js";

export interface WalkOptions {
  /** Charges the walk between each point and the road at this many km/h, where costs are seconds. */
  walkSpeed?: number;
  /** The same as a cost per metre, or per unit of a plane. */
  walkCost?: number;
}

export interface PlacedColumn {
  name: string;
  /** One value per node. */
  values: Float64Array;
  /** The total of the source, and the part of it that is on the network's zones. */
  input: number;
  assigned: number;
}

/** `meanBy` marks a rate, such as income, and names the count that weights it. */
export interface Wanted {
  column: Column;
  meanBy?: string;
}

function walkCostOf({ walkSpeed, walkCost }: WalkOptions, network: Network): number | undefined {
  if (walkSpeed === undefined) return walkCost;
  if (walkCost !== undefined || !(walkSpeed > 0)) {
    throw new InputError("Give either a walking speed above 0 or a walking cost, and not both.");
  }
  if (network.costUnit === "seconds") return 3.6 / walkSpeed;
  throw new InputError(
    'A walking speed needs costs in seconds, and this network does not say what its costs are; add `costUnit: "seconds"`, or give `walkCost`.',
  );
}

const isUnnamed = (column: Column): boolean =>
  typeof column === "object" && column.name === undefined;

/** Puts the columns and origins of one call on the nodes. */
export class Placer {
  network: Network;
  zones?: Uint32Array;
  unplaced: Unplaced = { ids: [], reasons: [], columns: [] };
  private readonly walkCost?: number;

  constructor(
    private readonly engine: Engine,
    private readonly options: { activity?: ActivitySource } & WalkOptions,
    private readonly work: Work,
  ) {
    this.network = engine.network;
    this.zones = engine.settings.zones;
    this.walkCost = walkCostOf(options, engine.network);
  }

  /** In the order asked for. Each file is read once. */
  async columns(wanted: readonly Wanted[]): Promise<PlacedColumn[]> {
    const placed = new Map<Wanted, PlacedColumn>();
    const groups: { file: Places; key: string; items: Wanted[] }[] = [];
    for (const item of wanted) {
      checkColumn(item.column);
      const file = this.fileOf(item.column);
      if (!file) {
        placed.set(item, this.fromNodes(item));
        continue;
      }
      const key = JSON.stringify([{ ...file, points: undefined }, isUnnamed(item.column)]);
      const group = groups.find((each) => each.key === key && each.file.points === file.points);
      if (group) group.items.push(item);
      else groups.push({ file, key, items: [item] });
    }
    for (const { file, items } of groups) {
      const rates = new Map(items.map(({ column, meanBy }) => [nameOf(column), meanBy]));
      const columns = [...rates].map(([name, meanBy]) => ({ name, meanBy, use: file.buildingUse }));
      const named = isUnnamed(items[0].column) ? undefined : columns;
      const result = await placeActivity(this.network, { ...this.placement(file), columns: named });
      this.absorb(result);
      for (const item of items) {
        const name = nameOf(item.column);
        const { values, input, assigned } = result.columns[[...rates.keys()].indexOf(name)];
        placed.set(item, { name, values, input, assigned });
      }
    }
    return wanted.map((item) => this.fitted(placed.get(item) as PlacedColumn));
  }

  async origins(source: OriginsSource, weights?: Float64Array): Promise<PlacedOrigins> {
    const file = placesOf(source, "origins");
    const result = await placeOrigins(this.network, { ...this.placement(file), weights });
    this.absorb(result);
    return result;
  }

  /** A column placed earlier, with 0 at the nodes that have been added since. */
  fitted(column: PlacedColumn): PlacedColumn {
    return { ...column, values: padded(column.values, this.network.nodeCount) };
  }

  private fileOf(column: Column): Places | undefined {
    if (typeof column === "object" && "values" in column) return undefined;
    const source = typeof column === "string" ? this.options.activity : column.activity;
    return source === undefined ? undefined : placesOf(source, "activity");
  }

  private placement(file: Places): PlacementOptions {
    return {
      ...file,
      ...this.work.run,
      buildingsFrom: (file.buildings ?? this.engine.osmFile) || undefined,
      zones: this.zones && maskOf(this.zones, this.network.nodeCount),
      walkCost: this.walkCost,
    };
  }

  private absorb({
    network,
    unplaced,
    warnings,
  }: Pick<PlacedOrigins, "network" | "unplaced" | "warnings">): void {
    this.unplaced = joinUnplaced(this.unplaced, unplaced);
    this.work.tally.warn(...warnings);
    const first = this.network.nodeCount;
    if (this.zones && network.nodeCount > first) {
      const added = Array.from({ length: network.nodeCount - first }, (_, index) => first + index);
      this.zones = Uint32Array.from([...this.zones, ...added]);
    }
    this.network = network;
  }

  private fromNodes({ column, meanBy }: Wanted): PlacedColumn {
    const { network } = this.engine;
    const name = nameOf(column);
    const given =
      typeof column === "object" && "values" in column
        ? column.values
        : nodeColumn(network, name, "; for a column of another file, add `activity`");
    if (given.length !== network.nodeCount) {
      throw new InputError(
        `The column "${name}" has ${given.length} values, but the network has ${network.nodeCount} nodes.`,
      );
    }
    const values = new Float64Array(given);
    if (meanBy === undefined) this.checkAmounts(name, values);
    const input = total(values);
    const onZones = onlyAt(values, this.zones);
    const assigned = this.zones ? total(onZones) : input;
    if (meanBy === undefined) warnOffZones(name, input - assigned, input, this.work);
    return { name, values: onZones, input, assigned };
  }

  /** Turns empty cells, which are NaN, into 0. */
  private checkAmounts(name: string, values: Float64Array): void {
    let empty = 0;
    for (let node = 0; node < values.length; node++) {
      if (Number.isNaN(values[node])) {
        values[node] = 0;
        empty++;
      } else if (!(values[node] >= 0 && values[node] < Infinity)) {
        throw new InputError(
          `The column "${name}" is ${values[node]} at node ${this.network.ids[node]}, but an activity is a finite number from 0; correct it, or leave the cell empty.`,
        );
      }
    }
    if (empty === 0) return;
    this.work.tally.warn(
      `The column "${name}" is empty at ${inWords(empty)} nodes, which count as 0.`,
    );
  }
}

export function warnOffZones(name: string, left: number, input: number, { tally }: Work): void {
  if (left <= 0) return;
  tally.warn(
    `${inWords(left)} of the ${inWords(input)} in "${name}" is on nodes that are not zones, and is left out; make those nodes zones to include it.`,
  );
}
