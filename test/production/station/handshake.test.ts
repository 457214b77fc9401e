import { describe, expect, test } from "vitest";
import { scratchFolder } from "../store/fixtures.js";
import { connectPlc, exportedRows, ovalLines, ringPlan, station, until } from "./harness.js";
import { every, ringStation } from "./instruments.js";
import { LATCHED, MASTER, PART_PRESENT, REQUEST, RESET_LATCH, STANDING, START } from "./plc.js";
import { moreBits, plcCycle, plcDrain, readBlock, writeSerial } from "./plc.js";

const [GOOD, BAD] = [ovalLines(0.002), ovalLines(0.007)];
const idle = (plc) => until(async () => (await plc.bits()) !== "busy");

describe("a start", () => {
  test("by the manual's steps is answered with its number, its serial number and scaled values", async () => {
    const { plc, send, running, measure } = await ringStation();
    expect([await plcCycle(plc, 7, "A-1", () => send(GOOD)), await plcCycle(plc, 8, "A-2", () => send(BAD))]).toEqual([
      { verdict: "pass", request: 7, serial: "A-1", values: [400] },
      { verdict: "fail", request: 8, serial: "A-2", values: [1400] },
    ]);
    expect((await plc.readInputRegisters(8, 1)).data).toEqual([8]);
    const { id } = await measure(GOOD, { serial: "A-3", request: 9 });
    expect(await running.get(`parts/${id}`)).toMatchObject({ serial: "A-3", request: 9, verdict: "pass" });
  });

  test("that is refused reads no other part's pass, and its serial number lands on no part", async () => {
    const { plc, send, running } = await ringStation();
    const other = running.post("start", { serial: "other" });
    await until(async () => (await plc.bits()) === "busy");
    await writeSerial(plc, "mine");
    await plc.writeRegister(REQUEST, 5);
    await expect(plc.pulse()).rejects.toMatchObject({ modbusCode: 6 });
    send(GOOD);
    expect((await other).verdict).toBe("pass");
    await plc.writeCoil(START, true);
    expect([await plc.bits(), await moreBits(plc)]).toEqual(["ready,no result", "refused"]);
    expect(await readBlock(plc, STANDING)).toEqual({ verdict: "no-result", request: 5, serial: "mine", values: [] });

    await plc.pulse();
    send(GOOD);
    await idle(plc);
    expect(await readBlock(plc, STANDING)).toEqual({ verdict: "pass", request: 0, serial: "", values: [400] });
  });

  test.each([0, 12])("that is held across a restart measures its part once (request %i)", async (request) => {
    const rig = await ringStation();
    const hold = async () => (await rig.plc.writeRegister(REQUEST, request), rig.plc.writeCoil(START, true));
    await hold();
    rig.send(GOOD);
    await idle(rig.plc);
    for (let restarts = 0; restarts < 2; restarts++) {
      await rig.running.kill();
      await rig.launch();
      await hold();
      expect([await rig.plc.bits(), (await readBlock(rig.plc, STANDING)).request]).toEqual([
        "ready,no result",
        request,
      ]);
    }
    expect((await plcCycle(rig.plc, 13, "next", () => rig.send(BAD))).verdict).toBe("fail");
    expect(exportedRows(rig.paths[1]).map(({ verdict }) => verdict)).toEqual(["pass", "fail"]);
  });

  test("whose part was cut short by a restart still gets its cycle", async () => {
    const rig = await ringStation();
    await rig.plc.writeCoil(START, true);
    await rig.running.kill();
    await rig.launch();
    await rig.plc.writeCoil(START, true);
    rig.send(GOOD);
    await idle(rig.plc);
    expect([await rig.plc.bits(), exportedRows(rig.paths[1]).length]).toEqual(["ready,pass", 1]);
  });
});

test("with no pause between parts the latch hands over every verdict once, and says when it overran", async () => {
  const probes = { head: { stdin: true, format: "pattern", pattern: "{serial};{angle};{1}", timeout: 600 } };
  const running = await station(...ringPlan(scratchFolder(), { probe: "head" }, { probes }), "--modbus", "127.0.0.1:0");
  const plc = await connectPlc(running);
  const serials = (count) => Array.from({ length: count }, (_, at) => at + 1);
  const feed = (count) =>
    running.child.stdin.write(
      serials(count)
        .map((serial) => ovalLines(serial % 3 ? 0.002 : 0.007, { prefix: `${serial};` }))
        .join(""),
    );
  feed(14);
  expect(await plcDrain(plc, 14)).toMatchObject(
    serials(14).map((serial) => ({
      serial: `${serial}`,
      sequence: serial,
      verdict: serial % 3 ? "pass" : "fail",
      overrun: false,
    })),
  );
  expect(await readBlock(plc, LATCHED)).toMatchObject({ verdict: undefined, waiting: 0 });

  feed(101);
  await until(() => running.lines.length === 115);
  expect(await readBlock(plc, LATCHED)).toMatchObject({ serial: "1", sequence: 15, waiting: 100, overrun: true });
  expect(await running.post("latch", { acknowledge: 99 })).toMatchObject({ sequence: 15, waiting: 100 });
  expect(await running.post("latch", { acknowledge: 15 })).toMatchObject({
    sequence: 16,
    waiting: 99,
    part: { serial: "2" },
  });
  await plc.writeCoil(RESET_LATCH, true);
  expect(await running.get("latch")).toEqual({ waiting: 0, overrun: false });
});

test("ready falls for a silent probe only if the plan says that it streams", async () => {
  const [quiet, streaming] = [await ringStation(), await ringStation({ probe: { streams: true, timeout: 1 } })];
  const stop = every(50, () => streaming.send("0;0.001\n"));
  await until(async () => (await streaming.plc.bits()) === "ready");
  stop();
  await until(async () => (await streaming.plc.bits()) === "");
  expect([await moreBits(streaming.plc), (await streaming.status()).obstacle.reason]).toEqual([
    "probe fault",
    "Probe head sends nothing.",
  ]);
  expect(await quiet.plc.bits()).toBe("ready");
});

test("the PLC sees a mastering fall due, asks for it, and is told when the gauge was empty", async () => {
  const rig = await ringStation({
    source: { master: { values: [0], hours: 0.2 } },
    settings: { partPresent: { from: "plc" } },
  });
  const { plc, send } = rig;
  let readingMm = 0.3;
  const stop = every(20, () => send(`0;${readingMm.toFixed(7)}\n`));
  const master = async () => {
    await plc.writeCoil(MASTER, false);
    await plc.writeCoil(MASTER, true);
    await idle(plc);
    return [await moreBits(plc), (await rig.status()).mastering.refusal?.reason];
  };
  expect([await plc.bits(), await moreBits(plc)]).toEqual(["", "due,due soon"]);
  expect(await master()).toEqual(["due,due soon,not mastered", "The part-present signal is off."]);
  await plc.writeCoil(PART_PRESENT, true);
  expect(await master()).toEqual(["due soon", undefined]);
  expect([await plc.bits(), (await plc.readInputRegisters(9, 1)).data]).toEqual(["ready", [12]]);

  readingMm = -1.2;
  await until(async () => JSON.stringify(await rig.status()).includes("-1.2"));
  expect(await master()).toEqual([
    "due soon,not mastered",
    expect.stringMatching(/head channel 1 would move by 1.500 mm/),
  ]);
  stop();
  const shifted = GOOD.replace(/;(.*)/g, (_, mm) => `;${(0.3 + Number(mm)).toFixed(7)}`);
  const { id, verdict } = await rig.measure(shifted);
  expect([verdict, (await rig.running.get(`parts/${id}/traces`)).ring.radius[0]]).toEqual([
    "pass",
    expect.closeTo(20.002, 6),
  ]);
});
