// What a board prints in plain text, and a USB port that goes with the board's reset.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { lastingName } from "../../../host/device/link/lasting-name.js";
import { portTransport } from "../../../host/device/link/ports.js";
import { Pin, StartCause } from "../../../protocol/board.js";
import { evaluate, isRight, oval } from "./parts.js";
import { NOTHING, letterOf, simulate } from "./simulation.js";

const JOB = oval(720);
const NO_MEMORY = "module stopped, restarting: WASM module load failed: allocate memory failed";
const latin1 = (text) => Buffer.from(text, "latin1");

describe("a board that does not answer is quoted", () => {
  test.each([
    [`\xfe\x80${NO_MEMORY}\n`, `cannot start. The board said: "${NO_MEMORY}".`, /wasm2c/],
    ["module stopped, restarting: the module lacks an export\n", 'restarting: the module lacks an export".', /again/],
    ["boot:0x4 (DOWNLOAD(USB/UART0/1))\r\nwaiting for download\r\n", 'bootloader. The board said: "waiting', /reset/],
    [
      "assert failed: heap_caps_free\r\nabort() was called\r\nRebooting now...\r\n",
      '"assert failed: heap_caps_free"',
      /again/,
    ],
    ["module stopped, restarting: \x1b[2Jboom\x07\n", '"module stopped, restarting: [2Jboom"', /again/],
  ])("%j", async (text, reason, remedy) => {
    const sim = simulate();
    sim.toBoard = () => (sim.say(latin1(text)), NOTHING);
    const error = await sim.outcome(sim.gauge.info());
    expect(error).toMatchObject({ code: "link", reason: expect.stringContaining(reason) });
    expect(error.remedy).toMatch(remedy);
    expect(error.message).not.toContain("baud");
  });

  test("and so is a probe on the wrong port, but nothing from an earlier try", async () => {
    const sim = simulate();
    sim.toBoard = () => (sim.say(latin1(`${NO_MEMORY}\n`)), NOTHING);
    await sim.outcome(sim.gauge.info());
    sim.toBoard = () => (sim.say(latin1("127.5;1.84;-0.62;3.10\r\n")), NOTHING);
    const { message } = await sim.outcome(sim.gauge.info());
    expect(message).toMatch(/no formgauge reply. It said: "127.5;1.84;-0.62;3.10".*this port is the controller's/s);
  });
});

test.each([
  [StartCause.Trap, "module stopped, restarting: out of bounds memory access"],
  [StartCause.PowerOn, "Guru Meditation Error: Core  0 panic'ed (Load access fault)"],
])("a restart in a job quotes its cause (%i)", async (cause, line) => {
  const sim = simulate();
  sim.beforeLine = (request) => letterOf(request) === "a" && (sim.say(latin1(`${line}\r\n`)), sim.reset(cause));
  expect((await sim.outcome(evaluate(sim.gauge, JOB))).reason).toContain(`The board said: "${line}".`);
});

describe("the chip's own USB port", () => {
  test("may vanish at the reset that opening it causes", async () => {
    const sim = simulate();
    sim.toBoard = (line) => (sim.opened > 1 ? line : (sim.reset(), sim.unplug(1500), NOTHING));
    expect(isRight(JOB, await sim.run(evaluate(sim.gauge, JOB)))).toBe(true);
    expect([sim.opened, sim.pins]).toEqual([2, Pin.Pass]);
  });

  test("is not waited for if it never was there", async () => {
    const sim = simulate();
    sim.plugged = false;
    expect((await sim.outcome(sim.gauge.info())).reason).toMatch(/Cannot open/);
    expect(sim.nowMs).toBe(0);
  });

  const OWN = "usb-Espressif_USB_JTAG_serial_debug_unit_40:4C:CA:00:00:01-if00";

  function devices() {
    const folder = mkdtempSync(join(tmpdir(), "formgauge-ports-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    mkdirSync(join(folder, "by-id"));
    const link = (name, device) => {
      rmSync(join(folder, "by-id", name), { force: true });
      symlinkSync(`../${device}`, join(folder, "by-id", name));
    };
    return { at: (name) => join(folder, name), link };
  }

  test("has a lasting name, unlike a bridge with no serial number", async () => {
    const { at, link } = devices();
    for (const name of ["ttyACM0", "ttyUSB0"]) writeFileSync(at(name), "");
    link(OWN, "ttyACM0");
    link("usb-1a86_USB_Serial-if00-port0", "ttyUSB0");
    expect(await lastingName(at("ttyACM0"), at("by-id"))).toBe(at(`by-id/${OWN}`));
    for (const name of ["ttyUSB0", "missing"]) expect(await lastingName(at(name), at("by-id"))).toBe(at(name));
  });

  const hasSocat = spawnSync("socat", ["-V"]).status === 0;

  test.skipIf(!hasSocat)("is followed to its new number, and its old one is left alone (needs socat)", async () => {
    const { at, link } = devices();
    for (const name of ["ttyACM0", "ttyACM1"]) {
      const socat = spawn("socat", ["-d", "-d", `pty,raw,echo=0,link=${at(name)}`, `exec:sed -u s/.*/${name}/`]);
      onTestFinished(() => void socat.kill());
      for (let said = ""; !said.includes("transfer loop");) said += await once(socat.stderr, "data");
    }
    const transport = portTransport(at("ttyACM0"), undefined, at("by-id"));
    for (const name of ["ttyACM0", "ttyACM1"]) {
      link(OWN, name);
      const heard = [];
      const connection = await transport.open({ line: (text) => heard.push(text), bytes() {}, closed() {} });
      connection.write(latin1("who\n"));
      await expect.poll(() => heard, { timeout: 10_000 }).toEqual([name]);
      await connection.close();
    }
  });
});
