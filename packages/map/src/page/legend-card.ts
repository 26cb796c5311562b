import {
  type Caption,
  describeError,
  describeGrey,
  describeScale,
  formulaLines,
  legendTicks,
} from "../draw/legend.js";
import type { Scale } from "../draw/scale.js";
import { GREY, paletteStops } from "../draw/style.js";
import { element, fill } from "./dom.js";

/** `note` stands in for the error where none is measured. */
export function showLegend(card: HTMLElement, caption: Caption, scale: Scale, note?: string): void {
  const ramp = element("div", { class: "ramp" });
  ramp.style.background = `linear-gradient(to right, ${paletteStops(scale.kind).join()})`;
  const ticks = legendTicks(scale, 0.19).map(({ position, label }) => {
    const tick = element("span", {}, label);
    tick.style.setProperty("--at", `${100 * position}%`);
    tick.style.setProperty("--shift", position < 0.04 ? "0%" : position > 0.96 ? "100%" : "50%");
    return tick;
  });
  const grey = element("span", { class: "swatch" });
  grey.style.background = GREY;
  fill(
    card,
    element("h2", {}, caption.title),
    element("p", { id: "formula" }, formulaLines(caption.formula).join("\n")),
    ramp,
    element("div", { class: "ticks" }, ...ticks),
    element(
      "p",
      { class: "key" },
      describeScale(scale),
      scale.grey && element("span", {}, grey, describeGrey(scale)),
    ),
    element("p", { id: "error" }, caption.error ? describeError(caption.error) : note),
  );
  card.hidden = false;
}
