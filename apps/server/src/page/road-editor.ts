import {
  BACKGROUND,
  byId,
  element,
  fill,
  fromWorld,
  type Layout,
  type MapView,
  type Point,
  type Pointer,
  toWorld,
} from "@hierx/map/page/internal";
import type * as MapLibre from "maplibre-gl";
import type { EdgeDescription, ModelDescription, PlaceDescription } from "../http/schemas.js";
import { requestJson } from "./api.js";
import type { RoadChange } from "./settings.js";

type Tool = "close" | "draw";

const HINTS = {
  close: "Click a road to close it, or to open it again. Each carriageway is a road of its own.",
  draw: "Click along the new road, from one street to another. It joins them at its two ends.",
};
const NEW_ROAD_KMH = 50;

interface Options {
  view: MapView;
  model: ModelDescription;
  layout: Layout;
  changes: RoadChange[];
  /** The street under a pointer, if there is one. */
  placeAt(pointer: Pointer): Promise<PlaceDescription | undefined>;
  onChange(changes: RoadChange[]): void;
}

/** The tools that close and draw roads, the list of changes, and their lines on the map. */
export class RoadEditor {
  private tool: Tool | undefined;
  private draft: Point[] = [];
  private changes: RoadChange[];
  private readonly lines = new Map<number, Point[]>();

  constructor(private readonly options: Options) {
    this.changes = options.changes;
    for (const tool of ["close", "draw"] as const) {
      byId(`${tool}-tool`).onclick = () => this.choose(this.tool === tool ? undefined : tool);
    }
    byId("finish").onclick = () => this.finish();
    addEventListener("keydown", (event) => event.key === "Escape" && this.choose(undefined));
    const { map } = options.view;
    map.on("dblclick", (event) => {
      if (this.tool) event.preventDefault();
      this.finish();
    });
    addLayers(map);
    this.show();
    for (const change of this.changes) {
      if (change.action !== "close") continue;
      requestJson<EdgeDescription>(`edges/${change.edge}`).then(
        ({ line }) => {
          this.lines.set(change.edge, line as Point[]);
          this.show();
        },
        () => {}, // The scenario's own request says what is wrong.
      );
    }
  }

  async pick(pointer: Pointer): Promise<void> {
    if (this.tool === "draw") this.extend(pointer);
    if (this.tool !== "close") return;
    const edge = (await this.options.placeAt(pointer))?.edge;
    byId("tool-hint").textContent = edge ? HINTS.close : "There is no road there.";
    if (!edge) return;
    this.lines.set(edge.edge, edge.line as Point[]);
    const others = this.changes.filter(
      (each) => each.action !== "close" || each.edge !== edge.edge,
    );
    const wasOpen = others.length === this.changes.length;
    this.set(wasOpen ? [...others, { action: "close", edge: edge.edge }] : others);
  }

  private choose(tool: Tool | undefined): void {
    this.tool = tool;
    this.draft = [];
    for (const each of ["close", "draw"]) {
      byId(`${each}-tool`).setAttribute("aria-pressed", String(each === tool));
    }
    byId("tool-hint").textContent = tool ? HINTS[tool] : "";
    document.body.classList.toggle("editing", tool !== undefined);
    this.showDraft();
  }

  private extend({ world, reach }: Pointer): void {
    const { projection } = this.options.layout;
    const last = this.draft.at(-1);
    const [x, y] = last ? toWorld(projection, last) : [Infinity, Infinity];
    // Picking the last point again ends the road, which serves the keyboard and touch too.
    if (Math.hypot(x - world[0], y - world[1]) < reach / 2) this.finish();
    else
      this.draft.push(fromWorld(projection, world).map((v) => Number(v.toPrecision(9))) as Point);
    this.showDraft();
  }

  private finish(): void {
    const { model, layout } = this.options;
    const line = this.draft;
    if (line.length < 2) return;
    const points = line.map((point) => toWorld(layout.projection, point));
    const length = points
      .slice(1)
      .reduce((sum, [x, y], at) => sum + Math.hypot(x - points[at][0], y - points[at][1]), 0);
    // Where speed means nothing, it starts twice as quick as the usual street.
    const cost = Number((((length / layout.streetLength) * model.edgeCost) / 2).toPrecision(2));
    const inSeconds = model.costUnit === "seconds";
    this.choose(undefined);
    this.set([
      ...this.changes,
      { action: "add", line, ...(inSeconds ? { speed: NEW_ROAD_KMH } : { cost }) },
    ]);
  }

  private set(changes: RoadChange[]): void {
    this.changes = changes;
    this.show();
    this.options.onChange(changes);
  }

  private show(): void {
    fill(byId("changes"), ...this.changes.map((change, index) => this.row(change, index)));
    this.showDraft();
  }

  private row(change: RoadChange, index: number): HTMLElement {
    const name = change.action === "close" ? `Closed edge ${change.edge}` : "New road";
    const remove = element("button", { type: "button", "aria-label": `Undo: ${name}` }, "×");
    remove.onclick = () => {
      this.set(this.changes.toSpliced(index, 1));
      byId("close-tool").focus();
    };
    if (change.action === "close") return element("li", {}, element("span", {}, name), remove);
    const key = change.speed === undefined ? "cost" : "speed";
    const unit = key === "speed" ? "km/h" : "cost";
    const input = element("input", { type: "number", min: "0", step: "any", "aria-label": unit });
    input.value = String(change[key]);
    input.onchange = () => {
      change[key] = input.valueAsNumber || 0;
      this.options.onChange(this.changes);
    };
    return element("li", {}, element("span", {}, name), input, unit, remove);
  }

  private showDraft(): void {
    const { view } = this.options;
    const feature = (action: string, line: Point[] = []) => ({
      type: "Feature" as const,
      properties: { action },
      geometry: { type: "LineString" as const, coordinates: line.map((p) => view.toMap(p)) },
    });
    const features = [
      ...this.changes.map((change) =>
        feature(
          change.action,
          change.action === "close" ? this.lines.get(change.edge) : change.line,
        ),
      ),
      feature("add", this.draft.length === 1 ? [this.draft[0], this.draft[0]] : this.draft),
    ].filter(({ geometry }) => geometry.coordinates.length > 0);
    view.map
      .getSource<MapLibre.GeoJSONSource>("edits")
      ?.setData({ type: "FeatureCollection", features });
    byId("finish").hidden = this.draft.length < 2;
  }
}

/** Told apart by dashes and not by colour, which the field uses. */
function addLayers(map: MapLibre.Map): void {
  const source = "edits";
  const data = { type: "FeatureCollection" as const, features: [] };
  map.addSource(source, { type: "geojson", data, tolerance: 0 });
  const line = (id: string, colour: string, width: number): MapLibre.LineLayerSpecification => ({
    id,
    source,
    type: "line",
    layout: { "line-cap": "round", "line-join": "round" },
    paint: { "line-color": colour, "line-width": width },
  });
  map.addLayer(line("edit-casing", BACKGROUND, 10));
  map.addLayer(line("edit-line", "#ffffff", 6));
  map.addLayer({
    id: "edit-closed",
    source,
    type: "line",
    filter: ["==", ["get", "action"], "close"],
    paint: { "line-color": "#d7191c", "line-width": 6, "line-dasharray": [0.8, 0.8] },
  });
  map.addLayer({
    id: "edit-points",
    source,
    type: "circle",
    filter: ["==", ["get", "action"], "add"],
    paint: { "circle-color": "#ffffff", "circle-radius": 4.5 },
  });
}
