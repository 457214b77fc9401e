import mqtt from "mqtt";
import { describe, expect, onTestFinished, test } from "vitest";
import {
  FIRST_STATE,
  afterAcknowledgement,
  afterPart,
  afterToolChange,
} from "../../../host/production/station/offsets/rule.js";
import { until } from "./harness.js";
import { MOSQUITTO, plant } from "./plant.js";
import { stillStation } from "./still-gauge.js";

const [ANSWERS, OFFSETS] = [1200, 4000];
const TOOL = { tool: "T1", check: "Diameter", per: "diameter", positive: "larger", skip: 2, maxTotal: 0.2 };

describe("the rule", () => {
  const RULE = {
    ...TOOL,
    target: 20,
    window: 3,
    deadBand: 0.004,
    gain: 1,
    maxStep: 0.005,
    wild: 0.02,
    resolution: 1e-4,
  };
  const partOff = (um, more = {}, verdict = "pass") => ({
    verdict,
    results: [{ name: "Diameter", value: 20 + um / 1000, ...more }],
  });
  /** Each part's step in micrometres, from a machine that acknowledges at once. */
  function stepsFor(parts, settings = {}) {
    const rule = { ...RULE, ...settings };
    let state = FIRST_STATE;
    return parts.map((part) => {
      const next = afterPart(rule, state, typeof part === "number" ? partOff(part) : part);
      state = afterAcknowledgement(rule, next, next.sequence);
      return next.changeDue ? "due" : next.pending ? Math.round(1e4 * next.stepMm) / 10 : 0;
    });
  }

  test("steps back by the mean, skips the parts that are cut, and starts afresh", () => {
    expect(stepsFor([3, 4, 8, 9, 9, 9, 9, 9])).toEqual([0, 0, -5, 0, 0, 0, 0, -5]);
    expect(stepsFor([4, 4, 4, 4, 4.3])).toEqual([0, 0, 0, 0, -4.1]);
  });

  test("follows the gain, the sign, the radius and the machine's resolution", () => {
    const lastStep = (settings) => stepsFor([-9, -9, -9], { maxStep: 0.1, ...settings }).at(-1);
    const settings = [{}, { gain: 0.5 }, { positive: "smaller" }, { per: "radius" }, { gain: 0.7, resolution: 0.001 }];
    expect(settings.map(lastStep)).toEqual([9, 4.5, -9, 4.5, 6]);
  });

  test("takes nothing from a doubtful, wild, unfinished or repeated part", () => {
    const again = { ...partOff(9), serial: "A" };
    const useless = [
      partOff(9, { doubts: [{}] }),
      partOff(21),
      partOff(9, { greatest: 20.03 }),
      partOff(9, {}, "no-result"),
      again,
    ];
    expect(stepsFor([again, 9, ...useless, partOff(15, {}, "fail")])).toEqual([0, 0, 0, 0, 0, 0, 0, -5]);
  });

  test("calls for a tool change in place of a total beyond the limit, and a new tool starts from 0, once", () => {
    expect(stepsFor([9, 9, 9, 9], { window: 1, skip: 0, maxTotal: 0.012 })).toEqual([-5, -5, "due", "due"]);
    const fresh = afterToolChange({ ...FIRST_STATE, sequence: 65_535, totalMm: -0.01, changeDue: true }, 2);
    expect(fresh).toMatchObject({ sequence: 1, pending: true, totalMm: 0, stepMm: 0, changeDue: false, toolCount: 2 });
    for (const count of [0, 1, 2]) expect(afterToolChange(fresh, count)).toBe(fresh);
  });

  test("waits for its own number, however many parts come", () => {
    let state = FIRST_STATE;
    for (let i = 0; i < 20; i++) state = afterAcknowledgement(RULE, afterPart(RULE, state, partOff(9)), 1);
    expect(state).toMatchObject({ sequence: 2, pending: true, totalMm: -0.005 });
  });
});

test("Modbus and HTTP show one offset, take each answer once, and the trend marks it", async () => {
  const rig = await stillStation({ offsets: [{ ...TOOL, window: 1, skip: 0, maxTotal: 0.007 }] });
  const offset = async () => (await rig.running.get("offsets")).offsets[0];
  const bits = async () => (await rig.plc.readDiscreteInputs(25, 2)).data.slice(0, 2);
  expect((await rig.measure(20.004)).offsets).toMatchObject([{ tool: "T1", sequence: 2, step: -0.004 }]);
  const { data, buffer } = await rig.plc.readHoldingRegisters(OFFSETS, 14);
  expect([...data.slice(0, 3), buffer.readInt32BE(8), buffer.readFloatBE(16), buffer.readInt16BE(24)]).toEqual([
    2,
    1,
    1,
    -400,
    expect.closeTo(-0.004, 8),
    -40,
  ]);
  await rig.plc.writeRegisters(ANSWERS, [0, 0]);
  expect([
    await bits(),
    (await rig.running.post("offsets", { tool: "T1", acknowledge: 1 })).offsets[0].pending,
  ]).toEqual([[true, false], true]);
  await rig.running.post("offsets", { tool: "T1", acknowledge: 2 });
  expect((await rig.running.post("offsets", { tool: "T9", acknowledge: 2 })).error.reason).toMatch(
    /no offset for this tool/,
  );

  await rig.measure(20.005);
  expect([await bits(), (await rig.status()).notices]).toEqual([
    [false, true],
    [expect.stringMatching(/^Change tool T1/)],
  ]);
  for (let retry = 0; retry < 3; retry++) await rig.plc.writeRegisters(ANSWERS, [2, 2]);
  expect(await offset()).toMatchObject({ sequence: 3, pending: true, total: 0, toolCount: 2, changeDue: false });
  await rig.measure(20);
  expect((await rig.running.get("trends?series=1")).checks[0].offsets).toEqual([
    { index: 0, step: -0.004, total: -0.004, newTool: false },
    { index: 2, step: 0, total: 0, newTool: true },
  ]);
});

test.skipIf(!MOSQUITTO)(
  "with mosquitto, an offset is retained until it is acknowledged, and a monitor charts it",
  async () => {
    const site = await plant();
    await site.broker();
    const [rig, monitor] = await Promise.all([
      stillStation({ offsets: [{ ...TOOL, window: 1 }], flags: ["--mqtt", site.url] }),
      site.monitor(),
    ]);
    await rig.measure(19.996);
    const machine = await mqtt.connectAsync(site.url);
    onTestFinished(() => void machine.end(true));
    let heard;
    machine.on("message", (_, payload) => (heard = JSON.parse(payload).offsets[0]));
    await machine.subscribeAsync("formgauge/v1/Lathe/offsets", { qos: 1 });
    await until(() => heard?.pending);
    expect(heard).toMatchObject({ tool: "T1", sequence: 2, step: 0.004, total: 0.004 });
    for (const order of ["{", '{"tool":"T9","acknowledge":2}', '{"tool":"T1","acknowledge":2}'])
      await machine.publishAsync("formgauge/v1/Lathe/machine", order, { qos: 1 });
    await until(() => !heard.pending);
    const marks = await until(async () => (await monitor.get("trends?series=1")).checks?.[0]?.offsets);
    expect(marks).toMatchObject([{ index: 0, step: 0.004 }]);
  },
);
