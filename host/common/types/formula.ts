export type Reducer = "min" | "max" | "mean" | "range";

/** A formula over probes, as a tree. A minus sign is 0 − x, and abs(x) is the greater of x and −x. */
export type Formula =
  | { kind: "number"; value: number }
  | { kind: "readings"; feature: string }
  | { kind: "operation"; operator: "+" | "-" | "*" | "/"; operands: [Formula, Formula] }
  /** Among its operands, at each instant. */
  | { kind: "choice"; pick: "min" | "max"; operands: Formula[] }
  /** Over the turn. */
  | { kind: "reduction"; reducer: Reducer; operands: [Formula] }
  | { kind: "root"; operands: [Formula] };
