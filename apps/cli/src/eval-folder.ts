import { mkdir, readdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { ExperimentResult, ReportFile } from "@hierx/eval/experiments";
import { UsageError } from "./terminal/failure.js";
import type { Terminal } from "./terminal/terminal.js";

const resultsIn = (folder: string): string => join(folder, "results");

async function readResults(folder: string): Promise<ExperimentResult[]> {
  const { renderReport } = await import("@hierx/eval/experiments");
  const results: ExperimentResult[] = [];
  for (const name of await readdir(resultsIn(folder))) {
    if (name.startsWith(".") || !name.endsWith(".json")) continue;
    const path = join(resultsIn(folder), name);
    const text = await readFile(path, "utf8");
    try {
      const result = JSON.parse(text);
      renderReport([result]);
      results.push(result);
    } catch {
      throw new UsageError(
        `${path} is not a result of this hierx eval; move it, or use another -o.`,
      );
    }
  }
  return results;
}

/**
 * Runs experiments into a folder. Each result is saved as it comes, and the report covers all that
 * the folder holds, so a long study can be run in pieces and survives an interrupt.
 */
export async function recordInto(
  folder: string,
  terminal: Terminal,
  experiments: (record: (result: ExperimentResult) => Promise<void>) => Promise<void>,
): Promise<void> {
  const { renderReport, resultFile } = await import("@hierx/eval/experiments");
  const { checkWritable, writeAtomically } = await import("@hierx/io");
  const save = (into: string, { name, text }: ReportFile): Promise<void> =>
    writeAtomically(join(into, name), (path) => writeFile(path, text), terminal.run);
  const report = join(folder, "report.html");
  await checkWritable(report);
  // A damaged file is refused now, and not after the work.
  await readResults(folder).catch((error) => {
    if (error.code !== "ENOENT") throw error;
  });
  const fresh: ExperimentResult[] = [];
  await experiments(async (result) => {
    const file = resultFile(result);
    await mkdir(resultsIn(folder), { recursive: true });
    await save(resultsIn(folder), file);
    fresh.push(result);
    terminal.say(`Wrote ${join(resultsIn(folder), file.name)}`);
  });
  const results = await readResults(folder);
  for (const file of renderReport(results)) await save(folder, file);
  const summary = renderReport(fresh).find(({ name }) => name === "summary.md")?.text;
  if (summary) terminal.say(`\n${summary}`);
  terminal.say(`Wrote ${report}: open it in a browser.`);
  terminal.summarize({ report, results: fresh });
}
