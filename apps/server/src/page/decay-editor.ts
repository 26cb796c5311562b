import { byId, element, fill, formatNumber } from "@hierx/map/page/internal";
import type { DecayCurve, ModelDescription } from "../http/schemas.js";
import { requestJson } from "./api.js";

/** Each shape's parameters, as multiples of a reach that carries over when the shape changes. */
const SHAPES: Record<string, Record<string, number>> = {
  power: { offset: 1, exponent: 2 },
  exponential: { scale: 1 },
  gaussian: { sigma: 1 },
  step: { cutoff: 2 },
  linear: { cutoff: 3 },
  logistic: { midpoint: 2, scale: 0.4 },
};
const STEPS_PER_DECADE = 20;

const rounded = (value: number): number => Number(value.toPrecision(2));

/** The shape, its sliders, its curve and its text, kept in step. The server does the parsing. */
export class DecayEditor {
  private name = "";
  private values: Record<string, number> = {};
  private curveCount = 0;
  private readonly text = byId<HTMLInputElement>("decay");
  private readonly shape = byId<HTMLSelectElement>("shape");

  constructor(
    private readonly model: ModelDescription,
    first: string,
    private readonly onChange: (decay: string) => void,
  ) {
    fill(this.shape, ...Object.keys(SHAPES).map((name) => element("option", {}, name)));
    this.shape.onchange = () => this.changeShape(this.shape.value);
    this.text.onchange = () => {
      this.load(true);
      onChange(this.text.value);
    };
    this.text.value = first;
    this.load(true);
  }

  private cost(value: number): string {
    if (this.model.costUnit !== "seconds") return formatNumber(value);
    return value < 120 ? `${formatNumber(value)} s` : `${formatNumber(value / 60)} min`;
  }

  private changeShape(name: string): void {
    const [key, factor] = Object.entries(SHAPES[this.name] ?? {})[0] ?? [];
    const reach = this.values[key] / factor || 30 * this.model.edgeCost;
    const values = Object.entries(SHAPES[name]).map(([parameter, times]) => [
      parameter,
      parameter === "exponent" ? times : rounded(times * reach),
    ]);
    this.showSliders(name, Object.fromEntries(values));
    this.announce();
  }

  private announce(): void {
    const settings = Object.entries(this.values).map(([key, value]) => `${key}=${value}`);
    this.text.value = `${this.name}:${settings.join()}`;
    this.load(false);
    this.onChange(this.text.value);
  }

  private showSliders(name: string, values: Record<string, number>): void {
    this.name = this.shape.value = name;
    this.values = values;
    fill(byId("sliders"), ...Object.keys(SHAPES[name]).map((key) => this.slider(key)));
  }

  /** Costs slide on a log scale, from about one edge to a few thousand. */
  private slider(key: string): HTMLElement {
    const isCost = key !== "exponent";
    const place = (value: number): number =>
      Math.round(isCost ? STEPS_PER_DECADE * Math.log10(value) : 10 * value);
    const [least, most] = isCost ? [this.model.edgeCost, 2000 * this.model.edgeCost] : [0.5, 4];
    const now = place(this.values[key] || least);
    const input = element("input", {
      type: "range",
      "aria-label": key,
      min: String(Math.min(now, place(least))),
      max: String(Math.max(now, place(most))),
      value: String(now),
    });
    const shown = element("span");
    const showValue = (): void => {
      shown.textContent = isCost ? this.cost(this.values[key]) : String(this.values[key]);
      input.setAttribute("aria-valuetext", shown.textContent);
    };
    input.oninput = () => {
      const step = input.valueAsNumber;
      this.values[key] = rounded(isCost ? 10 ** (step / STEPS_PER_DECADE) : step / 10);
      showValue();
      this.announce();
    };
    showValue();
    return element("label", {}, key[0].toUpperCase() + key.slice(1), input, shown);
  }

  /** A decay that is refused shows no curve; the field's own request says why. */
  private async load(withSliders: boolean): Promise<void> {
    const count = ++this.curveCount;
    const query = new URLSearchParams({ spec: this.text.value });
    const reply = await requestJson<DecayCurve>(`decay?${query}`).catch(() => undefined);
    if (count !== this.curveCount) return;
    const curve = reply?.curve ?? [];
    const [reach = 0] = curve.at(-1) ?? [];
    const points = curve.map(
      ([c, weight]) => `${(280 * c) / reach},${68 - (66 * weight) / curve[0][1]}`,
    );
    byId("curve-line").setAttribute("d", reply ? `M${points.join(" ")}` : "");
    byId("curve-area").setAttribute("d", reply ? `M0,69 ${points.join(" ")} 280,69` : "");
    byId("curve-middle").textContent = reply ? this.cost(reach / 2) : "";
    byId("curve-end").textContent = reply ? this.cost(reach) : "";
    if (!reply) return;
    byId("curve").setAttribute("aria-label", `The curve of ${reply.formula}`);
    const { name, ...values } = reply.decay;
    if (withSliders) this.showSliders(name, values as Record<string, number>);
  }
}
