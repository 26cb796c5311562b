import { NumberList } from "@hierx/geodata/internal/base";
import { InputError } from "@hierx/graph";
import type { WayRule } from "./profiles/profile.js";

const FIELDS = 5;

const isAmount = (value: unknown): boolean =>
  typeof value === "number" && value >= 0 && value < Infinity;

/** Refuses what a user's own profile may get wrong, and tells whether any direction is open. */
export function isOpen(rule: WayRule | undefined, profile: string, way: unknown): rule is WayRule {
  if (!rule) return false;
  const { forward, backward, duration = 0, wait = 0 } = rule;
  if (isAmount(forward) && isAmount(backward) && isAmount(duration) && isAmount(wait)) {
    return forward > 0 || backward > 0;
  }
  throw new InputError(
    `The profile ${profile} gave way ${way} forward ${forward}, backward ${backward}, duration ${duration} and wait ${wait}, but each must be a finite number of 0 or more.`,
  );
}

/** The rule of every kept way, without an object for each. */
export class RuleList {
  private readonly numbers = new NumberList(Float64Array);

  add(rule: WayRule): void {
    const { numbers } = this;
    numbers.reserve(FIELDS);
    numbers.length += FIELDS;
    this.set(numbers.length / FIELDS - 1, rule);
  }

  set(way: number, { forward, backward, duration = -1, wait = 0, noSnap }: WayRule): void {
    const { values } = this.numbers;
    const start = way * FIELDS;
    values[start] = forward;
    values[start + 1] = backward;
    values[start + 2] = duration;
    values[start + 3] = wait;
    values[start + 4] = noSnap ? 1 : 0;
  }

  at(way: number): WayRule {
    const { values } = this.numbers;
    const start = way * FIELDS;
    return {
      forward: values[start],
      backward: values[start + 1],
      duration: values[start + 2] < 0 ? undefined : values[start + 2],
      wait: values[start + 3],
      noSnap: values[start + 4] === 1,
    };
  }
}
