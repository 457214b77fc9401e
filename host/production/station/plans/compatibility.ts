// What plans must agree on, and differ in, to share a station. Nothing may be open to two readings.
import { dirname, resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { GaugeError } from "../../../common/errors.js";
import type { TraceFields } from "../../store/records.js";
import { featuresWithSources, readsStandardInput, type StationSetup } from "../setup.js";

/** As many as the Modbus map has room for. */
export const MAX_TOOLS = 32;

const prefixesOf = ({ document }: StationSetup): string[] => document.station?.prefixes ?? [];
const labelsIn = ({ document }: StationSetup): [field: string, prefix: string][] =>
  Object.entries(document.station?.labels ?? {});

/** A label that one plan names holds for the whole station. */
export const labelsOf = (setups: StationSetup[]): TraceFields => Object.fromEntries(setups.flatMap(labelsIn));

function watchedFiles(setup: StationSetup): { folder: string; files?: string }[] {
  return featuresWithSources(setup).flatMap(({ source: { folder, files } }) =>
    folder === undefined || setup.source.simulated
      ? []
      : { folder: resolve(dirname(setup.options.planPath), folder), files },
  );
}

export const watchSameFiles = (one: StationSetup, other: StationSetup): boolean =>
  watchedFiles(one).length > 0 && isDeepStrictEqual(watchedFiles(one), watchedFiles(other));

function refuse(setups: StationSetup[], problem: string, remedy: string): never {
  const paths = new Set(setups.map(({ options }) => options.planPath));
  throw new GaugeError("plan", `${[...paths].join(" and ")}: ${problem}.`, remedy);
}

function requireDistinct(one: StationSetup, other: StationSetup): void {
  const clash = (problem: string, remedy: string): never => refuse([one, other], problem, remedy);
  const { number } = one.document.station ?? {};
  const prefix = prefixesOf(one).find((own) => prefixesOf(other).includes(own));
  const shared = watchedFiles(one).find(({ folder }) => watchedFiles(other).some((own) => own.folder === folder));
  if (one.plan.part === other.plan.part) clash(`both are for ${one.plan.part}`, "Give each plan its own `part`.");
  if (one.name !== other.name) clash("they name different stations", "Give them one name, or give --name.");
  if (one.source.simulated !== other.source.simulated) clash("only one is simulated", "Add --simulate.");
  if (one.start !== other.start) clash("only one waits for a start signal", "Run them as two stations.");
  if (number !== undefined && number === other.document.station?.number)
    clash(`both have the number ${number}`, "Give each its own.");
  if (prefix !== undefined) clash(`both have the prefix "${prefix}"`, "Give each its own.");
  if (shared && [one, other].some((setup) => prefixesOf(setup).length === 0))
    clash(`both watch ${shared.folder}`, "Give each its own folder, or `prefixes` that tell its files apart.");
}

function requireClearLabels(one: StationSetup, other: StationSetup): void {
  for (const [field, label] of labelsIn(one)) {
    const prefix = prefixesOf(other).find((own) => own.startsWith(label) || label.startsWith(own));
    if (prefix !== undefined)
      refuse([one, other], `a barcode could have both the label "${label}" and the prefix "${prefix}"`, "Change one.");
    if (labelsIn(other).some(([otherField, own]) => (otherField === field) !== (own === label)))
      refuse([one, other], `the label "${label}" and the field ${field} do not pair off`, "Give each field one label.");
  }
}

export function requireCompatible(setups: StationSetup[]): void {
  setups.forEach((one, at) => {
    for (const other of setups.slice(at + 1)) requireDistinct(one, other);
    for (const other of setups) requireClearLabels(one, other);
    const isStream = !one.source.canWait && (one.start === "auto" || readsStandardInput(one));
    if (isStream && setups.length > 1)
      refuse([one], "a stream has no pause in which to change plans", "Use start: request, on a port or a socket.");
  });
  if (setups.flatMap(({ offsets }) => offsets.rules).length > MAX_TOOLS)
    refuse(setups, `they steer more than ${MAX_TOOLS} tools together`, "Run them as two stations.");
}
