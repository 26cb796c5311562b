import { InputError } from "@hierx/graph";
import { checkDecay, type DecaySpec, PARAMETERS, unknownDecay } from "./decay.js";

export interface ParseDecayOptions {
  /** Default `seconds`. With `unknown`, a time such as `5min` needs `onWarning`, or is refused. */
  costUnit?: "seconds" | "unknown";
  /** Reads the file of `table:file=`. Without it that form is refused. */
  readTable?(file: string): Promise<{ costs: ArrayLike<number>; weights: ArrayLike<number> }>;
  onWarning?(warning: string): void;
}

const EXAMPLES: Record<DecaySpec["name"], string> = {
  power: "power:offset=300,exponent=2",
  exponential: "exponential:scale=600 or exponential:halfLife=10min",
  gaussian: "gaussian:sigma=600",
  step: "step:cutoff=900",
  linear: "linear:cutoff=1800",
  logistic: "logistic:midpoint=900,scale=120",
  table: "table:file=decay.csv",
};

const SECONDS: Record<string, number> = { s: 1, sec: 1, min: 60, h: 3600 };
const QUANTITY = /^([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(s|sec|min|h)?$/i;

function quantity(key: string, text: string, options: ParseDecayOptions): number {
  const [, digits, unit] = QUANTITY.exec(text) ?? [];
  if (digits === undefined || (unit && key === "exponent")) {
    const wanted = key === "exponent" ? "a number" : "a number, or a time such as 90s, 5min or 1h";
    throw new InputError(`The decay's ${key} is "${text}", but must be ${wanted}.`);
  }
  const value = Number(digits) * (unit ? SECONDS[unit.toLowerCase()] : 1);
  if (unit && options.costUnit === "unknown") {
    const problem = `The decay's ${key} is the time ${text}, but this network does not say that its costs are seconds`;
    if (!options.onWarning) throw new InputError(`${problem}: give a plain number in its unit.`);
    options.onWarning(`${problem}: it was taken as a cost of ${value}.`);
  }
  return value;
}

/** Reads a decay as the command line writes it, such as `power:offset=5min,exponent=2`. */
export async function parseDecay(
  text: string,
  options: ParseDecayOptions = {},
): Promise<DecaySpec> {
  const [written, ...rest] = text.split(":");
  const name = written.trim().toLowerCase() as DecaySpec["name"];
  const settings = rest.join(":").trim();
  if (!Object.hasOwn(EXAMPLES, name)) throw unknownDecay(written);
  const malformed = (problem: string): InputError =>
    new InputError(`The decay "${text}" ${problem}: write it as ${EXAMPLES[name]}.`);

  let spec: DecaySpec;
  if (name === "table") {
    const file = /^file\s*=\s*(.+)$/i.exec(settings)?.[1];
    if (!file) throw malformed("names no file");
    if (!options.readTable) throw new InputError("A decay table cannot be read from a file here.");
    const { costs, weights } = await options.readTable(file);
    spec = { name, costs: Array.from(costs), weights: Array.from(weights) };
  } else {
    const values: Record<string, number> = {};
    for (const setting of settings.split(",").filter((part) => part.trim() !== "")) {
      const [given, value, extra] = setting.split("=").map((part) => part.trim());
      const isHalfLife = name === "exponential" && /^half[-_]?life$/i.test(given);
      const key = isHalfLife ? "scale" : given.toLowerCase();
      if (!PARAMETERS[name].includes(key) || value === undefined || extra !== undefined) {
        throw malformed(`has the unknown setting "${setting.trim()}"`);
      }
      if (key in values) throw malformed(`sets its ${key} twice`);
      values[key] = quantity(given, value, options) / (isHalfLife ? Math.LN2 : 1);
    }
    if (name === "power" && "exponent" in values) values.offset ??= 0;
    const missing = PARAMETERS[name].filter((key) => !(key in values));
    if (missing.length > 0) throw malformed(`lacks its ${missing.join(" and ")}`);
    spec = { name, ...values } as DecaySpec;
  }
  checkDecay(spec);
  return spec;
}
