// Line and point charts as SVG text. A plotting library and the DOM that it needs would add 15 MB
// to every install.
import { element, svgText } from "./markup.js";
import { type Axis, createScale, fitsAxis, type Scale } from "./scale.js";

export interface Point {
  x: number;
  y: number;
  label?: string;
  hollow?: boolean;
  /** A range around `y`, shaded along the line. */
  band?: [number, number];
}

export interface Series {
  name: string;
  colour: string;
  marker?: keyof typeof MARKERS;
  line?: "solid" | "dashed" | "none";
  points: Point[];
}

export interface Chart {
  title: string;
  x: Axis;
  y: Axis;
  series: Series[];
}

export const PANEL = { width: 480, height: 320 };
const FRAME = { left: 66, right: PANEL.width - 16, top: 30, bottom: PANEL.height - 48 };

/** Okabe and Ito's colours, which colour-blind readers can tell apart. */
export const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555"];

const MARKERS = {
  circle: "m-3.6 0a3.6 3.6 0 1 0 7.2 0a3.6 3.6 0 1 0 -7.2 0",
  square: "m-3.4 -3.4h6.8v6.8h-6.8z",
  triangle: "m0 -4.6l4.2 7.6h-8.4z",
  diamond: "m0 -5l5 5l-5 5l-5 -5z",
};

export const pathThrough = (places: number[][]): string =>
  `M${places.map(([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}`;

export function drawLine({ colour, line = "solid" }: Series, places: number[][]): string {
  if (line === "none" || places.length < 2) return "";
  const dashes = line === "dashed" ? "5 4" : undefined;
  const style = { fill: "none", stroke: colour, "stroke-width": 1.6, "stroke-dasharray": dashes };
  return element("path", { d: pathThrough(places), ...style });
}

export function drawMarker({ colour, marker }: Series, place: number[], hollow = false): string {
  if (!marker) return "";
  const d = pathThrough([place]) + MARKERS[marker];
  return element("path", {
    d,
    fill: hollow ? "#fff" : colour,
    stroke: colour,
    "stroke-width": 1.3,
  });
}

function drawAxes({ title, x, y }: Chart, across: Scale, up: Scale): string[] {
  const { left, right, top, bottom } = FRAME;
  const rule = (d: string, tick: number) =>
    element("path", { d, stroke: tick ? "#e6e6e6" : "#999" });
  const middle = { "text-anchor": "middle" };
  return [
    svgText(title, { x: left, y: top - 10, "font-weight": "bold", "font-size": 13 }),
    ...across.ticks.flatMap((tick) => [
      rule(`M${across.at(tick).toFixed(1)} ${top}V${bottom}`, tick),
      svgText(x.format(tick), { x: across.at(tick), y: bottom + 16, ...middle }),
    ]),
    ...up.ticks.flatMap((tick) => [
      rule(`M${left} ${up.at(tick).toFixed(1)}H${right}`, tick),
      svgText(y.format(tick), { x: left - 6, y: up.at(tick) + 4, "text-anchor": "end" }),
    ]),
    element("path", { d: `M${left} ${top}V${bottom}H${right}`, fill: "none", stroke: "#555" }),
    svgText(x.label, { x: (left + right) / 2, y: bottom + 35, ...middle }),
    svgText(y.label, { transform: `translate(14 ${(top + bottom) / 2}) rotate(-90)`, ...middle }),
  ];
}

type Box = [left: number, top: number, right: number, bottom: number];

/** Puts a label on the first side of its point where it covers nothing; else leaves it out. */
function drawLabel(text: string, colour: string, [x, y]: number[], taken: Box[]): string {
  const width = 5.9 * text.length;
  const [east, west, centre] = [x + 7, x - 7 - width, x - width / 2];
  const corners = [
    east,
    y - 14,
    west,
    y + 3,
    east,
    y - 5,
    west,
    y - 5,
    centre,
    y - 18,
    centre,
    y + 7,
  ];
  for (let i = 0; i < corners.length; i += 2) {
    const box: Box = [corners[i], corners[i + 1], corners[i] + width, corners[i + 1] + 11];
    const covers = (b: Box) => b[0] < box[2] && box[0] < b[2] && b[1] < box[3] && box[1] < b[3];
    const outside = box[0] < FRAME.left || box[2] > PANEL.width || box[1] < FRAME.top - 4;
    if (outside || box[3] > FRAME.bottom || taken.some(covers)) continue;
    taken.push(box);
    const halo = { stroke: "#fff", "stroke-width": 2.5, "paint-order": "stroke" };
    return svgText(text, { x: box[0], y: box[3] - 2, fill: colour, "font-size": 10, ...halo });
  }
  return "";
}

/** The markup of one panel. Points that its axes cannot show, such as 0 on a log scale, are left out. */
export function drawChart(chart: Chart): string {
  const shown = chart.series.map((series) => ({
    ...series,
    points: series.points.filter(({ x, y }) => fitsAxis(x, chart.x) && fitsAxis(y, chart.y)),
  }));
  const all = shown.flatMap(({ points }) => points);
  const xs = all.map(({ x }) => x);
  const ys = all.flatMap(({ y, band = [] }) => [y, ...band]);
  const across = createScale(chart.x, xs, [FRAME.left, FRAME.right]);
  const up = createScale(chart.y, ys, [FRAME.bottom, FRAME.top]);
  const place = ({ x, y }: Point): number[] => [across.at(x), up.at(y)];
  const taken = all.map(place).map(([x, y]): Box => [x - 4, y - 4, x + 4, y + 4]);
  const drawBand = ({ colour, points }: Series): string => {
    const edge = (side: number) =>
      points.flatMap(({ x, band }) => (band ? [place({ x, y: band[side] })] : []));
    const outline = [...edge(0), ...edge(1).reverse()];
    if (outline.length === 0) return "";
    return element("path", { d: `${pathThrough(outline)}z`, fill: colour, opacity: 0.16 });
  };
  const eachPoint = (draw: (series: Series, point: Point) => string): string[] =>
    shown.flatMap((series) => series.points.map((point) => draw(series, point)));
  return [
    ...drawAxes(chart, across, up),
    ...shown.map(drawBand),
    ...shown.map((series) => drawLine(series, series.points.map(place))),
    ...eachPoint((series, point) => drawMarker(series, place(point), point.hollow)),
    ...eachPoint(({ colour }, p) => (p.label ? drawLabel(p.label, colour, place(p), taken) : "")),
  ].join("");
}
