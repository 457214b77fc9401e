/** What refused. Programs tell errors apart by this, never by their text. */
export type ErrorCode =
  | "usage" // a flag or an option
  | "indicator" // the text of a tolerance indicator
  | "input" // a data file or its columns
  | "plan"
  | "unsupported" // valid ISO 1101, but not for this feature or not in this product
  | "degenerate" // the points do not determine the feature
  | "not-converged"
  | "capacity" // the controller lacks the memory or the operation
  | "link"
  | "probe"
  | "storage";

/** "No result", with the cause and what to do about it. */
export class GaugeError extends Error {
  override readonly name = "GaugeError";

  constructor(
    readonly code: ErrorCode,
    readonly reason: string,
    readonly remedy: string,
  ) {
    super(`${reason} ${remedy}`);
  }
}
