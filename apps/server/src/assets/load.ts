import { loadPageParts } from "@hierx/map/internal";

export type Pages = Record<"maplibre" | "worker" | "style" | "live" | "page", string>;

export async function loadPages(): Promise<Pages> {
  const { maplibre, worker, style } = await loadPageParts();
  // From scripts/embed-page.mjs.
  const { page, live, panel } = await import("./page.generated.js");
  return { maplibre, worker, style: style + panel, live, page };
}
