// Plans as text, with their probe data given beside them.
import { parsePlan } from "../../../host/reading/plan/load.js";
import { DEGREE, turn, useGauge } from "../../support/parts.js";

/** Every feature gets a file that is never read. */
export function planFrom(features, checks, more = {}) {
  const filed = Object.entries(features).map(([name, keys]) => [
    name,
    { type: "circle", ...(!keys.probes && { file: "unread" }), ...keys },
  ]);
  const named = [checks].flat().map((check, i) => ({ name: `check ${i}`, ...check }));
  const document = { part: "part", features: Object.fromEntries(filed), checks: named, ...more };
  return parsePlan(JSON.stringify(document, undefined, 1), ".", { readData: false });
}

export function usePlans() {
  const bench = useGauge();
  return async (features, check, data, more) => {
    const plan = await planFrom(features, check, more);
    const { results } = await bench.gauge.inspect(plan, { data: new Map(Object.entries(data)), strict: true });
    return Array.isArray(check) ? results : results[0];
  };
}

export const wave =
  (upr, amplitudeMm, phaseDeg = 0) =>
  (degrees) =>
    amplitudeMm * Math.cos((upr * degrees + phaseDeg) * DEGREE);
export const readings = (of, angle = turn(720)) => ({ angle, deviation: angle.map(of) });

/** What a probe reads of a section whose radius by its own angle is `radiusAt`, and whose centre is off the spindle. */
export function eccentricTrace(radiusAt, [x, y], angle = turn(720)) {
  const radius = angle.map((degrees) => {
    const [cosine, sine] = [Math.cos(degrees * DEGREE), Math.sin(degrees * DEGREE)];
    let mm = radiusAt(degrees);
    for (let round = 0; round < 12; round++) {
      const [u, v] = [mm * cosine - x, mm * sine - y];
      mm += radiusAt(Math.atan2(v, u) / DEGREE) - Math.hypot(u, v);
    }
    return mm;
  });
  return { angle, radius };
}
