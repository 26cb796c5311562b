import { InputError } from "@hierx/graph";
import {
  type Curve,
  type Decay,
  type DecayFunction,
  type DecaySpec,
  namedFunction,
} from "@hierx/sweep/internal";

export type { Decay, DecayFunction, DecaySpec };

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

/** A checked weighting, as a sweep takes it. */
export function curveOf(weighting: Weighting): Curve {
  const { decay, exponent } = weighting;
  weightFunction(weighting)(0);
  return { decay: typeof decay === "function" ? decayFunction(decay) : decay, exponent };
}

/** For costs stored as float32: one that was rounded up past an inclusive edge still counts. */
export function withStoredEdges(decay: Decay): Decay {
  if (typeof decay === "function") return decay;
  if (decay.name === "step") return { ...decay, cutoff: Math.fround(decay.cutoff) };
  return decay.name === "table" ? { ...decay, costs: decay.costs.map(Math.fround) } : decay;
}
