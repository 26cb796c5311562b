import { createLayer, type Layer, streetValue } from "../draw/layer.js";
import { formatChange, formatNumber } from "../draw/legend.js";
import { nearestStreet } from "../draw/nearest.js";
import { drawLayer } from "../draw/raster.js";
import { type Streets, TILE, tileView } from "../draw/streets.js";
import { vectorTile } from "../draw/vector.js";
import { type ArrayName, EMBEDDED_ARRAYS, type Embedded } from "../files/embedded.js";
import { byId, element, fill, messageOf } from "./dom.js";
import { showLegend } from "./legend-card.js";
import { MapView, maplibre } from "./map-view.js";

async function unpack(data: Embedded): Promise<Layer> {
  const text = atob(data.arrays);
  const packed = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) packed[at] = text.charCodeAt(at);
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  const buffer = await new Response(stream).arrayBuffer();
  let offset = 0;
  const arrays = Object.entries(EMBEDDED_ARRAYS).map(([name, Type]) => {
    const array = new Type(buffer, offset, data.lengths[name as ArrayName]);
    offset += array.byteLength;
    return [name, array];
  });
  const { values, ...rest } = Object.fromEntries(arrays);
  return createLayer({ ...data.streets, ...rest } as Streets, values, data.scale);
}

/** The page draws its own tiles, with the code that the server uses. */
async function tile(layer: Layer, url: string): Promise<ArrayBuffer | ImageBitmap> {
  const [z, x, y, density] = (url.match(/\d+/g) ?? []).map(Number);
  if (url.endsWith(".mvt")) return new Uint8Array(vectorTile(layer, { z, x, y }) ?? []).buffer;
  const image = new ImageData(TILE * density, TILE * density);
  image.data.set(drawLayer(layer, tileView({ z, x, y }, image.width), density) ?? []);
  return createImageBitmap(image);
}

async function start(stage: HTMLElement): Promise<void> {
  const data: Embedded = JSON.parse(byId("data").textContent ?? "");
  const layer = await unpack(data);
  const { streets, values, scale } = layer;
  // The ending asks for a classic worker, the only kind that a page opened from disk may start.
  const worker = URL.createObjectURL(new Blob([data.worker], { type: "text/javascript" }));
  maplibre.setWorkerUrl(`${worker}#.cjs`);
  maplibre.addProtocol("hierx", async ({ url }) => ({ data: await tile(layer, url) }));
  const view = new MapView({
    stage,
    layout: streets,
    attribution: data.caption.attribution,
    async describe({ world, reach }) {
      const nearest = nearestStreet(streets, world);
      if (!nearest || nearest.distance > reach) return undefined;
      const value = streetValue(streets, values, nearest.street);
      const [label, format] =
        scale.kind === "log" ? ["Value", formatNumber] : ["Change", formatChange];
      return [[label, Number.isNaN(value) ? "none" : format(value, 5)]];
    },
  });
  showLegend(view.legend, data.caption, scale);
  await view.ready;
  view.showTiles("hierx://tiles");
}

const stage = byId("stage");
const notice = element("p", { id: "notice", class: "card", role: "status" }, "Loading the map…");
stage.append(notice);
start(stage).then(
  () => notice.remove(),
  (error) => fill(notice, `This browser cannot show the map: ${messageOf(error)}`),
);
