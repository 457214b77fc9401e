import { expect, it } from "vitest";
import { useGauge } from "../../support/parts.js";

const bench = useGauge();

it.each(["x", "y"])("a section given as %s,z has a straightness, and no flatness", async (along) => {
  const section = { [along]: [0, 10, 20, 30, 40], z: [0, 0, 0.004, 0, 0] };
  expect((await bench.gauge.evaluate("straightness | 0.01", section)).value).toBeCloseTo(0.004, 6);
  await expect(bench.gauge.evaluate("flatness | 0.01", section)).rejects.toThrow(/one plane by definition/);
});
