// Angles that come from a second device. The played spindle moves with the readings, so a busy machine cannot bend them.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { SerialPort } from "serialport";
import { expect, onTestFinished, test } from "vitest";
import { DEGREE } from "../../support/parts.js";
import { scratchFolder } from "../store/fixtures.js";
import { findProgram, ringPlan, serve, stationArgs, until } from "./harness.js";
import { SOCAT, cable, every, ringStation, tcpProbe } from "./instruments.js";
import { INDEX } from "./plc.js";

const GCC = findProgram("gcc");
const STEPS = 120;

/** An oval of 6 µm that lies 4 µm off centre, towards 90°. */
const shape = (degrees) => 0.003 * Math.cos(2 * degrees * DEGREE) + 0.004 * Math.sin(degrees * DEGREE);

async function expectOval(running, part) {
  expect(part).toMatchObject({ verdict: "pass", results: [{ value: expect.closeTo(0.006, 2.7) }] });
  const { angle, radius } = (await running.get(`parts/${part.id}/traces`)).ring;
  const towards = (of) => angle.reduce((sum, degrees, at) => sum + (radius[at] - 20) * of(degrees * DEGREE), 0);
  expect(Math.abs(Math.atan2(towards(Math.sin), towards(Math.cos)) / DEGREE - 90)).toBeLessThan(20);
}

test.skipIf(!SOCAT || !GCC).each([
  ["cts", "dsr", 1],
  ["dsr", "cts", 2],
])("a Sylvac on a pty is powered, and takes its index from %s and part-present from %s", async (from, other, bit) => {
  const folder = scratchFolder();
  const [shim, lines] = [join(folder, "lines.so"), join(folder, "lines")];
  execFileSync(GCC, ["-shared", "-fPIC", "-o", shim, fileURLToPath(new URL("modem-lines.c", import.meta.url))]);
  writeFileSync(lines, Buffer.of(0, 3));
  const [serial, far] = await cable(folder, "probe");
  const sylvac = new SerialPort({ path: far, baudRate: 4800 });
  onTestFinished(() => sylvac.close(() => {}));
  let [step, present] = [STEPS - 20, 0];
  const answer = () => {
    const place = ++step % STEPS;
    writeFileSync(lines, Buffer.of((place < 20 ? bit : 0) | present), { flag: "r+" });
    const isPowered = readFileSync(lines)[1] === 1;
    if (isPowered) sylvac.write(`+0${(1 + shape((360 * place) / STEPS)).toFixed(4)}${"<=>"[step % 3]}\r`);
  };
  sylvac.on("data", () => setTimeout(answer, 12));

  const probes = { head: { serial, format: "sylvac", maxGap: 360 } };
  const settings = { probes, index: { from, serial }, partPresent: { from: other, serial } };
  const env = { ...process.env, LD_PRELOAD: shim, MODEM_LINES: lines };
  const running = await serve(stationArgs(...ringPlan(folder, { probe: "head", radius: 19 }, settings)), { env });
  await until(async () => /"Part present","ok":true,"detail":"off"/.test(JSON.stringify(await running.get("status"))));
  expect((await running.post("start")).error.reason).toMatch(/part-present signal is off/);
  present = 3 - bit;
  await until(async () => /"Part present","ok":true,"detail":"on"/.test(JSON.stringify(await running.get("status"))));
  await expectOval(running, await running.post("start"));
});

test.skipIf(!SOCAT)("a port without the line keeps the station from being ready, and says why", async () => {
  const [serial] = await cable(scratchFolder(), "index");
  const { status } = await ringStation({ probe: { pattern: "{1}" }, settings: { index: { from: "cts", serial } } });
  await until(async () => /^The index cannot be read from .*index-near/.test((await status()).obstacle?.reason));
});

test("the PLC gives the index", async () => {
  const { plc, send, running } = await ringStation({
    probe: { pattern: "{1}", maxGap: 360 },
    settings: { index: { from: "plc" } },
  });
  await plc.pulse();
  for (let step = -10; step <= STEPS; step++) {
    await plc.writeCoil(INDEX, step % STEPS === 0);
    send(`${shape((360 * step) / STEPS).toFixed(5)}\n`);
  }
  await until(() => running.lines.length === 1);
  await expectOval(running, await running.get(`parts/${running.parts()[0].id}`));
});

test("an encoder counter on its own connection gives the angles of an uneven spindle, and its loss no result", async () => {
  const counter = await tcpProbe();
  const encoder = { tcp: counter.tcp, pattern: "C{count}", countsPerTurn: 3600, wrapsAt: 65_536 };
  const { send, running, plc } = await ringStation({ probe: { pattern: "{1}", maxGap: 60 }, settings: { encoder } });
  let [degrees, ticks] = [360 * 17 + 300, 0];
  every(4, () => {
    degrees += 1 + 0.6 * Math.sin(degrees * DEGREE);
    counter.sockets[0].write(`C${Math.round(10 * degrees) % 65_536}\n`);
    if (ticks++ % 2 === 0) send(`${shape(degrees).toFixed(5)}\n`);
  });
  const part = await running.post("start");
  expect(part).toMatchObject({ verdict: "pass", results: [{ value: expect.closeTo(0.006, 3) }] });
  await plc.pulse();
  counter.sockets[0].destroy();
  await until(() => running.lines.length === 2);
  expect(running.parts()[1].error.reason).toMatch(/^The encoder was cut off/);
});
