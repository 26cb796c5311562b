import type { RunOptions } from "@hierx/model";
import { Interrupted, printable } from "./failure.js";
import { inFlags } from "./flags.js";
import { ProgressBar } from "./progress.js";

/** What a command needs of the outside world while it runs. */
export interface Terminal {
  /** Progress and cancellation, to spread into any library call. */
  run: Required<RunOptions>;
  /** A message on standard error. */
  say(text: string): void;
  /** Says each warning that has not been said before. */
  warn(warnings: readonly string[]): void;
  /** The command's outcome: the summary on standard output with `--json`, else nothing. */
  summarize(summary: object): void;
}

function flagsInWarnings(key: string, value: unknown): unknown {
  return key === "warnings" && Array.isArray(value) ? value.map(inFlags) : value;
}

/**
 * Runs a command with a progress bar. The first Ctrl-C cancels the work, which lets writers remove
 * their unfinished files; a second one ends the process.
 */
export async function withTerminal(
  flags: { json?: boolean; quiet?: boolean },
  command: (terminal: Terminal) => Promise<void>,
): Promise<void> {
  const bar = new ProgressBar();
  const controller = new AbortController();
  const warned = new Set<string>();
  const print = (text: string): void => {
    bar.clear();
    console.error(printable(text));
  };
  const interrupt = (): void => {
    if (controller.signal.aborted) process.exit(1);
    controller.abort(new Interrupted("Interrupted; no unfinished file was left."));
  };
  process.on("SIGINT", interrupt).on("SIGTERM", interrupt);
  try {
    await command({
      run: {
        signal: controller.signal,
        onProgress: (progress) => flags.quiet || bar.update(progress),
      },
      say: (text) => flags.quiet || print(text),
      warn: (warnings) => {
        for (const warning of warnings) {
          if (!warned.has(warning)) print(`warning: ${inFlags(warning)}`);
          warned.add(warning);
        }
      },
      summarize: (summary) => {
        bar.clear();
        if (flags.json) console.log(JSON.stringify(summary, flagsInWarnings, 2));
      },
    });
  } catch (error) {
    throw controller.signal.aborted ? controller.signal.reason : error;
  } finally {
    bar.clear();
    process.off("SIGINT", interrupt).off("SIGTERM", interrupt);
  }
}
