// Summaries as text for a person.
import type { FieldError, Impact, Summary } from "@hierx/model";

export function count(value: number): string {
  return Math.round(value).toLocaleString("en-US");
}

export function amount(value: number): string {
  if (Math.abs(value) >= 1000) return count(value);
  return String(Number(value.toPrecision(4)));
}

export function size(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${["B", "kB", "MB", "GB", "TB"][power]}`;
}

export function describeSize(summary: Summary): string {
  const { nodes, edges, directed, method, accuracy, evaluation, entries } = summary;
  const network = `${count(nodes)} nodes and ${count(edges)} ${directed ? "arcs" : "edges"}`;
  if (method === undefined) return network;
  const stored = entries ? `, ${count(entries)} stored costs` : "";
  if (evaluation === "exact") return `${network}; exact sums`;
  const how = evaluation === "folded" ? ", folded" : stored;
  return `${network}; ${method}${accuracy ? ` at ${accuracy} accuracy` : ""}${how}`;
}

export function describeActivity({ activity = {} }: Pick<Summary, "activity">): string[] {
  return Object.entries(activity).map(
    ([name, { input, assigned }]) =>
      `${name}: ${amount(assigned)} of ${amount(input)} on the network`,
  );
}

export async function describeFieldError(error: FieldError): Promise<string> {
  const { describeError } = await import("@hierx/eval");
  const factor = error.calibration?.factor;
  return describeError(error) + (factor ? `, after multiplying by ${factor.toFixed(4)}` : "");
}

export function describeImpact({ gainers, losers, population, meanBefore, meanAfter }: Impact) {
  const share = (part: number, whole: number): string =>
    whole === 0 ? "" : ` (${Number(((100 * part) / whole).toPrecision(3))}%)`;
  const group = (verb: string, { population: people, meanChange }: Impact["gainers"]): string =>
    people === 0
      ? `nobody ${verb}s`
      : `${amount(people)}${share(people, population)} ${verb} ${amount(Math.abs(meanChange))} on average`;
  return [
    `of ${amount(population)}: ${group("gain", gainers)}; ${group("lose", losers)}`,
    `mean ${amount(meanBefore)} before, ${amount(meanAfter)} after${share(meanAfter - meanBefore, meanBefore)}`,
  ];
}

/** Adds up the time of several steps, stage by stage, to the millisecond. */
export function totalSeconds(...parts: Summary["seconds"][]): Summary["seconds"] {
  const sums: Record<string, number> = {};
  for (const [stage, seconds] of parts.flatMap(Object.entries)) {
    sums[stage] = Math.round(((sums[stage] ?? 0) + seconds) * 1000) / 1000;
  }
  return sums;
}

export function describeWritten(paths: readonly string[], seconds: Summary["seconds"]): string {
  const stages = Object.entries(seconds).map(([stage, time]) => `${stage} ${time.toFixed(1)}`);
  return `Wrote ${paths.join(", ")} (seconds: ${stages.join(", ")})`;
}
