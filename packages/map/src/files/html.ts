import { createHash } from "node:crypto";
import { promisify } from "node:util";
import { gzip } from "node:zlib";
import { InputError } from "@hierx/graph";
import { loadPageParts } from "../assets/load.js";
import { escapeHtml } from "../draw/escape.js";
import type { Layer } from "../draw/layer.js";
import type { Caption } from "../draw/legend.js";
import { type ArrayName, EMBEDDED_ARRAYS, type Embedded } from "./embedded.js";

/** Well within the longest string that Node and browsers hold. */
const MOST_BYTES = 250e6;

/** A page that holds its map library and its data, and asks the network for nothing. */
export async function standalonePage(layer: Layer, caption: Caption): Promise<string> {
  const { points, boxes, groups, edge, from, to, first, rank, ...streets } = layer.streets;
  const arrays = { values: layer.values, points, boxes, groups, edge, from, to, first, rank };
  const names = Object.keys(EMBEDDED_ARRAYS) as ArrayName[];
  const parts = names.map((name) => {
    const { buffer, byteOffset, byteLength } = arrays[name];
    return new Uint8Array(buffer, byteOffset, byteLength);
  });
  if (parts.reduce((sum, part) => sum + part.length, 0) > MOST_BYTES) {
    throw new InputError(
      `A map of ${streets.count.toLocaleString("en")} edges is too large for one .html file; write .pmtiles instead.`,
    );
  }
  const pages = await loadPageParts();
  const lengths = Object.fromEntries(names.map((name) => [name, arrays[name].length]));
  const data: Embedded = {
    caption,
    streets,
    scale: layer.scale,
    worker: pages.worker,
    lengths: lengths as Embedded["lengths"],
    arrays: (await promisify(gzip)(Buffer.concat(parts))).toString("base64"),
  };
  const script = `${pages.maplibre};${pages.standalone}`.replace(/\r\n?/g, "\n");
  const hash = createHash("sha256").update(script).digest("base64");
  const policy = `default-src 'none'; script-src 'sha256-${hash}' blob:; style-src 'unsafe-inline'; img-src data: blob:; connect-src blob:; worker-src blob:`;
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<title>${escapeHtml(caption.title)}</title>
<style>${pages.style}</style>
<main id="stage"><noscript>This map needs JavaScript.</noscript></main>
<script type="application/json" id="data">${JSON.stringify(data).replaceAll("<", "\\u003c")}</script>
<script>${script}</script>
</html>
`;
}
