import type { Session } from "@hierx/parallel";
import type { Accuracy, Ratios } from "../store/costs.js";
import type { Sampled, SampleTask } from "./job.js";
import type { MeasuredTree } from "./measure.js";
import type { Pending } from "./pairs.js";
import { zonesIn } from "./split.js";

/**
 * The error follows the number of stored costs per origin much more closely than it follows the
 * ratios, so a level is a budget of entries, and the pilot finds the ratios that spend it. The
 * error that each level gives is in docs/accuracy.md.
 */
const LEVELS: Record<Accuracy, { entriesPerOrigin: number; leastRatio: number }> = {
  draft: { entriesPerOrigin: 90, leastRatio: 1.5 },
  standard: { entriesPerOrigin: 225, leastRatio: 2 },
  precise: { entriesPerOrigin: 1000, leastRatio: 6 },
};

/** Smaller networks get the budget of one this size, which takes no noticeable time. */
const LEAST_ORIGINS = 50_000;
/**
 * Few destinations make entries cheap but searches long; this much search counts as one entry. The
 * city's build searches 9 nodes an entry, so the limit binds only well away from the usual.
 */
const WORK_PER_ENTRY = 20;
/**
 * Origins' errors do not average out, so their ratio is this many times higher. 2.5 gives 0.93%. 10
 * gives 0.43%, but overruns the budget by a third at the least ratio.
 */
const ORIGIN_TO_DESTINATION = 5;
/** So high that every pair is stored by itself. */
const EXACT_RATIO = 1e6;
/** Of origins. With its own 96, the city spends 94% of its budget. */
const MOST_SAMPLES = 256;
const SAMPLES_PER_TASK = 16;
const MAX_TRIALS = 10;

const ratiosOf = (ratio: number): Ratios => ({
  origin: ORIGIN_TO_DESTINATION * ratio,
  destination: ratio,
});

export class Pilot {
  readonly originCount: number;
  private readonly estimates = new Map<string, Promise<Sampled>>();
  private readonly sampleCount: number;
  private readonly samples: Omit<SampleTask, "ratios">[] = [];

  constructor(
    private readonly session: Session<SampleTask, Sampled>,
    origins: MeasuredTree,
    top: Pending[],
    private readonly signal?: AbortSignal,
  ) {
    this.originCount = top.reduce((sum, { cells }) => sum + zonesIn(origins, cells), 0);
    this.sampleCount = Math.min(MOST_SAMPLES, Math.ceil(Math.sqrt(this.originCount) / 4));
    const step = this.originCount / this.sampleCount;
    let [taken, first] = [0, 0];
    for (const block of top) {
      const zones = zonesIn(origins, block.cells);
      let positions: number[] = [];
      for (; (taken + 0.5) * step < first + zones; taken++) {
        if (positions.length % SAMPLES_PER_TASK === 0) {
          positions = [];
          this.samples.push({ blocks: [block], positions });
        }
        positions.push((taken + 0.5) * step - first);
      }
      first += zones;
    }
  }

  /** What a build with these ratios would need, per origin. */
  estimate(ratios: Ratios): Promise<Sampled> {
    const key = JSON.stringify(ratios);
    const estimate = this.estimates.get(key) ?? this.sample(ratios);
    this.estimates.set(key, estimate);
    return estimate;
  }

  private async sample(ratios: Ratios): Promise<Sampled> {
    const tasks = this.samples.map((sample) => ({ ...sample, ratios }));
    const results = await this.session.run(tasks, { signal: this.signal });
    const mean = (key: keyof Sampled): number =>
      results.reduce((sum, result) => sum + result[key], 0) / this.sampleCount;
    return { columns: mean("columns"), entries: mean("entries"), work: mean("work") };
  }

  /** The highest ratios within the budget, and never less than the level's least. */
  async choose(accuracy: Accuracy, effort: number, destinationCount: number): Promise<Ratios> {
    const { entriesPerOrigin, leastRatio } = LEVELS[accuracy];
    const budget = effort * entriesPerOrigin * Math.max(1, LEAST_ORIGINS / this.originCount);
    if (destinationCount <= budget && this.originCount <= LEAST_ORIGINS)
      return ratiosOf(EXACT_RATIO);
    let low = leastRatio * Math.sqrt(effort);
    let high = Infinity;
    let tried = false;
    for (let trial = 0, ratio = 1.8 * low; trial < MAX_TRIALS; trial++) {
      const { entries, work } = await this.estimate(ratiosOf(ratio));
      const spent = Math.max(entries, work / WORK_PER_ENTRY) / budget;
      if (spent > 1) high = ratio;
      else [low, tried] = [ratio, true];
      if ((spent <= 1 && spent > 0.93) || high < 1.02 * low) break;
      // Entries grow about as the square of the ratio.
      const guess = ratio * Math.min(4, Math.sqrt(0.98 / spent));
      if (guess > low && guess < high) ratio = guess;
      else ratio = guess <= low && !tried ? low : Math.sqrt(low * high);
    }
    return ratiosOf(low);
  }
}
