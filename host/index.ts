// The library. docs/library.md describes it.
export { connect } from "./gauge/connect.js";
export { readProbeFile } from "./reading/input/probe-file.js";
export type { ProbeFile, ReadOptions } from "./reading/input/types.js";
export { formatSpecification } from "./reading/language/format.js";
export { parseSpecification } from "./reading/language/parse.js";
export { type ErrorCode, GaugeError } from "./common/errors.js";
export { IncompleteInspection } from "./common/incomplete-inspection.js";
export * from "./common/types/doubts.js";
export type * from "./common/types/gauge.js";
export type * from "./common/types/plan.js";
export type * from "./common/types/probe-data.js";
export type * from "./common/types/results.js";
export type * from "./common/types/specification.js";
export { loadPlan } from "./reading/plan/load.js";
export { drawEvaluation } from "./pictures/plot.js";
export { drawIndicator as drawFrame } from "./pictures/indicator.js";
export { drawReport } from "./pictures/report.js";
