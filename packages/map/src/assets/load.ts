import { brotliDecompressSync } from "node:zlib";

/** MapLibre and its worker, the style sheet, and the script of the standalone page. */
export type PageParts = Record<"maplibre" | "worker" | "style" | "standalone", string>;

/** The advance, and closed contours as x, y, x, y: thousandths of an em, with y downwards. */
export type Glyph = [advance: number, contours: number[][]];
export type Font = Record<"regular" | "bold", Record<string, Glyph | undefined>>;

function unpack<T>({ packed }: { packed: string }): T {
  return JSON.parse(brotliDecompressSync(Buffer.from(packed, "base64")).toString());
}

// The generated modules come from scripts/embed-assets.mjs.
export const loadPageParts = async (): Promise<PageParts> =>
  unpack(await import("./pages.generated.js"));
export const loadFont = async (): Promise<Font> => unpack(await import("./font.generated.js"));
