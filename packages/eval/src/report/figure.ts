import {
  type Chart,
  COLOURS,
  drawChart,
  drawLine,
  drawMarker,
  PANEL,
  type Series,
} from "./chart.js";
import { element, svgText, type Table } from "./markup.js";

/** What one experiment adds to the report. */
export interface Section {
  title: string;
  blocks: (string | Table | Figure)[];
}

export interface Figure {
  /** Added to the result's name to make the file's. */
  suffix: string;
  svg: string;
}

const METHOD_STYLES: Record<string, Pick<Series, "colour" | "marker">> = {
  layered: { colour: COLOURS[0], marker: "square" },
  adaptive: { colour: COLOURS[1], marker: "diamond" },
  cutoff: { colour: COLOURS[2], marker: "circle" },
  nystrom: { colour: COLOURS[3], marker: "triangle" },
  dense: { colour: COLOURS[6], marker: "circle" },
};

export const methodName = (method: string): string => (method === "nystrom" ? "Nyström" : method);

export function methodStyle(method: string): Omit<Series, "points"> {
  const known = Object.hasOwn(METHOD_STYLES, method);
  const style = known ? METHOD_STYLES[method] : { colour: "#8c510a", marker: "triangle" as const };
  return { name: methodName(method), ...style };
}

export const kernelStyle = (name: string, index: number): Omit<Series, "points"> => ({
  name,
  colour: [COLOURS[6], COLOURS[2], COLOURS[3], COLOURS[4], COLOURS[5]][index % 5],
  marker: (["circle", "square", "triangle", "diamond"] as const)[index % 4],
});

export const PERCENT = (value: number): string => `${+(100 * value).toPrecision(3)}%`;

interface Sheet {
  title: string;
  width: number;
  height: number;
  credit?: string;
}

/** A whole SVG file around some markup. */
export function sheet({ title, width, height, credit }: Sheet, ...content: string[]): string {
  const full = height + (credit ? 20 : 0);
  const font = { "font-family": "Helvetica, Arial, sans-serif", "font-size": 11.5, fill: "#222" };
  const size = { width, height: full, viewBox: `0 0 ${width} ${full}` };
  return element(
    "svg",
    { xmlns: "http://www.w3.org/2000/svg", ...size, ...font, role: "img", "aria-label": title },
    element("rect", { width, height: full, fill: "#fff" }),
    svgText(title, { x: 8, y: 20, "font-size": 15, "font-weight": "bold" }),
    ...content,
    credit
      ? svgText(credit, { x: width - 8, y: full - 7, "text-anchor": "end", fill: "#666" })
      : "",
  );
}

/** Charts in two columns, under one legend. */
export function chartFigure(title: string, charts: Chart[], credit?: string): string {
  const width = 2 * PANEL.width;
  const named = new Map(charts.flatMap(({ series }) => series).map((one) => [one.name, one]));
  let [x, y] = [8, 40];
  const legend = [...named.values()].map((series) => {
    const room = 44 + 6.3 * series.name.length;
    if (x + room > width) [x, y] = [8, y + 18];
    const sample = [x, x + 22].map((end) => [end, y]);
    const mark = drawLine(series, sample) + drawMarker(series, [x + 11, y]);
    const text = svgText(series.name, { x: x + 28, y: y + 4 });
    x += room;
    return mark + text;
  });
  const top = y + 12;
  const panels = charts.map((chart, index) => {
    const corner = [(index % 2) * PANEL.width, top + (index >> 1) * PANEL.height];
    return element("g", { transform: `translate(${corner.join(" ")})` }, drawChart(chart));
  });
  const height = top + Math.ceil(charts.length / 2) * PANEL.height;
  return sheet({ title, width, height, credit }, ...legend, ...panels);
}
