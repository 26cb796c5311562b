import { InputError } from "@hierx/graph";
import type { Network } from "@hierx/io";
import { type Decay, decayFunction, describeDecay, parseDecay } from "@hierx/operator";
import type { Tally } from "../tally.js";
import { readDecayTable } from "./decay-table.js";

/**
 * Text such as `power:offset=300,exponent=2`, the same as plain data, or any function of cost.
 * The text `table:file=` reads a file.
 */
export type DecayInput = string | Decay;

export interface ResolvedDecay {
  decay: Decay;
  /** Equal for decays that give the same operator. */
  key: unknown;
  /** Tells its fields from those of the other decays of a call; fit for a column's name. */
  label: string;
  formula: string;
}

function labelOf(input: DecayInput, position: number): string {
  if (typeof input === "function") return input.name || `decay${position}`;
  const numbers = Object.entries(input).filter(([, value]) => typeof value === "number");
  const text = typeof input === "string" ? input : [input.name, ...numbers.flat()].join(" ");
  return text.replace(/[^\p{L}\p{N}.]+/gu, "_").replace(/^_|_$/g, "");
}

export async function resolveDecays(
  inputs: DecayInput | readonly DecayInput[] | undefined,
  { costUnit }: Network,
  tally: Tally,
): Promise<ResolvedDecay[]> {
  const list = [...new Set([inputs ?? []].flat())];
  if (list.length === 0) {
    throw new InputError("A decay is needed, such as power:offset=300,exponent=2.");
  }
  const resolved: ResolvedDecay[] = [];
  for (const input of list) {
    const reading = {
      costUnit,
      readTable: readDecayTable,
      onWarning: (text: string) => tally.warn(text),
    };
    const decay = typeof input === "string" ? await parseDecay(input, reading) : input;
    // Refuses bad parameters now, and not after a long build.
    decayFunction(decay)(0);
    const position = resolved.length + 1;
    const label = labelOf(input, position);
    resolved.push({
      decay,
      // A function may read variables that change between calls, so its operator is never reused.
      key: typeof decay === "function" ? Symbol() : JSON.stringify(decay),
      label: resolved.some((other) => other.label === label) ? `${label}_${position}` : label,
      formula: describeDecay(decay, { costUnit }),
    });
  }
  return resolved;
}
