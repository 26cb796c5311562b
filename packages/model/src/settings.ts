import { InputError } from "@hierx/graph";
import type { RepresentativeSelector } from "@hierx/hierarchy";

export const METHODS = ["adaptive", "layered", "exact"] as const;
export const ACCURACIES = ["draft", "standard", "precise"] as const;
export const EVALUATIONS = ["exact", "folded", "stored"] as const;
export const DIRECTIONS = ["from", "to"] as const;

export type Method = (typeof METHODS)[number];
export type Accuracy = (typeof ACCURACIES)[number];
/** Every pair by a sweep; a sweep with far activity folded; or products with stored costs. */
export type Evaluation = (typeof EVALUATIONS)[number];
/** `from`: what each place can reach. `to`: what can reach each place. */
export type Direction = (typeof DIRECTIONS)[number];

export interface MethodOptions {
  /** Default `adaptive`. */
  method?: Method;
  /** For `adaptive`. Default `standard`. */
  accuracy?: Accuracy;
  /** For `adaptive`: how calls get their sums unless told. Default: by predicted cost. Not saved. */
  evaluation?: Evaluation;
  /** For `layered`. Default: 3 times the mean edge cost. */
  baseRadius?: number;
  /** For `layered`. Default 2. */
  growth?: number;
  /** For `layered`. Default 2. */
  overlap?: number;
  /** The direction that is built and saved, and that calls use unless told. Default `from`. */
  direction?: Direction;
}

/** What decides a model's stored costs, as it is saved. */
export interface Settings extends MethodOptions {
  method: Method;
  direction: Direction;
  /** Node lists, in rising order. No zones means every node. */
  zones?: Uint32Array;
  pins?: Uint32Array;
}

/** What bears on a build but is not saved. */
export interface BuildTools {
  /** In bytes. A build or a sweep that needs more is refused early. Default: the machine's memory. */
  maxMemory?: number;
  selector?: RepresentativeSelector;
}

const LAYERED_ONLY = ["baseRadius", "growth", "overlap"] as const;

export function checkChoice(name: string, value: unknown, choices: readonly string[]): void {
  if (value === undefined || choices.includes(value as string)) return;
  throw new InputError(`There is no ${name} "${value}"; use ${choices.join(", ")}.`);
}

export function checkMethodOptions(options: MethodOptions): void {
  checkChoice("method", options.method, METHODS);
  checkChoice("accuracy", options.accuracy, ACCURACIES);
  checkChoice("evaluation", options.evaluation, EVALUATIONS);
  checkChoice("direction", options.direction, DIRECTIONS);
}

/** A warning, if the method has only one evaluation and another is asked for. */
export function unusedEvaluation(evaluation: Evaluation | undefined, method: Method): string[] {
  const only = method === "exact" ? "exact" : "stored";
  if (method === "adaptive" || evaluation === undefined || evaluation === only) return [];
  return [
    `\`evaluation\` has no effect on the ${method} method; it is for \`method: "adaptive"\`.`,
  ];
}

/** What was asked for, over what was saved, over the defaults; and a warning for what is unused. */
export function resolveSettings(
  asked: Partial<Settings>,
  saved: Partial<Settings> = {},
): { settings: Settings; warnings: string[] } {
  const chosen = <Key extends keyof Settings>(key: Key) => asked[key] ?? saved[key];
  const method = chosen("method") ?? "adaptive";
  const direction = chosen("direction") ?? "from";
  const settings: Settings = { method, direction, zones: chosen("zones"), pins: chosen("pins") };
  const warnings = unusedEvaluation(asked.evaluation, method);
  if (method === "adaptive") settings.evaluation = asked.evaluation;
  if (method === "adaptive") settings.accuracy = chosen("accuracy") ?? "standard";
  else if (asked.accuracy) warnings.push(`The accuracy has no effect on the ${method} method.`);
  if (method === "layered") {
    settings.baseRadius = chosen("baseRadius");
    settings.growth = chosen("growth") ?? 2;
    settings.overlap = chosen("overlap") ?? 2;
  } else if (LAYERED_ONLY.some((key) => asked[key] !== undefined)) {
    warnings.push(
      `The base radius, growth and overlap have no effect on the ${method} method; they are for \`method: "layered"\`.`,
    );
  }
  return { settings, warnings };
}

function same(a: unknown, b: unknown): boolean {
  if (a === b || !(a instanceof Uint32Array && b instanceof Uint32Array)) return a === b;
  return a.length === b.length && a.every((node, index) => node === b[index]);
}

/** The first setting for which costs stored under `saved` will not serve `settings`. */
export function changedSetting(settings: Settings, saved: Settings): string | undefined {
  const keys = ["method", "accuracy", ...LAYERED_ONLY, "zones", "pins"] as const;
  return keys.find((key) => !same(settings[key], saved[key]))?.replace("baseRadius", "base radius");
}
