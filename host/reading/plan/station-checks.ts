// Holds the station's keys against the features and checks that they serve.
import { quote } from "../input/refusal.js";
import { suggestion } from "../language/suggest.js";
import type { Plan } from "../../common/types/plan.js";
import { limitsOf } from "./grading.js";
import type { PlanText } from "./plan-text.js";
import type { PlanDocument } from "./schema.js";

/** Returns the probes that give temperatures and nothing else. */
function checkThermometers(text: PlanText, { features, station }: PlanDocument): string[] {
  const probes = station?.probes ?? {};
  const gauging = Object.values(features).flatMap(({ source, probes: three }) =>
    (three ?? source?.sections ?? (source ? [{}] : [])).map((own) => ({ channel: 1, ...source, ...own })),
  );
  return Object.entries(features).flatMap(([name, entry]) =>
    (["temperature", "masterTemperature"] as const).flatMap((key) => {
      const given = entry[key];
      if (typeof given !== "object") return [];
      const path = text.values.place(["features", name, key]) ? ["features", name, key] : ["defaults", key];
      const { probe, channel = 1 } = given;
      if (!Object.hasOwn(probes, probe)) {
        const remedy = suggestion(probe, Object.keys(probes), "Add it there.");
        text.fail(path, `the probe ${quote(probe)} is not among station.probes.`, remedy);
      }
      if (!["pattern", "keyence", "mux10"].includes(probes[probe].format) || probes[probe].pattern?.includes("{unit}"))
        text.fail(path, `the probe ${quote(probe)} sends only lengths.`, "Use a pattern without {unit}.");
      if (gauging.some((used) => used.probe === probe && used.channel === channel))
        text.fail(path, `channel ${channel} of ${quote(probe)} reads a length.`, "Name the thermometer's channel.");
      return gauging.some((used) => used.probe === probe) ? [] : [probe];
    }),
  );
}

function checkAngles(text: PlanText, { station = {} }: PlanDocument, thermometers: string[]): void {
  const { probes = {}, index, encoder, still, start } = station;
  if (still && (index || encoder || start === "auto"))
    text.fail(["station", "still"], "a still part has no index or encoder, and needs a start.", "Remove one of them.");
  for (const [name, probe] of Object.entries(probes)) {
    const isTimed = probe.index !== undefined || probe.rpm !== undefined;
    if (still || thermometers.includes(name)) continue;
    if (probe.pattern?.includes("{angle}") ? !isTimed : isTimed || index || encoder) continue;
    text.fail(
      ["station", "probes", name],
      `station.probes.${quote(name).slice(1, -1)} is not valid: angles come either from {angle} in the pattern, or from index, rpm or both, or from the station's index or encoder.`,
      "Correct it. For a part that does not turn, give the station still: true.",
    );
  }
}

function checkOffsets(text: PlanText, plan: Plan, { station: { offsets = [] } = {} }: PlanDocument): void {
  offsets.forEach((offset, index) => {
    const fail = (key: string, reason: string, remedy: string): never =>
      text.fail(["station", "offsets", index, key], reason, remedy);
    for (const key of ["tool", "check"] as const)
      if (offsets.findIndex((other) => other[key] === offset[key]) < index)
        fail(key, `two offsets have the ${key} ${quote(offset[key])}.`, "Let one check steer one tool.");
    const names = plan.checks.map(({ name }) => name);
    const check =
      plan.checks[names.indexOf(offset.check)] ??
      fail("check", `no check is named ${quote(offset.check)}.`, suggestion(offset.check, names, "Name one."));
    const [[lowerMm, upperMm], second] = limitsOf(plan, check);
    if (lowerMm === undefined || second)
      return fail("check", `${quote(check.name)} cannot steer a tool.`, "Name one size, or a formula with two limits.");
    const { target = (lowerMm + upperMm) / 2, deadBand = (upperMm - lowerMm) / 8, wild = Infinity } = offset;
    if (!(target - deadBand > lowerMm && target + deadBand < upperMm)) {
      const reason = `the dead band about the target does not lie inside the limits, ${lowerMm} to ${upperMm}.`;
      fail(target > lowerMm && target < upperMm ? "deadBand" : "target", reason, "Give both in millimetres.");
    }
    if (wild <= deadBand) fail("wild", "every part beyond the dead band would be wild.", "Make wild larger.");
    const { resolution = 1e-4, maxStep = (upperMm - lowerMm) / (offset.per === "radius" ? 8 : 4) } = offset;
    if (Math.abs(resolution * 1e4 - Math.round(resolution * 1e4)) > 1e-6 || resolution > maxStep)
      fail("resolution", "the resolution is no multiple of 0.0001, or above the largest step.", "Correct it.");
  });
}

export function checkStation(text: PlanText, plan: Plan, document: PlanDocument): void {
  checkAngles(text, document, checkThermometers(text, document));
  checkOffsets(text, plan, document);
}
