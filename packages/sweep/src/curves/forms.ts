// A decay as the kernels take it: a form, and that form's numbers.
import type { Graph } from "@hierx/graph";
import {
  EXPONENTIAL,
  GAUSSIAN,
  LOGISTIC,
  POWER,
  RAMP,
  SQUARE,
  STEP,
  TABLE,
} from "../kernel/contract.js";
import {
  cutoffOf,
  type Decay,
  type DecayFunction,
  type DecaySpec,
  namedFunction,
} from "./decay.js";
import { type Knots, quantumOf, sampleKnots } from "./knots.js";
import { edgeRisk, type Risk, smoothRisk } from "./risk.js";

export interface Curve {
  decay: Decay;
  /** The decay is raised to this power. Default 1. */
  exponent?: number;
  /** Costs above it weigh nothing. A decay's own cutoff always applies. */
  cutoff?: number;
}

/** Weighed by calling the curve, in JavaScript. */
export const CALLED = -1;

export interface Form {
  kind: number;
  /** A point's offset is `shift + sign * (the cost on from its row)`. */
  shift: number;
  sign: 1 | -1;
  rate: number;
  /** Turns the kernel's weights into the curve's. */
  scale: number;
  cutoff: number;
  /** The kernel's weight is 1 up to this cost. */
  flatUntil: number;
  /** For `CALLED`. */
  curve?: Curve;
  /** For `TABLE`. */
  knots?: Knots;
  /** For folding. */
  risk?: Risk;
}

/** The same costs summed in another order differ by less than this share, in float64 and float32. */
const TIE = 1e-12;
const SINGLE_TIE = 2e-6;

/** The curve as one named decay, where it is one. */
function specOf({ decay, exponent = 1, cutoff = Infinity }: Curve): DecaySpec | undefined {
  if (typeof decay === "function") return undefined;
  if (decay.name === "step") return { name: "step", cutoff: Math.min(cutoff, decay.cutoff) };
  if (decay.name === "power" && decay.exponent === 0) return { name: "step", cutoff };
  if (cutoff < cutoffOf(decay)) return undefined;
  if (decay.name === "power") return { ...decay, exponent: decay.exponent * exponent };
  if (decay.name === "exponential") return { ...decay, scale: decay.scale / exponent };
  if (decay.name === "gaussian") return { ...decay, sigma: decay.sigma / Math.sqrt(exponent) };
  return exponent === 1 ? decay : undefined;
}

/** The costs at which a named decay falls at once, or reaches 0. */
function edgesOf(decay: Decay): number[] {
  if (typeof decay === "function" || cutoffOf(decay) === Infinity) return [];
  if (decay.name !== "table") return [cutoffOf(decay)];
  return decay.costs.filter((cost, row) => cost === (decay.costs[row + 1] ?? cost));
}

/** The weight at a finite cost. A cost within rounding of an edge is taken to be on it. */
export function curveFunction({ decay, exponent = 1, cutoff = Infinity }: Curve): DecayFunction {
  const f = typeof decay === "function" ? decay : namedFunction(decay);
  const edges = edgesOf(decay);
  const limit = cutoff * (1 + TIE);
  return (cost) => {
    if (cost > limit) return 0;
    let at = cost;
    for (let i = 0; i < edges.length; i++)
      if (Math.abs(cost - edges[i]) <= TIE * cost) at = edges[i];
    return exponent === 1 ? f(at) : f(at) ** exponent;
  };
}

export const reachOf = ({ decay, cutoff = Infinity }: Curve): number =>
  Math.min(cutoff, cutoffOf(decay)) * (1 + TIE);

function kernelForm(spec: DecaySpec | undefined): Partial<Form> {
  switch (spec?.name) {
    case "power":
      if (spec.exponent === 2) return { kind: SQUARE, shift: spec.offset };
      return { kind: POWER, shift: spec.offset, rate: -spec.exponent };
    case "exponential":
      return { kind: EXPONENTIAL, rate: -Math.LOG2E / spec.scale };
    case "gaussian":
      return { kind: GAUSSIAN, rate: -Math.LOG2E / (2 * spec.sigma ** 2) };
    case "logistic":
      return { kind: LOGISTIC, shift: -spec.midpoint, rate: Math.LOG2E / spec.scale };
    case "linear":
      return { kind: RAMP, shift: spec.cutoff * (1 - TIE), sign: -1, rate: 1 / spec.cutoff };
    case "step": {
      const shift = Math.min(Number.MAX_VALUE, spec.cutoff * (1 + TIE));
      return { kind: STEP, shift, sign: -1, flatUntil: shift };
    }
    default:
      return {};
  }
}

export function exactForm(curve: Curve): Form {
  const known = kernelForm(specOf(curve));
  return {
    kind: CALLED,
    shift: 0,
    sign: 1,
    rate: 0,
    scale: 1,
    cutoff: reachOf(curve),
    flatUntil: -1,
    ...known,
    curve: known.kind === undefined ? curve : undefined,
  };
}

/** Between these, the square of an offset and its inverse stay far inside float32. */
const SQUARE_OFFSETS = [1e-3, 1e9];
const LARGEST_SINGLE = 1e37;

/** For float32. What has no form there is sampled into a table, so no function goes to a worker. */
export function foldedForm(curve: Curve, graph: Graph): Form {
  const spec = specOf(curve);
  const form: Form = { ...exactForm(curve), curve: undefined };
  const isSmooth = spec && ["power", "exponential", "gaussian", "logistic"].includes(spec.name);
  const isSquare =
    form.kind === SQUARE && form.shift >= SQUARE_OFFSETS[0] && form.shift <= SQUARE_OFFSETS[1];
  if (spec && (isSquare || form.kind === EXPONENTIAL))
    return { ...form, risk: smoothRisk(spec, 1) };

  // Where costs come in whole steps, mass folded to a cost between two is half in and half out.
  const quantum = isSmooth ? 0 : quantumOf(graph);
  const { knots, weights, scale } = sampleKnots(curveFunction(curve), graph, quantum);
  const risk = isSmooth ? smoothRisk(spec, scale) : edgeRisk(knots, weights);
  if (form.kind === RAMP) return { ...form, risk };
  const wholeSteps = quantum > 0 ? (Math.floor(form.cutoff / quantum + 1e-6) + 0.5) * quantum : 0;
  const cutoff = Math.min(LARGEST_SINGLE, Math.max(form.cutoff * (1 + SINGLE_TIE), wholeSteps));
  if (form.kind === STEP) return { ...form, shift: cutoff, cutoff, flatUntil: cutoff, risk };
  const reach = form.cutoff < Infinity ? cutoff : Infinity;
  return { ...form, kind: TABLE, shift: 0, sign: 1, scale, cutoff: reach, knots, risk };
}
