import { formatChange, formatNumber } from "@hierx/map/page/internal";
import type { FieldDescription, ModelDescription, PlaceDescription } from "../http/schemas.js";

type Rows = [label: string, text: string][];

const share = (part: number, whole: number): string => `${formatChange((100 * part) / whole, 2)}%`;

export function describeModel({ nodes, directed, method, accuracy }: ModelDescription): string {
  const facts = [`${nodes.toLocaleString("en")} nodes`, directed && "directed", method, accuracy];
  return facts.filter(Boolean).join(" · ");
}

export function placeRows({ node, values }: PlaceDescription, field: FieldDescription): Rows {
  const text = (value: number | null): string => (value === null ? "none" : formatNumber(value, 5));
  if (field.scale.kind === "log") {
    return [
      ["Value", text(values[field.columns[0]])],
      ["Node", String(node)],
    ];
  }
  const { before, after, change } = values;
  const relative = before && change ? ` (${share(change, before)})` : "";
  return [
    ["Before", text(before)],
    ["After", text(after)],
    ["Change", change === null ? "none" : formatChange(change) + relative],
    ["Node", String(node)],
  ];
}

export function impactRows({ impact }: FieldDescription): Rows {
  if (!impact) return [];
  const { gainers, losers, population, meanBefore, meanAfter } = impact;
  if (gainers.nodes + losers.nodes === 0) return [["No place gains or loses", ""]];
  const group = (part: typeof gainers): string =>
    `${formatNumber(Math.round(part.population))} of ${formatNumber(Math.round(population))}`;
  const mean = meanAfter - meanBefore;
  return [
    ["Gaining", group(gainers)],
    ["Losing", group(losers)],
    ["Counted by", impact.weights],
    ["Mean change", meanBefore ? share(mean, meanBefore) : formatChange(mean)],
  ];
}
