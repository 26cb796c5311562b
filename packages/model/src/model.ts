import type { Graph, RunOptions } from "@hierx/graph";
import type { Hierarchy } from "@hierx/hierarchy";
import type { Network } from "@hierx/io";
import type { Scheduler } from "@hierx/parallel";
import { type AccessOptions, type AccessResult, access } from "./access/access.js";
import { type PlacedActivity, type PlaceOptions, place } from "./columns/place.js";
import type { Engine, Work } from "./costs/engine.js";
import { Turns } from "./costs/turns.js";
import { describeModel, type ModelInfo } from "./info.js";
import { maskOf } from "./nodes.js";
import { checkedPath, withOptions } from "./options/check.js";
import { withCheckedCalls } from "./options/results.js";
import type { Call } from "./options/tables.js";
import { saveContents } from "./saved/file.js";
import { type Baseline, prepareBaseline, type ScenarioOptions } from "./scenario/baseline.js";
import { type Comparison, compare } from "./scenario/compare.js";
import { Tally } from "./tally.js";

export interface ScenarioResult extends Comparison {
  /** The changed model, for the caller to close. New nodes follow the old ones. */
  model: Model;
}

/** A network with its stored costs. No call changes its answers, and calls may overlap. */
export class Model {
  readonly network: Network;
  /** 1 at each origin and destination. Absent when every node is one. */
  readonly zones?: Uint8Array;
  readonly #engine: Engine;
  /** Of opening, building and saving. */
  readonly #history: Tally;
  readonly #keptActivity: ModelInfo["activity"];
  readonly #turns = new Turns();
  #closing?: Promise<void>;

  /** @internal Models come from `openModel`, `buildModel` and scenarios. */
  constructor(engine: Engine, history: Tally, keptActivity?: ModelInfo["activity"]) {
    const { zones } = engine.settings;
    this.network = engine.network;
    this.zones = zones && maskOf(zones, engine.network.nodeCount);
    this.#engine = engine;
    this.#history = history;
    this.#keptActivity = keptActivity;
    engine.threads.join();
  }

  /** Its node numbers are the network's. */
  get graph(): Graph {
    return this.#engine.graph("from");
  }

  /**
   * The costs for any activity, once built. For the direction `to` their graph is reversed. On a large
   * saved model the first use reads them, which `build` does without holding up the thread.
   */
  get hierarchy(): Hierarchy | undefined {
    return this.#engine.storedNow(this.#engine.direction(), this.#history);
  }

  get scheduler(): Scheduler {
    return this.#engine.scheduler;
  }

  /** What was skipped or guessed when it was opened. Every summary repeats these. */
  get warnings(): readonly string[] {
    return this.#history.warnings;
  }

  /** The time that opening, building and saving have taken. */
  get seconds(): Tally["seconds"] {
    return { ...this.#history.seconds };
  }

  info(): ModelInfo {
    return { ...describeModel(this.#engine, this.#history), activity: this.#keptActivity };
  }

  /** Builds the costs that serve any activity and any decay, unless it has them. */
  build(options: RunOptions = {}): Promise<void> {
    const build = async (_: RunOptions, { run }: Work): Promise<void> => {
      await this.#build(run);
      this.#engine.wasBuilt = true;
    };
    return this.#call("build", options, build, this.#history);
  }

  /** Builds if need be. The file appears whole or not at all. */
  save(path: string | URL, options: RunOptions = {}): Promise<void> {
    const save = async (_: RunOptions, { run }: Work): Promise<void> => {
      const file = checkedPath(path, "save");
      await this.#build(run);
      const contents = await this.#engine.wholeContents({ run, tally: this.#history });
      await this.#history.time("write", () => saveContents(file, contents, run));
    };
    return this.#call("save", options, save, this.#history);
  }

  /** Checks the parts of a saved model's file that have not been read, and keeps none of them. */
  verify(options: RunOptions = {}): Promise<void> {
    const { contents, scheduler } = this.#engine;
    const verify = async (_: RunOptions, { run }: Work): Promise<void> =>
      this.#history.time("read", () => contents.file?.verify({ ...run, scheduler }));
    return this.#call("verify", options, verify, this.#history);
  }

  /** Puts columns on the nodes once, for any number of later calls or to be saved. */
  place(options: PlaceOptions): Promise<PlacedActivity> {
    return this.#call("place", options, (checked, work) => place(this.#engine, checked, work)).then(
      withCheckedCalls,
    );
  }

  /** One field for each decay and column, with its measured error. */
  access(options: AccessOptions): Promise<AccessResult> {
    return this.#call("access", options, (checked, work) =>
      access(this.#engine, checked, work),
    ).then(withCheckedCalls);
  }

  /** The field before and after one set of changes. This model stays as it is. */
  scenario(options: ScenarioOptions): Promise<ScenarioResult> {
    return this.#call("scenario", options, async (checked, work) =>
      this.#compare(
        await prepareBaseline(this.#engine, checked, { ...work, batch: false }),
        0,
        work,
      ),
    );
  }

  /**
   * Each named scenario of a changes file or list, against this model. All are checked before the
   * first is run. Closing each result's model as it comes lets the next reuse its memory.
   */
  async *scenarios(options: ScenarioOptions): AsyncGenerator<ScenarioResult, void> {
    const preparation = new Tally();
    const prepare = async (checked: ScenarioOptions, { run }: Work) => {
      const work = { run, tally: preparation, batch: true };
      const baseline = await prepareBaseline(this.#engine, checked, work);
      // The field before is known, so the memory of its weights can serve the first scenario.
      this.#engine.operators.keep(0);
      return { baseline, run };
    };
    const { baseline, run } = await this.#call("scenario", options, prepare, preparation);
    for (const index of baseline.scenarios.keys()) {
      yield await this.#inTurn(run, new Tally(), (work) => {
        work.tally.take(preparation);
        return this.#compare(baseline, index, work);
      });
    }
  }

  /** Waits for running calls, frees the operators, the file and, with the last related model, the threads. */
  close(): Promise<void> {
    this.#closing ??= this.#turns.take(() => {
      this.#engine.release();
      this.#engine.contents.file?.close();
      return this.#engine.threads.leave();
    });
    return this.#closing;
  }

  async #compare(baseline: Baseline, index: number, work: Work): Promise<ScenarioResult> {
    const { engine, comparison } = await compare(baseline, index, work);
    return withCheckedCalls({ ...comparison, model: new Model(engine, new Tally()) });
  }

  async #build(run: RunOptions): Promise<void> {
    await this.#engine.general(this.#engine.direction(), { run, tally: this.#history });
  }

  /** A public call. What is said of its options goes to `warnTo`, or else with its result. */
  #call<Options extends RunOptions, Result>(
    name: Call,
    options: Options,
    call: (checked: Options, work: Work) => Promise<Result>,
    warnTo?: Tally,
  ): Promise<Result> {
    const tally = new Tally();
    return withOptions(name, options, warnTo ?? tally, (checked) =>
      this.#inTurn(checked, tally, (work) => call(checked, work)),
    );
  }

  async #inTurn<Result>(
    options: RunOptions,
    tally: Tally,
    call: (work: Work) => Promise<Result>,
  ): Promise<Result> {
    if (this.#closing) throw new Error("This model has been closed.");
    const { onProgress, signal } = options;
    tally.warn(...this.warnings);
    return this.#turns.take(() => call({ tally, run: { onProgress, signal } }), signal);
  }
}
