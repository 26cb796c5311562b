import type { Progress } from "@hierx/model";

const BAR_WIDTH = 24;
const REDRAW_MS = 80;
/** Without a terminal there is no redrawing, so a long stage gets a line this often. */
const LOG_MS = 5000;

/** One bar on standard error, redrawn in place on a terminal and logged now and then elsewhere. */
export class ProgressBar {
  private readonly live = process.stderr.isTTY && process.env.TERM !== "dumb";
  private stage = "";
  private stageStart = 0;
  private lastDrawn = performance.now();
  private visible = false;

  update({ stage, done, total }: Progress): void {
    const now = performance.now();
    const isNew = stage !== this.stage;
    if (isNew) [this.stage, this.stageStart] = [stage, now];
    const due = now - this.lastDrawn >= (this.live ? REDRAW_MS : LOG_MS);
    if (!due && !(isNew && this.live)) return;
    this.lastDrawn = now;
    const line = this.describe(total > 0 ? Math.min(1, Math.max(0, done / total)) : 0, now);
    if (!this.live) process.stderr.write(`${line}\n`);
    else process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
    this.visible = this.live;
  }

  clear(): void {
    if (this.visible) process.stderr.write("\r\x1b[K");
    this.visible = false;
  }

  private describe(fraction: number, now: number): string {
    const filled = Math.round(fraction * BAR_WIDTH);
    const bar = `[${"#".repeat(filled)}${"-".repeat(BAR_WIDTH - filled)}]`;
    const percent = `${Math.floor(fraction * 100)}%`.padStart(4);
    const elapsed = (now - this.stageStart) / 1000;
    const foreseeable = elapsed > 2 && fraction > 0.05 && fraction < 1;
    const left = foreseeable ? `, about ${Math.ceil(elapsed / fraction - elapsed)} s left` : "";
    return `${bar} ${percent} ${this.stage}${left}`;
  }
}
