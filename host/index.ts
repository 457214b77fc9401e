// The library. docs/library.md describes it.
export { connect } from "./gauge/connect.js";
export { readProbeFile } from "./input/probe-file.js";
export type { ProbeFile, ReadOptions } from "./input/types.js";
export { formatSpecification } from "./language/format.js";
export { parseSpecification } from "./language/parse.js";
export { type ErrorCode, GaugeError } from "./model/errors.js";
export type * from "./model/gauge.js";
export type * from "./model/plan.js";
export type * from "./model/probe-data.js";
export type * from "./model/results.js";
export type * from "./model/specification.js";
export { loadPlan } from "./plan/load.js";
export { drawEvaluation } from "./drawing/plot.js";
export { drawFrame } from "./drawing/frame.js";
export { drawReport } from "./drawing/report.js";
