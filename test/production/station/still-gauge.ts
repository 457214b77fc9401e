// A snap gauge on a part that stands still: two opposed probes that answer when they are asked.
import { ringStation } from "./instruments.js";

/** `rig.line` is the instrument's next answer, and `rig.measure` runs a cycle on a part of this diameter. */
export async function stillStation({
  check,
  features = {},
  probe,
  source = { absolute: true },
  plan,
  flags,
  ...settings
} = {}) {
  const gauge = { line: () => "0.00;0.00" };
  const feature = (channel) => ({
    type: "circle",
    source: { probe: "head", channel, radius: 10, ...source },
    ...features,
  });
  const rig = await ringStation({
    probe: { pattern: "{1};{2}", unit: "um", request: "?", ...probe },
    onConnection: (socket) => socket.on("data", () => gauge.line() !== undefined && socket.write(`${gauge.line()}\n`)),
    settings: { name: "Lathe", still: { seconds: 0, readings: 1 }, ...settings },
    plan: {
      features: { a: feature(1), b: feature(2) },
      checks: [{ name: "Diameter", formula: "20 + a + b", limits: "20 ±0.01", ...check }],
      ...plan,
    },
    flags,
  });
  return Object.assign(rig, {
    answer: (line) => void (gauge.line = typeof line === "function" ? line : () => line),
    measure(diameterMm, more = "") {
      const halfUm = (diameterMm - 20) * 500;
      if (diameterMm !== undefined) rig.answer(`${(halfUm + 3).toFixed(2)};${(halfUm - 3).toFixed(2)}${more}`);
      return rig.running.post("start", {});
    },
  });
}
