import { InputError } from "@hierx/graph";

/** A named decay, as plain data. All parameters but `exponent` are in the network's cost unit. */
export type DecaySpec =
  | { name: "power"; offset: number; exponent: number }
  | { name: "exponential"; scale: number }
  | { name: "gaussian"; sigma: number }
  | { name: "step"; cutoff: number }
  | { name: "linear"; cutoff: number }
  | { name: "logistic"; midpoint: number; scale: number }
  /** Straight lines between the points and 0 beyond the last. A repeated cost makes a step. */
  | { name: "table"; costs: readonly number[]; weights: readonly number[] };

/** Must be finite and not negative from cost 0 upwards. It is called on the calling thread only. */
export type DecayFunction = (cost: number) => number;

export type Decay = DecaySpec | DecayFunction;

export const PARAMETERS: Record<Exclude<DecaySpec["name"], "table">, string[]> = {
  power: ["offset", "exponent"],
  exponential: ["scale"],
  gaussian: ["sigma"],
  step: ["cutoff"],
  linear: ["cutoff"],
  logistic: ["midpoint", "scale"],
};

export function unknownDecay(name: string): InputError {
  const names = [...Object.keys(PARAMETERS), "table"].join(", ");
  return new InputError(`The decay "${name}" is unknown: choose one of ${names}.`);
}

function checkTable({ costs, weights }: DecaySpec & { name: "table" }): void {
  if (!(costs?.length > 0) || costs.length !== weights?.length) {
    throw new InputError("A decay table needs at least one row, each with a cost and a weight.");
  }
  for (const [row, cost] of costs.entries()) {
    const valid = [cost, weights[row]].every((value) => Number.isFinite(value) && value >= 0);
    if (valid && cost >= (costs[row - 1] ?? 0)) continue;
    throw new InputError(
      `Row ${row + 1} of the decay table has cost ${cost} and weight ${weights[row]}, but both must be 0 or more, and costs must not fall.`,
    );
  }
}

export function checkDecay(decay: Decay): void {
  if (typeof decay === "function") return;
  if (decay.name === "table") {
    checkTable(decay);
    return;
  }
  if (!Object.hasOwn(PARAMETERS, decay.name)) throw unknownDecay(decay.name);
  for (const key of PARAMETERS[decay.name]) {
    const value = (decay as Record<string, unknown>)[key] as number;
    const mayBeZero = decay.name === "power" || decay.name === "step" || key === "midpoint";
    if (Number.isFinite(value) && (value > 0 || (mayBeZero && value === 0))) continue;
    throw new InputError(
      `The ${key} of the ${decay.name} decay must be ${mayBeZero ? "0 or more" : "above 0"}, but is ${value}.`,
    );
  }
  if (decay.name === "power" && decay.offset ** -decay.exponent === Infinity) {
    throw new InputError(
      `The power decay with offset ${decay.offset} is infinite at cost 0: give it an offset, as in power:offset=300,exponent=${decay.exponent}.`,
    );
  }
}

function tableFunction({ costs, weights }: DecaySpec & { name: "table" }): DecayFunction {
  return (cost) => {
    let low = 0;
    let high = costs.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (costs[middle] < cost) low = middle + 1;
      else high = middle;
    }
    if (low === 0 || low === costs.length) return weights[low] ?? 0;
    const along = (cost - costs[low - 1]) / (costs[low] - costs[low - 1]);
    return (1 - along) * weights[low - 1] + along * weights[low];
  };
}

function namedFunction(spec: DecaySpec): DecayFunction {
  switch (spec.name) {
    case "power": {
      const { offset, exponent } = spec;
      // A general power takes ten times as long as a division.
      if (exponent === 1) return (cost) => 1 / (cost + offset);
      if (exponent === 2) return (cost) => 1 / ((cost + offset) * (cost + offset));
      return (cost) => (cost + offset) ** -exponent;
    }
    case "exponential":
      return (cost) => Math.exp(-cost / spec.scale);
    case "gaussian":
      return (cost) => Math.exp((-0.5 * cost * cost) / (spec.sigma * spec.sigma));
    case "step":
      return (cost) => (cost <= spec.cutoff ? 1 : 0);
    case "linear":
      return (cost) => Math.max(0, 1 - cost / spec.cutoff);
    case "logistic":
      return (cost) => 1 / (1 + Math.exp((cost - spec.midpoint) / spec.scale));
    case "table":
      return tableFunction(spec);
  }
}

/** The weight at any cost. A user's function is checked on every call. */
export function decayFunction(decay: Decay): DecayFunction {
  checkDecay(decay);
  if (typeof decay !== "function") return namedFunction(decay);
  return (cost) => {
    const weight = decay(cost);
    if (typeof weight === "number" && weight >= 0 && weight < Infinity) return weight;
    throw new InputError(
      `The decay function gives ${weight} at cost ${cost}, but must give a finite number of 0 or more.`,
    );
  };
}

/** The cost beyond which the weight is 0. */
export function cutoffOf(decay: Decay): number {
  if (typeof decay === "function") return Infinity;
  if (decay.name === "table") return decay.costs[decay.costs.length - 1];
  return decay.name === "step" || decay.name === "linear" ? decay.cutoff : Infinity;
}

export interface Weighting {
  decay: Decay;
  /** Raises the decay to this power, as 3SFCA needs with 2. Default 1. */
  exponent?: number;
  /** Whether a node's own activity counts towards its result. Default true. */
  selfInteraction?: boolean;
}

export function weightFunction({ decay, exponent = 1 }: Weighting): DecayFunction {
  const f = decayFunction(decay);
  if (!(exponent > 0 && exponent < Infinity)) {
    throw new InputError(`The exponent on a decay must be above 0, but is ${exponent}.`);
  }
  if (exponent === 1) return f;
  return (cost) => {
    const weight = f(cost);
    return exponent === 2 ? weight * weight : weight ** exponent;
  };
}

/** For costs stored as float32: one that was rounded up past an inclusive edge still counts. */
export function withStoredEdges(decay: Decay): Decay {
  if (typeof decay === "function") return decay;
  if (decay.name === "step") return { ...decay, cutoff: Math.fround(decay.cutoff) };
  return decay.name === "table" ? { ...decay, costs: decay.costs.map(Math.fround) } : decay;
}
