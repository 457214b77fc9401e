// Each status of the controller, as a cause and a remedy.
import { Status } from "../../../protocol/wire.js";
import { LinkFault, type Refusal } from "../link/faults.js";
import { GaugeError, type ErrorCode } from "../../common/errors.js";
import type { ControllerInfo } from "../../common/types/gauge.js";

const FALLBACK = "or pass --fallback host to run such jobs in this process";

const MEANINGS: Partial<Record<Status, [ErrorCode, string, string]>> = {
  [Status.TooFewPoints]: ["degenerate", "There are too few points to determine the feature.", "Probe more points."],
  [Status.Coincident]: ["degenerate", "All points are in the same place.", "Check that the probe or the part moved."],
  [Status.Collinear]: [
    "degenerate",
    "The points lie on one line, so they determine no plane or circle.",
    "Spread the points over the whole feature.",
  ],
  [Status.Coplanar]: [
    "degenerate",
    "The points lie in one plane, so they do not determine the feature's axis or centre.",
    "Probe at least two sections, well apart.",
  ],
  [Status.Undetermined]: [
    "degenerate",
    "The points do not determine the feature: very different ones fit them equally well.",
    "Spread the points over more of the feature.",
  ],
  [Status.Ambiguous]: [
    "degenerate",
    "The points fit features about quite different axes.",
    "Give or check the axis's rough direction with --axis X,Y,Z, or as nominal direction in a plan; or probe more points.",
  ],
  [Status.NotEnclosed]: [
    "degenerate",
    "The points do not enclose the feature, so it has no inscribed or circumscribed size.",
    "Probe more than half the way round, or use the C or G association.",
  ],
  [Status.NotConverged]: [
    "not-converged",
    "The solver reached its iteration bound without proving an optimum.",
    "Check that the points belong to one feature of this type, and look for stray points.",
  ],
  [Status.Infeasible]: [
    "degenerate",
    "No position of the feature keeps it on the required side of every point.",
    "Check the feature's size and material side, or use an association without that constraint.",
  ],
  [Status.Overflow]: [
    "degenerate",
    "A result is out of the controller's range.",
    "Check the units, and that the points belong to this feature.",
  ],
};

/** The need is rounded up and the supply down, so that a near miss does not show two equal figures. */
const kibibytes = (bytes: number, round: (tenths: number) => number): string =>
  `${(round(bytes / 102.4) / 10).toFixed(1)} KiB`;

export function lackOfMemory(neededBytes: number, info: ControllerInfo): GaugeError {
  const reason = `The job needs at least ${kibibytes(neededBytes, Math.ceil)} and the controller has ${kibibytes(info.capacityBytes, Math.floor)}.`;
  return new GaugeError("capacity", reason, `Send fewer points, give the controller more memory pages, ${FALLBACK}.`);
}

export function lackOfFeature(what: string, info: ControllerInfo): GaugeError {
  const reason = `${what} needs the full build, and the controller runs the ${info.build} build.`;
  return new GaugeError("capacity", reason, `Flash full.wasm, ${FALLBACK}.`);
}

export function explainRefusal({ status, neededBytes }: Refusal, info: ControllerInfo): GaugeError {
  if (status === Status.OutOfMemory) return lackOfMemory(neededBytes, info);
  if (status === Status.BadChecksum) {
    return new LinkFault("The samples on the controller differ from those sent.", "Check its power supply and cable.");
  }
  if (status === Status.Unsupported) {
    const reason = `The controller's ${info.build} build, module ${info.moduleId}, lacks an operation that the job needs.`;
    return new GaugeError("capacity", reason, `Flash this release's full.wasm, ${FALLBACK}.`);
  }
  const meaning = MEANINGS[status];
  if (meaning) return new GaugeError(...meaning);
  const reason = `The controller refused a request (${Status[status] ?? `status ${status}`}).`;
  return new GaugeError(
    "link",
    reason,
    "Check that its firmware belongs to this release; if so, report this as a bug.",
  );
}
