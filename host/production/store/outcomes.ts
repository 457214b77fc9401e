import type { Counts } from "./records.js";

export const OUTCOMES = ["pass", "fail", "undecided", "no-result"] as const;

export const noCounts = (): Counts => ({ pass: 0, fail: 0, undecided: 0, "no-result": 0 });
