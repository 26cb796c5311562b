/** Text from users, safe inside an element or an attribute. XML has no control characters. */
export const escaped = (text: string): string =>
  text.replace(/\p{Cc}/gu, " ").replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);

type Attributes = Record<string, string | number | undefined>;

/** `content` is markup; attribute values are text. */
export function element(name: string, attributes: Attributes, ...content: string[]): string {
  const written = Object.entries(attributes).map(([key, value]) => {
    if (value === undefined) return "";
    return ` ${key}="${typeof value === "number" ? +value.toFixed(2) : escaped(value)}"`;
  });
  return `<${name}${written.join("")}>${content.join("")}</${name}>`;
}

export const svgText = (text: string, attributes: Attributes): string =>
  element("text", attributes, escaped(text));

export interface Table {
  header: string[];
  rows: string[][];
}

export function htmlTable({ header, rows }: Table): string {
  const line = (tag: string, cells: string[]): string =>
    element("tr", {}, ...cells.map((cell) => element(tag, {}, escaped(cell))));
  const body = rows.map((cells) => line("td", cells));
  return element("div", { class: "table" }, element("table", {}, line("th", header), ...body));
}

export function markdownTable({ header, rows }: Table): string {
  const plain = (cell: string): string => cell.replace(/\s/g, " ").replace(/[\\|<[*`]/g, "\\$&");
  const lines = [header, header.map(() => "---"), ...rows];
  return lines.map((cells) => `| ${cells.map(plain).join(" | ")} |\n`).join("");
}

/** Two or three significant digits with a suffix: 7.0 M, 520 k. */
export function compact(value: number, unit = ""): string {
  const step = Math.min(4, Math.max(0, Math.floor(Math.log10(value) / 3)));
  const scaled = value / 1000 ** step;
  const digits = scaled.toFixed(scaled < 9.95 && step > 0 ? 1 : 0);
  return `${digits} ${["", "k", "M", "G", "T"][step]}${unit}`.trim();
}

export function duration(seconds: number): string {
  const [factor, unit] = seconds >= 1 ? [1, "s"] : seconds >= 1e-3 ? [1e3, "ms"] : [1e6, "µs"];
  return `${(+(seconds * factor).toPrecision(2)).toLocaleString("en")} ${unit}`;
}

export const whole = (value: number): string => Math.round(value).toLocaleString("en");
