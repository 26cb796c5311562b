export { type ReportFile, renderReport, resultFile } from "../report/report.js";
export { type Anatomy, type AnatomyOptions, errorAnatomy } from "./anatomy/anatomy.js";
export { type CompareOptions, type Comparison, compareMethods } from "./compare.js";
export { type Contender, type ContenderSettings, standardContenders } from "./contenders.js";
export { type ExperimentResult, type PaperOptions, reproducePaper } from "./paper/reproduce.js";
