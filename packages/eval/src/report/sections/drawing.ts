import type { Drawing } from "../../experiments/paper/drawing.js";
import { COLOURS, pathThrough } from "../chart.js";
import { type Section, sheet } from "../figure.js";
import { element, svgText, whole } from "../markup.js";

const SIDE = 320;
const MARGIN = 24;

/** Andrew's monotone chain. */
function convexHull(places: number[][]): number[][] {
  const chain = (sorted: number[][]): number[][] => {
    const kept: number[][] = [];
    for (const [x, y] of sorted) {
      while (kept.length > 1) {
        const [[ax, ay], [bx, by]] = kept.slice(-2);
        if ((bx - ax) * (y - ay) - (by - ay) * (x - ax) > 0) break;
        kept.pop();
      }
      kept.push([x, y]);
    }
    return kept;
  };
  const sorted = places.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]);
  return [...chain(sorted), ...chain(sorted.reverse())];
}

function drawLayer(drawing: Drawing, places: number[][], index: number): string[] {
  const { radius, groups, stored } = drawing.layers[index];
  const representatives = [...new Set(groups)];
  const colourOf = (node: number): string =>
    index === 0 ? "#333" : COLOURS[representatives.indexOf(groups[node]) % COLOURS.length];
  const links = (pairs: number[][], stroke: string): string => {
    const d = pairs.map((pair) => pathThrough(pair.map((node) => places[node]))).join("");
    return element("path", { d, stroke, "stroke-width": 0.9 });
  };
  const region = (representative: number): string => {
    const d = `${pathThrough(convexHull(places.filter((_, n) => groups[n] === representative)))}z`;
    const paint = {
      fill: colourOf(representative),
      stroke: colourOf(representative),
      opacity: 0.22,
    };
    const round = { "stroke-width": 20, "stroke-linejoin": "round", "stroke-linecap": "round" };
    return element("path", { d, ...paint, ...round });
  };
  const nodes = places.map(([x, y], node) =>
    index > 0 && groups[node] === node
      ? element("rect", {
          x: x - 5,
          y: y - 5,
          width: 10,
          height: 10,
          fill: colourOf(node),
          stroke: "#000",
        })
      : element("circle", { cx: x, cy: y, r: 3, fill: colourOf(node) }),
  );
  const title =
    index === 0
      ? `Layer 0: the network's ${places.length} zones`
      : `Layer ${index}: ρ = ${whole(radius)}, ${representatives.length} representatives`;
  const lines =
    index === 0
      ? [links(drawing.edges, "#999")]
      : [...representatives.map(region), links(drawing.edges, "#ddd"), links(stored, "#555")];
  return [
    svgText(title, { x: 12, y: 4, "font-weight": "bold", "font-size": 13 }),
    ...lines,
    ...nodes,
  ];
}

export function drawingSection(drawing: Drawing): Section {
  const { x, y, layers } = drawing;
  const scale = (SIDE - 2 * MARGIN) / Math.max(...x, ...y);
  const places = x.map((east, node) => [MARGIN + scale * east, SIDE - MARGIN - scale * y[node]]);
  const panels = layers.map((_, index) =>
    element(
      "g",
      { transform: `translate(${index * SIDE} 44)` },
      ...drawLayer(drawing, places, index),
    ),
  );
  const title = "A hierarchy, layer by layer";
  const svg = sheet({ title, width: layers.length * SIDE, height: SIDE + 44 }, ...panels);
  const about =
    "Squares are representatives, and shaded regions their groups. Dark lines join the pairs of " +
    "representatives whose cost the layer stores.";
  return { title, blocks: [about, { suffix: "", svg }] };
}
