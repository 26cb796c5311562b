import {
  byId,
  element,
  fill,
  fromWorld,
  type Layout,
  MapView,
  maplibre,
  type Pointer,
  showLegend,
  termList,
  worldWidth,
} from "@hierx/map/page/internal";
import type { FieldDescription, ModelDescription, PlaceDescription } from "../http/schemas.js";
import { Activities } from "./activities.js";
import { ApiError, apiUrl, headersFor, request, requestJson } from "./api.js";
import { DecayEditor } from "./decay-editor.js";
import { FieldLoop } from "./field-loop.js";
import { describeModel, impactRows, placeRows } from "./figures.js";
import { notice } from "./notice.js";
import { RoadEditor } from "./road-editor.js";
import {
  needsDemand,
  readSettings,
  requestBody,
  type Settings,
  writeSettings,
} from "./settings.js";

/** Browsers refuse a page that rewrites its address many times a second. */
const ADDRESS_DELAY_MS = 150;

class LivePage {
  private readonly settings: Settings;
  private readonly activities: Activities;
  private readonly loop = new FieldLoop((...shown) => this.showField(...shown));
  private view: MapView | undefined;
  private field: FieldDescription | undefined;
  /** The field whose tiles are on the map. */
  private tilesOf: string | undefined;
  private addressTimer: number | undefined;

  constructor(private readonly model: ModelDescription) {
    const settings = readSettings(model);
    this.settings = settings;
    document.title = `${model.name} · hierx`;
    byId("name").textContent = model.name;
    byId("facts").textContent = describeModel(model);
    fill(byId("measure"), ...model.measures.map((name) => element("option", {}, name)));
    this.activities = new Activities(model, settings, () => this.update());
    for (const name of ["activity", "measure", "demand"] as const) {
      const select = byId<HTMLSelectElement>(name);
      select.value = settings[name];
      select.onchange = () => this.update({ [name]: select.value });
    }
    new DecayEditor(model, settings.decay, (decay) => this.update({ decay }));
    byId("download").onclick = () => this.download().catch((error) => this.fail(error));
  }

  async start(): Promise<void> {
    const layout = this.model.layout as Layout | undefined;
    if (layout) await this.showMap(layout);
    else {
      byId("scenario").hidden = true;
      byId("no-map").hidden = false;
    }
    byId<HTMLFieldSetElement>("controls").disabled = false;
    this.update();
  }

  private async showMap(layout: Layout): Promise<void> {
    const { model, settings } = this;
    let roads: RoadEditor | undefined;
    const placeAt = async ({ world, reach }: Pointer): Promise<PlaceDescription | undefined> => {
      if (!this.field) return undefined;
      const [x, y] = fromWorld(layout.projection, world).map(String);
      const query = new URLSearchParams({ x, y });
      const place = await requestJson<PlaceDescription>(`fields/${this.field.id}/point?${query}`);
      return place.distance <= reach * worldWidth(layout.projection, world[1]) ? place : undefined;
    };
    maplibre.setWorkerUrl(String(new URL("maplibre-worker.js", location.href)));
    const view = new MapView({
      stage: byId("stage"),
      layout,
      attribution: model.attribution,
      headers: headersFor,
      describe: async (pointer) => {
        const { field } = this;
        const place = await placeAt(pointer);
        return place && field && placeRows(place, field);
      },
      onPick: (pointer) => roads?.pick(pointer).catch((error) => this.fail(error)),
    });
    this.view = view;
    await view.ready;
    view.map.on("error", (event) => {
      const { status = 0 } = event.error as { status?: number };
      if ((event as { sourceId?: string }).sourceId === "base") {
        notice.fail("The base map could not be loaded; it needs the internet.");
      } else this.fail(new ApiError(status, "Part of the map could not be loaded."));
    });
    const onChange = (changes: Settings["changes"]): void => this.update({ changes });
    roads = new RoadEditor({ view, model, layout, changes: settings.changes, placeAt, onChange });
    if (layout.projection.kind === "lonlat") this.offerBaseMap(view);
  }

  private offerBaseMap(view: MapView): void {
    const box = byId<HTMLInputElement>("base");
    const apply = (): void => {
      this.settings.base = box.checked;
      view.showBaseMap(box.checked ? this.model.baseMap : undefined);
      writeSettings(this.settings);
    };
    byId("base-row").hidden = false;
    box.checked = this.settings.base;
    box.onchange = apply;
    apply();
  }

  private update(changed: Partial<Settings> = {}): void {
    const settings = Object.assign(this.settings, changed);
    byId("demand-row").hidden = !needsDemand(settings);
    clearTimeout(this.addressTimer);
    this.addressTimer = window.setTimeout(() => writeSettings(settings), ADDRESS_DELAY_MS);
    if (settings.activity) this.loop.request(requestBody(settings));
    else {
      const choose = { label: "Choose a file", run: () => byId("file").click() };
      notice.say("There is no activity yet. Drop a CSV of places and counts on this page.", choose);
    }
  }

  private showField(field: FieldDescription, note: string, tiles = field.id): void {
    const { view } = this;
    if (tiles !== this.tilesOf) view?.showTiles(apiUrl(`fields/${tiles}/tiles`));
    this.field = field;
    this.tilesOf = tiles;
    if (view) showLegend(view.legend, field, field.scale, note);
    fill(byId("impact"), ...termList(impactRows(field)));
    const warnings = new Set([...this.activities.warnings, ...field.warnings]);
    fill(byId("warnings"), ...[...warnings].map((text) => element("li", {}, text)));
    byId<HTMLButtonElement>("download").disabled = false;
  }

  /** A field that the server has dropped from its cache is computed again. */
  private fail(error: unknown): void {
    const run = (): void => {
      this.tilesOf = undefined;
      this.update();
    };
    const gone = error instanceof ApiError && error.status === 404;
    notice.fail(gone ? "The server no longer holds this map." : error, { label: "Reload it", run });
  }

  private async download(): Promise<void> {
    const file = byId<HTMLSelectElement>("format").value;
    notice.working("Writing the file…");
    const response = await request(`fields/${this.field?.id}/${file}`);
    const href = URL.createObjectURL(await response.blob());
    element("a", { href, download: `hierx-${file}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    notice.clear();
  }
}

requestJson<ModelDescription>("model")
  .then((model) => new LivePage(model).start())
  .catch((error) => notice.fail(error, { label: "Reload", run: () => location.reload() }));
