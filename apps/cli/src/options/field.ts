// The options that say which field to compute, shared by `access` and `scenario`.
import type { Column, FieldOptions, Measure } from "@hierx/model";
import { type Command, Option } from "commander";
import { UsageError } from "../terminal/failure.js";
import { type ActivityFlags, activityFile, plainFile } from "./activity.js";
import { collect, positiveNumber, wholeNumber } from "./parsers.js";

const MEASURES: Measure[] = [
  "gravity",
  "2sfca",
  "3sfca",
  "bfca",
  "availability",
  "singly",
  "doubly",
  "nearest",
];

export const DECAY_HELP = `
Decays, of a cost c in the network's units (5min or 1h where costs are seconds):
  power:offset=300,exponent=2   (c + offset)^-exponent
  exponential:scale=600         exp(-c / scale); or halfLife=
  gaussian:sigma=600            exp(-c^2 / (2 sigma^2))
  step:cutoff=15min             1 up to and at the cutoff, then 0
  linear:cutoff=900             from 1 down to 0 at the cutoff
  logistic:midpoint=900,scale=120
  table:file=weights.csv        columns cost and weight`;

export interface FieldFlags extends ActivityFlags {
  decay?: string[];
  selfInteraction: boolean;
  check?: number;
  measure?: Measure;
  supply?: string[];
  supplyFile?: string;
  demand?: string;
  demandFile?: string;
  demandExponent?: number;
  rescale?: boolean;
  tolerance?: number;
  maxIterations?: number;
  population?: string;
  origins?: string;
  originsId?: string;
}

export function addFieldOptions(command: Command): Command {
  return command
    .optionsGroup("Field:")
    .option("--decay <spec>", "how weight falls with cost; see below", collect)
    .option("--no-self-interaction", "leave out each node's own activity")
    .option(
      "--check <n>",
      "origins at which the error is measured; default hundreds, 0 for none",
      wholeNumber(0),
    )
    .option("--origins <file>", "report at these points or areas instead of at every node")
    .option("--origins-id <column>", "the column that names them")
    .option(
      "--population <column>",
      "weights for area means, gainers and losers; adds the Gini index",
    )
    .optionsGroup("Measures:")
    .addOption(new Option("--measure <name>", "default gravity").choices(MEASURES))
    .option("--supply <name...>", "the same as --column: jobs, beds, school places")
    .option("--supply-file <file>", "take the supply from here and not from --activity")
    .option("--demand <name>", "the people who compete for the supply")
    .option("--demand-file <file>", "take the demand from here and not from --activity")
    .option("--demand-exponent <a>", "for availability; default 1", positiveNumber)
    .option("--rescale", "for doubly: scale the supply to the total of demand")
    .option("--tolerance <fraction>", "for doubly; default 1e-4", positiveNumber)
    .option("--max-iterations <n>", "for doubly; default 1000", wholeNumber(1));
}

function columnFrom(name: string, file: string | undefined, flags: FieldFlags): Column {
  return file === undefined ? name : { name, activity: plainFile(file, flags) };
}

/** The columns of `--column` and `--supply`. With none, the library counts places or lists columns. */
export function supplyColumns(flags: FieldFlags): Column[] {
  const names = new Set([...(flags.column ?? []), ...(flags.supply ?? [])]);
  if (names.size === 0 && flags.supplyFile !== undefined) {
    return [{ activity: plainFile(flags.supplyFile, flags) }];
  }
  return [...names].map((name) => columnFrom(name, flags.supplyFile, flags));
}

export function fieldOptions(flags: FieldFlags): FieldOptions {
  const { measure, demand, population, selfInteraction, check, origins } = flags;
  const { demandExponent, rescale, tolerance, maxIterations } = flags;
  if (!flags.decay && measure !== "nearest") {
    throw new UsageError(
      "Say how weight falls with cost, as in --decay power:offset=300,exponent=2.",
    );
  }
  if (origins === undefined && flags.originsId !== undefined) {
    throw new UsageError("--origins-id names a column of the file in --origins; give that too.");
  }
  if (demand === undefined && flags.demandFile !== undefined) {
    throw new UsageError("--demand-file needs the name of its column in --demand.");
  }
  return {
    measure,
    population,
    selfInteraction,
    check,
    demandExponent,
    rescale,
    tolerance,
    maxIterations,
    activity: activityFile(flags),
    demand: demand === undefined ? undefined : columnFrom(demand, flags.demandFile, flags),
    origins:
      origins === undefined ? undefined : { ...plainFile(origins, flags), id: flags.originsId },
  };
}
