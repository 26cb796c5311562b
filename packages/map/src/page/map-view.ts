import type * as MapLibre from "maplibre-gl";
import { roundLength } from "../draw/legend.js";
import {
  degreeBounds,
  fromWorld,
  LONLAT,
  type Point,
  toWorld,
  worldWidth,
} from "../draw/projection.js";
import { type Layout, MAX_ZOOM, TILE } from "../draw/streets.js";
import { BACKGROUND, lineWidth, RANK_WIDTHS } from "../draw/style.js";
import { element, fill, termList } from "./dom.js";

/** Loaded by its own script, so that both pages share one copy. */
export const maplibre = (globalThis as unknown as { maplibregl: typeof MapLibre }).maplibregl;

/** How near the pointer must come to a street, in CSS pixels. */
const REACH = 14;

export interface Pointer {
  /** In world coordinates, as is `reach`. */
  world: Point;
  reach: number;
}

export interface MapViewOptions {
  stage: HTMLElement;
  layout: Layout;
  attribution?: string;
  headers?: (url: string) => Record<string, string> | undefined;
  /** The label and value of each row to show at a place; nothing if no street is there. */
  describe(pointer: Pointer): Promise<[string, string][] | undefined>;
  onPick?(pointer: Pointer): void;
}

/**
 * The map with its legend, credit, scale bar and readout. Dense views are pictures, which cost the
 * browser the same however many streets they show; close views are vector tiles, which stay sharp.
 */
export class MapView {
  readonly map: MapLibre.Map;
  readonly legend = element("section", { id: "legend", class: "card", "aria-label": "Legend" });
  readonly ready: Promise<unknown>;
  private readonly credit = element("span", { id: "credit" });
  private readonly readout = element("dl", { id: "readout", class: "card", role: "status" });
  private probing = false;
  private nextProbe: MapLibre.Point | undefined;

  constructor(private readonly options: MapViewOptions) {
    const { stage, layout } = options;
    const container = element("div", { id: "map" });
    const bar = element("span", { id: "scale-bar" });
    this.legend.hidden = this.readout.hidden = true;
    stage.prepend(container, this.legend, this.readout, element("footer", {}, bar, this.credit));
    this.credit.textContent = options.attribution ?? "";
    const map = new maplibre.Map({
      container,
      style: {
        version: 8,
        sources: {},
        layers: [{ id: "ground", type: "background", paint: { "background-color": BACKGROUND } }],
      },
      bounds: degreeBounds(layout.frame),
      fitBoundsOptions: {
        padding: framePadding(stage, layout),
        maxZoom: zoomWhereStreetIs(layout, 200),
      },
      maxZoom: Math.min(MAX_ZOOM, Math.ceil(zoomWhereStreetIs(layout, 600))),
      hash: "view",
      attributionControl: false,
      dragRotate: false,
      maxPitch: 0,
      renderWorldCopies: layout.projection.kind === "lonlat",
      locale: { "Map.Title": "Map. Arrows move it, plus and minus zoom, Enter picks the centre." },
      transformRequest: (url) => ({ url, headers: options.headers?.(url) }),
    });
    this.map = map;
    this.ready = map.once("load");
    map.touchZoomRotate.disableRotation();
    map.keyboard.disableRotation();
    map.addControl(new maplibre.NavigationControl({ showCompass: false }));
    this.followPointer();

    const showScale = (): void => {
      const { world, reach } = this.pointerAt(this.centre());
      const perPixel = (worldWidth(layout.projection, world[1]) * reach) / REACH;
      const { length, label } = roundLength(120 * perPixel, layout.projection.kind === "lonlat");
      bar.style.width = `${length / perPixel}px`;
      bar.textContent = label;
    };
    showScale();
    map.on("move", showScale);
    // For assistive technology, and for anything else that waits for the map.
    stage.setAttribute("aria-busy", "true");
    map.on("dataloading", () => stage.setAttribute("aria-busy", "true"));
    map.on("idle", () => stage.setAttribute("aria-busy", "false"));
  }

  /** Shows a light base map as a dark one, so that the field stays the brightest thing. */
  showBaseMap(base: { tiles: string; attribution: string } | undefined): void {
    const { map } = this;
    const credits = new Set([this.options.attribution, base?.attribution]);
    this.credit.textContent = [...credits].filter(Boolean).join(" · ");
    if (map.getSource("base")) map.removeLayer("base").removeSource("base");
    if (!base) return;
    map.addSource("base", { type: "raster", tiles: [base.tiles], tileSize: 256, maxzoom: 19 });
    const paint = {
      "raster-saturation": -1,
      "raster-brightness-min": 0.75,
      "raster-brightness-max": 0,
      "raster-opacity": 0.7,
    };
    map.addLayer({ id: "base", type: "raster", source: "base", paint }, map.getLayersOrder()[1]);
  }

  /** Shows the tiles under `base`. The old ones stay on screen until the new ones arrive. */
  showTiles(base: string): void {
    const { map } = this;
    const { layout } = this.options;
    const raster = [`${base}/{z}/{x}/{y}.png?density=${devicePixelRatio > 1.25 ? 2 : 1}`];
    const vector = [`${base}/{z}/{x}/{y}.mvt`];
    this.options.stage.setAttribute("aria-busy", "true");
    if (map.getSource("far")) {
      map.getSource<MapLibre.RasterTileSource>("far")?.setTiles(raster);
      map.getSource<MapLibre.VectorTileSource>("near")?.setTiles(vector);
      return;
    }
    const [west, south, east, north] = degreeBounds(layout.bounds);
    const slack = 5 * 360 * layout.streetLength; // Five streets, in degrees.
    const bounds: [number, number, number, number] =
      west < -180 || east > 180
        ? [-180, south, 180, north]
        : [west - slack, south - slack, east + slack, north + slack];
    const handover = Math.max(layout.detailZoom, Math.round(zoomWhereStreetIs(layout, 1)));
    const maxzoom = Math.max(handover, Math.min(MAX_ZOOM, map.getMaxZoom() - 2));
    map.addSource("far", { type: "raster", tiles: raster, tileSize: TILE, bounds });
    map.addSource("near", { type: "vector", tiles: vector, bounds, maxzoom });
    const above = map.getLayersOrder().find((id) => id.startsWith("edit"));
    const paint = { "raster-fade-duration": 0 };
    map.addLayer({ id: "far", type: "raster", source: "far", maxzoom: handover, paint }, above);
    const widths = Array.from({ length: MAX_ZOOM + 1 }, (_, zoom) => {
      const width = lineWidth(layout, TILE * 2 ** zoom);
      const [plain, fast, fastest] = RANK_WIDTHS.map((factor) => factor * width);
      return [zoom, ["match", ["get", "rank"], 2, fastest, 1, fast, plain]];
    });
    const lineWidths = ["interpolate", ["linear"], ["zoom"], ...widths.flat()];
    map.addLayer(
      {
        id: "near",
        type: "line",
        source: "near",
        "source-layer": "streets",
        minzoom: handover,
        layout: { "line-cap": "round", "line-sort-key": ["get", "rank"] },
        paint: {
          "line-color": ["get", "colour"],
          "line-width": lineWidths as MapLibre.ExpressionSpecification,
        },
      },
      above,
    );
  }

  /** Where a point in the network's own coordinates lies on this map. */
  toMap(point: Point): Point {
    return fromWorld(LONLAT, toWorld(this.options.layout.projection, point));
  }

  private centre(): MapLibre.Point {
    return this.map.project(this.map.getCenter());
  }

  private pointerAt(pixel: MapLibre.Point): Pointer {
    const { lng, lat } = this.map.unproject(pixel).wrap();
    return { world: toWorld(LONLAT, [lng, lat]), reach: REACH / (TILE * 2 ** this.map.getZoom()) };
  }

  /** From the keyboard, the pointer is the crosshair in the middle. */
  private followPointer(): void {
    const { map, options } = this;
    const canvas = map.getCanvas();
    const byKeyboard = (): boolean => canvas.matches(":focus-visible");
    const pick = (pixel: MapLibre.Point): void => {
      this.probe(pixel);
      options.onPick?.(this.pointerAt(pixel));
    };
    map.on("mousemove", (event) => map.isMoving() || this.probe(event.point));
    map.on("click", (event) => pick(event.point));
    map.on("mouseout", () => this.probe(undefined));
    map.on("movestart", () => this.probe(undefined));
    map.on("moveend", () => byKeyboard() && this.probe(this.centre()));
    canvas.addEventListener("focus", () => byKeyboard() && this.probe(this.centre()));
    canvas.addEventListener("blur", () => this.probe(undefined));
    canvas.addEventListener("keydown", (event) => event.key === "Enter" && pick(this.centre()));
  }

  /** One question at a time, always about the latest place. */
  private async probe(pixel: MapLibre.Point | undefined): Promise<void> {
    const { readout } = this;
    this.nextProbe = pixel;
    if (!pixel) readout.hidden = true;
    if (!pixel || this.probing) return;
    this.probing = true;
    const rows = await this.options.describe(this.pointerAt(pixel)).catch(() => undefined);
    this.probing = false;
    readout.hidden = !rows || !this.nextProbe;
    fill(readout, ...termList(rows ?? []));
    const { clientWidth, clientHeight } = this.options.stage;
    const beside = (at: number, size: number, room: number): string =>
      `${Math.max(0, at + 16 + size > room ? at - 16 - size : at + 16)}px`;
    readout.style.left = beside(pixel.x, readout.offsetWidth, clientWidth);
    readout.style.top = beside(pixel.y, readout.offsetHeight, clientHeight);
    if (this.nextProbe !== pixel) await this.probe(this.nextProbe);
  }
}

/** Leaves room for the legend beside the network or below it, whichever shrinks it less. */
function framePadding({ clientWidth, clientHeight }: HTMLElement, { frame }: Layout) {
  const even = { top: 20, right: 20, bottom: 20, left: 20 };
  const scale = ({ top, right, bottom, left }: typeof even): number =>
    Math.min(
      (clientWidth - left - right) / (frame[2] - frame[0] || 1),
      (clientHeight - top - bottom) / (frame[3] - frame[1] || 1),
    );
  const [beside, below] = [
    { ...even, left: 340 },
    { ...even, bottom: 170 },
  ];
  const better = scale(beside) > scale(below) ? beside : below;
  return scale(better) > 0.6 * scale(even) ? better : even;
}

function zoomWhereStreetIs({ streetLength }: Layout, pixels: number): number {
  return Math.max(0, Math.log2(pixels / (streetLength * TILE)));
}
