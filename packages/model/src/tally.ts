export type Stage = "read" | "build" | "weights" | "apply" | "check" | "update" | "write";

/** The time that a piece of work took, by stage, and what its user should know. */
export class Tally {
  readonly seconds: Partial<Record<Stage, number>> = {};
  readonly warnings: string[] = [];

  async time<Result>(stage: Stage, work: () => Result | Promise<Result>): Promise<Result> {
    const start = performance.now();
    try {
      return await work();
    } finally {
      this.seconds[stage] = (this.seconds[stage] ?? 0) + (performance.now() - start) / 1000;
    }
  }

  warn(...warnings: string[]): void {
    for (const warning of warnings)
      if (!this.warnings.includes(warning)) this.warnings.push(warning);
  }

  /** Takes over what another has gathered, so that it is reported once. */
  take(other: Tally): void {
    for (const stage of Object.keys(other.seconds) as Stage[]) {
      this.seconds[stage] = (this.seconds[stage] ?? 0) + (other.seconds[stage] ?? 0);
      delete other.seconds[stage];
    }
    this.warn(...other.warnings.splice(0));
  }
}

/** A number for a sentence. */
export function inWords(value: number): string {
  const digits =
    Math.abs(value) >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 };
  return value.toLocaleString("en-US", digits);
}
