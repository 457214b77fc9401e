import type { ControllerJob } from "../../device/controller/job.js";

/** A controller's job, and what a result must say about how it came about. */
export class Logbook {
  readonly conventions = new Set<string>();
  readonly warnings = new Set<string>();

  constructor(readonly job: ControllerJob) {}

  /** Takes over what another logbook has noted. */
  adopt(other: Logbook): void {
    for (const text of other.conventions) this.conventions.add(text);
    for (const text of other.warnings) this.warnings.add(text);
  }
}
