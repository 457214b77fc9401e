// The shell and both engines, with probe.wat in place of the real module.
import { on } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { ReadlineParser } from "@serialport/parser-readline";
import fc from "fast-check";
import { SerialPort } from "serialport";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { isInstalled, projectPath, run } from "../../hardware/tools.mjs";
import { ABANDON_MS, PAGE_BYTES, Pin, StartCause } from "../../protocol/board.js";
import { rv32, scratchDirectory, wamr, wamrAheadOfTime } from "./boards.js";

const PAGES = 2;
const MEMORY_BYTES = PAGES * PAGE_BYTES;
const [BOOT_ID, RUNTIME, START_CAUSE, WINDOW_BYTES, LINE_BYTES, PAGES_HELD] = [0, 1, 2, 3, 4, 5];
const hex = (value) => BigInt.asUintN(64, BigInt(value)).toString(16).padStart(16, "0");
const request = (letter, ...operands) => `${letter}${operands.map(hex).join("")}\n`;
const HEARTBEAT = `!H${hex(0)}`;
const scratch = scratchDirectory();

function doubleBits(value) {
  return new BigUint64Array(Float64Array.of(value).buffer)[0];
}

/** A reply's number as a double. All NaNs are then alike, as WebAssembly allows. */
const asDouble = (reply) => new Float64Array(BigUint64Array.of(BigInt(`0x${reply.slice(2, 18)}`)).buffer)[0];

for (const kind of [rv32, wamr, wamrAheadOfTime]) {
  describe.skipIf(!kind.installed || !isInstalled("wat2wasm"))(`the shell: ${kind.name}`, () => {
    const module = join(scratch, "probe.wasm");
    let board, port, lines;
    let heartbeats = 0;

    async function nextLine() {
      for (;;) {
        const [line] = (await lines.next()).value;
        if (line !== HEARTBEAT) return line;
        heartbeats++;
      }
    }

    async function ask(letter, ...operands) {
      port.write(request(letter, ...operands));
      const reply = await nextLine();
      expect(reply).toMatch(new RegExp(`^!${letter}[0-9a-f]{16}$`));
      return BigInt(`0x${reply.slice(2)}`);
    }

    const askNumber = async (...question) => Number(await ask(...question));
    const expectPins = (pins) => expect.poll(board.readPins, { timeout: 5000 }).toBe(pins);

    beforeAll(async () => {
      await run("wat2wasm", [projectPath("test/boards/probe.wat"), "-o", module]);
      board = await kind.start(module, PAGES, scratch);
      port = new SerialPort({ path: board.port, baudRate: 921600 });
      lines = on(port.pipe(new ReadlineParser({ encoding: "latin1" })), "data");
      // The announcement may or may not come before the port is open, and bytes sent before the UART is set up are lost.
      const greeting = setInterval(() => port.write(request("c")), 200);
      while (!(await nextLine()).startsWith("!c"));
      clearInterval(greeting);
      port.write(request("t"));
      while (!(await nextLine()).startsWith("!t"));
    });

    afterAll(async () => {
      if (port?.isOpen) await new Promise((resolve) => port.close(resolve));
      await board?.stop();
    });

    test("boots the module with the board's limits", async () => {
      expect(await askNumber("i", RUNTIME)).toBe(kind.runtime);
      expect(await askNumber("i", START_CAUSE)).toBe(StartCause.PowerOn);
      expect(await askNumber("i", WINDOW_BYTES)).toBeGreaterThanOrEqual(2048);
      expect(await askNumber("i", LINE_BYTES)).toBe(256);
      expect(await askNumber("i", PAGES_HELD)).toBe(PAGES);
      expect(await askNumber("i", BOOT_ID)).toBeLessThan(2 ** 30);
    });

    test("drives the pins", async () => {
      for (const pins of [Pin.Busy, Pin.Pass, Pin.Fail, 0]) {
        await ask("p", pins);
        await expectPins(pins);
      }
    });

    test("flips the toggle at each verdict, and not at a job that has none", async () => {
      let level = await board.readToggle();
      for (const [outcome, flips] of [
        [Pin.Pass, 1],
        [Pin.Pass, 1],
        [0, 0],
        [Pin.Fail, 1],
      ]) {
        for (const pins of [Pin.Busy, outcome, outcome]) {
          await ask("p", pins);
          await expectPins(pins);
          if (pins === Pin.Busy) expect(await board.readToggle()).toBe(level);
        }
        expect(await board.readToggle()).toBe((level ^= flips));
      }
    });

    test.each([
      ["unreachable", "u", 0],
      ["divide by zero", "d", 0],
      ["stack overflow", "r", 0],
      ["out of bounds", "l", MEMORY_BYTES],
      ["out of bounds", "l", MEMORY_BYTES - 3],
      ["out of bounds", "l", 0xfffffffe],
      ["out of bounds", "o", MEMORY_BYTES - 8],
      ["out of bounds", "o", 0xfffffffc],
      ["out of bounds", "f", MEMORY_BYTES - 4096 - 3],
      ["out of bounds", "f", 2 ** 32 - 4096],
      ["out of bounds", "s", MEMORY_BYTES - 4],
      ["output out of range", "n", 0],
    ])("reports '%s' (%s %i), drops the verdict and starts afresh", async (reason, letter, operand) => {
      const bootId = await ask("i", BOOT_ID);
      await ask("s", MEMORY_BYTES - 8, -1);
      await ask("p", Pin.Pass);
      await expectPins(Pin.Pass);
      port.write(request(letter, operand, 0));
      expect(await nextLine()).toMatch(new RegExp(`^module stopped.*${reason}`));
      const announcement = await nextLine();
      await expectPins(0);
      expect(await askNumber("c")).toBe(1);
      expect(await askNumber("i", START_CAUSE)).toBe(StartCause.Trap);
      expect(announcement).toBe(`!B${hex(await ask("i", BOOT_ID))}`);
      expect(announcement).not.toBe(`!B${hex(bootId)}`);
      expect(await askNumber("l", MEMORY_BYTES - 4)).toBe(0);
    });

    test("reaches the last byte of memory, and misaligned ones", async () => {
      expect(await ask("s", MEMORY_BYTES - 8, 0x8877665544332211n)).toBe(0x8877665544332211n);
      expect(await ask("l", MEMORY_BYTES - 4)).toBe(0xffffffff88776655n);
      expect(await ask("o", MEMORY_BYTES - 12)).toBe(0x88776655n);
      expect(await ask("f", MEMORY_BYTES - 4100)).toBe(0x88776655n);
      expect(await ask("l", MEMORY_BYTES - 7)).toBe(0x55443322n);
      expect(await ask("s", 4099, 0x0102030405060708n)).toBe(0x0102030405060708n);
    });

    test("passes an endless line on in pieces, and a line that arrives in pieces whole", async () => {
      const before = await askNumber("c");
      port.write(`${"c".repeat(3 * 256 + 10)}\n`);
      for (let piece = 1; piece <= 4; piece++) expect(await nextLine()).toBe(`!c${hex(before + piece)}`);
      port.write("c0123");
      await sleep(150);
      expect(await askNumber("c")).toBe(before + 5);
    });

    test("sends heartbeats and buffers a full window during a long call, and is silent when idle", async () => {
      const queued = Math.floor((await askNumber("i", WINDOW_BYTES)) / 128);
      const before = await askNumber("c");
      heartbeats = 0;
      port.write(
        request("w", kind === wamrAheadOfTime ? 500_000_000 : 100_000_000) + `${"c".repeat(127)}\n`.repeat(queued),
      );
      expect(await nextLine()).toMatch(/^!w/);
      expect(heartbeats).toBeGreaterThanOrEqual(2);
      for (let line = 1; line <= queued; line++) expect(await nextLine()).toBe(`!c${hex(before + 1 + line)}`);
      heartbeats = 0;
      await sleep(500);
      await ask("c");
      expect(heartbeats).toBeLessThanOrEqual(2);
    });

    test("computes doubles as Node does", async () => {
      const { exports: local } = (await WebAssembly.instantiate(readFileSync(module))).instance;
      local.boot(0, 0, 0, 0, 0, 1, 1);
      const memory = Buffer.from(local.memory.buffer);
      const operand = fc.oneof(
        fc.double(),
        fc.double({ min: -3, max: 3 }),
        fc.integer().map((n) => n / 7),
        fc.constantFrom(0, -0, 1, NaN),
      );
      for (const [a, b] of fc.sample(fc.tuple(operand, operand), { seed: 1101, numRuns: 120 })) {
        const requests = Array.from({ length: 15 }, (_, index) => request("x", index, doubleBits(a), doubleBits(b)));
        port.write(requests.join(""));
        for (const line of requests) {
          local.receive(0, memory.write(line, local.inputPointer()), 0);
          const expected = memory.toString("latin1", local.outputPointer(), local.outputPointer() + 18);
          expect(asDouble(await nextLine()), line).toBe(asDouble(expected));
        }
      }
    });

    test.runIf(kind === rv32)("counts a call's instructions alone, whatever interrupts it", async () => {
      const microseconds = async (noise) => {
        const before = await askNumber("t");
        port.write(request("w", 20_000_000) + request("t") + "c\n".repeat(noise));
        await nextLine();
        const after = Number(`0x${(await nextLine()).slice(2)}`);
        for (let line = 0; line < noise; line++) await nextLine();
        return after - before;
      };
      const quiet = await microseconds(0);
      expect(quiet).toBeGreaterThan(20_000 * 5);
      expect(quiet).toBeLessThan(20_000 * 25);
      // The total is reported in whole microseconds.
      expect(Math.abs((await microseconds(1500)) - quiet)).toBeLessThanOrEqual(1);
    });

    test("abandons an open job after a silence, and not before", async () => {
      const began = performance.now();
      await ask("p", Pin.Busy);
      await expectPins(Pin.Busy);
      await expect.poll(board.readPins, { timeout: 4 * ABANDON_MS, interval: 200 }).toBe(0);
      expect(performance.now() - began).toBeGreaterThan(0.99 * ABANDON_MS);
    });
  });
}
