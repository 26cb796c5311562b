export type { FieldError, SampledError } from "@hierx/eval";
export { InputError, type Progress, type RunOptions } from "@hierx/graph";
export type { Change, Network, Scenario } from "@hierx/io";
export type { AccessOptions, AccessResult, Field } from "./access/access.js";
export type { DecayInput } from "./access/decays.js";
export type { FieldOptions, Measure } from "./access/recipe.js";
export type { Column, NodeColumn } from "./columns/column.js";
export type { PlacedActivity, PlaceOptions } from "./columns/place.js";
export type { PlacedColumn } from "./columns/placer.js";
export type {
  ActivityFile,
  ActivitySource,
  OriginsFile,
  OriginsSource,
} from "./columns/sources.js";
export { exampleTown } from "./example.js";
export type { ModelInfo } from "./info.js";
export type { Model, ScenarioResult } from "./model.js";
export { buildModel, openModel } from "./open.js";
export type { ModelOptions } from "./options/model-options.js";
export type { MapData, ResultTable, WriteOptions } from "./results/rows.js";
export type { Summary } from "./results/summary.js";
export type { ScenarioOptions } from "./scenario/baseline.js";
export type { ScenarioSummary } from "./scenario/compare.js";
export type { Impact } from "./scenario/impact.js";
export type { Accuracy, Direction, Evaluation, Method } from "./settings.js";
