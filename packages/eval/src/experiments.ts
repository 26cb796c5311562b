export { type Anatomy, type AnatomyOptions, errorAnatomy } from "./experiments/anatomy/anatomy.js";
export { type CompareOptions, type Comparison, compareMethods } from "./experiments/compare.js";
export {
  type Contender,
  type ContenderSettings,
  standardContenders,
} from "./experiments/contenders.js";
export {
  type ExperimentResult,
  type PaperOptions,
  reproducePaper,
} from "./experiments/paper/reproduce.js";
export { type ReportFile, renderReport, resultFile } from "./report/report.js";
