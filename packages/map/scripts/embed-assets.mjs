// Turns the page, MapLibre and the font into modules under src/assets. Being modules, they are
// found wherever the code is: installed from a tarball or bundled into another package.
import { readFile, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { brotliCompressSync, constants } from "node:zlib";
import opentype from "opentype.js";
import { bundle, licence } from "../../../scripts/embed.mjs";

const local = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const installed = createRequire(import.meta.url).resolve;

async function embed(name, content, notice) {
  const params = { [constants.BROTLI_PARAM_QUALITY]: 6 };
  const packed = brotliCompressSync(JSON.stringify(content), { params }).toString("base64");
  const module = `${notice}export const packed: string = "${packed}";\n`;
  await writeFile(local(`src/assets/${name}.generated.ts`), module);
}

/** Each glyph as its advance and its contours, flattened to x, y, x, y in thousandths of an em. */
async function glyphs(weight) {
  const table = {};
  for (const subset of ["latin", "latin-ext", "vietnamese", "greek", "cyrillic"]) {
    const file = installed(`@fontsource/inter/files/inter-${subset}-${weight}-normal.woff`);
    const font = opentype.parse(new Uint8Array(await readFile(file)).buffer);
    for (const [code, index] of Object.entries(font.tables.cmap.glyphIndexMap)) {
      const glyph = font.glyphs.get(index);
      const advance = Math.round((glyph.advanceWidth * 1000) / font.unitsPerEm);
      table[String.fromCodePoint(code)] ??= [advance, flatten(glyph.getPath(0, 0, 1000).commands)];
    }
  }
  return table;
}

function flatten(commands) {
  const contours = [];
  for (const { type, x, y, x1, y1 } of commands) {
    if (type === "Z") continue;
    if (type === "M") contours.push([]);
    const contour = contours.at(-1);
    const [x0, y0] = contour.slice(-2);
    for (const t of type === "Q" ? [1 / 3, 2 / 3] : []) {
      const on = (a, b, c) => Math.round((1 - t) ** 2 * a + 2 * t * (1 - t) * b + t * t * c);
      contour.push(on(x0, x1, x), on(y0, y1, y));
    }
    contour.push(Math.round(x), Math.round(y));
  }
  return contours;
}

const maplibre = (file) => local(`node_modules/maplibre-gl/dist/${file}`);
const styles = [maplibre("maplibre-gl.css"), local("src/page/page.css")];
const maplibreLicence = await licence("maplibre-gl", "LICENSE.txt");
await embed(
  "pages",
  {
    maplibre:
      maplibreLicence + (await bundle(maplibre("maplibre-gl.mjs"), { globalName: "maplibregl" })),
    worker: await bundle(maplibre("maplibre-gl-worker.mjs")),
    style: (await Promise.all(styles.map((file) => bundle(file)))).join(""),
    standalone: (await licence("pbf", "LICENSE")) + (await bundle(local("src/page/standalone.ts"))),
  },
  maplibreLicence,
);
await embed(
  "font",
  { regular: await glyphs(400), bold: await glyphs(600) },
  await licence("@fontsource/inter", "LICENSE"),
);
