import type { FieldDescription, JobDescription } from "../http/schemas.js";
import { computeField } from "./api.js";
import { notice } from "./notice.js";

/** Work younger than this is left to finish, so that the map keeps up with a moving slider. */
const PATIENCE_MS = 600;
/** The error is measured once the settings have rested this long, as it costs far more. */
const REST_MS = 500;

/** Keeps the map on the latest request, with one job on the server at a time. */
export class FieldLoop {
  private wanted: object | undefined;
  private running: { controller: AbortController; since: number } | undefined;
  private checking: AbortController | undefined;

  /** `note` says why a field has no measured error; `tiles` is the field to draw, if another. */
  constructor(
    private readonly show: (field: FieldDescription, note: string, tiles?: string) => void,
  ) {
    addEventListener("pagehide", () => {
      this.running?.controller.abort();
      this.checking?.abort();
    });
  }

  request(body: object): void {
    this.wanted = body;
    this.checking?.abort();
    document.body.classList.add("pending");
    const { running } = this;
    if (!running) this.work();
    else {
      const left = running.since + PATIENCE_MS - performance.now();
      setTimeout(() => this.running === running && running.controller.abort(), left);
    }
  }

  private async work(): Promise<void> {
    for (let body = this.wanted; body; body = this.wanted) {
      const controller = new AbortController();
      const again = { label: "Try again", run: () => this.request(body) };
      const cancel = { label: "Cancel", run: () => controller.abort() };
      const report = ({ status, progress }: JobDescription): void => {
        const text =
          status === "queued" ? "Waiting for other work" : (progress?.stage ?? "Working");
        const fraction = progress?.total ? progress.done / progress.total : undefined;
        notice.working(`${text[0].toUpperCase()}${text.slice(1)}…`, fraction, cancel);
      };
      this.wanted = undefined;
      this.running = { controller, since: performance.now() };
      let field: FieldDescription | undefined;
      try {
        field = await computeField({ ...body, check: 0 }, controller.signal, report);
        if (field) {
          this.show(field, "Measuring the error…");
          notice.clear();
        } else if (!this.wanted) notice.say("Cancelled. The map shows earlier settings.", again);
      } catch (error) {
        if (!this.wanted) notice.fail(error, again);
      }
      if (this.wanted) continue;
      document.body.classList.toggle("stale", !field);
      if (field) this.measureError(body, field);
    }
    this.running = undefined;
    document.body.classList.remove("pending");
  }

  private async measureError(body: object, shown: FieldDescription): Promise<void> {
    this.checking = new AbortController();
    const { signal } = this.checking;
    await new Promise((resume) => setTimeout(resume, REST_MS));
    if (signal.aborted) return;
    try {
      const checked = await computeField(body, signal, () => {});
      // The values are the same, so the tiles stay.
      if (checked) this.show(checked, "No error is measured for this result", shown.id);
    } catch {
      if (!signal.aborted) this.show(shown, "The error could not be measured");
    }
  }
}
