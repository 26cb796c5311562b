/** Counts what a reader skipped or guessed, for one summary in place of thousands of warnings. */
export class Tally {
  private readonly counts = new Map<string, number>();

  readonly add = (what: string, count = 1): void => {
    if (count > 0) this.counts.set(what, (this.counts.get(what) ?? 0) + count);
  };

  /** One sentence, or none when nothing was counted. */
  summary(subject: string): string[] {
    const parts = [...this.counts]
      .sort((a, b) => b[1] - a[1])
      .map(([what, count]) => `${what} (${withCommas(count)})`);
    return parts.length > 0 ? [`${subject}: ${parts.join("; ")}.`] : [];
  }
}

// Not toLocaleString, whose first call takes longer than reading a small extract.
const withCommas = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ",");
