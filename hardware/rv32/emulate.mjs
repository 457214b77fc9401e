// Runs the RV32 firmware in QEMU and prints its serial port: npm run emulate [-- --core | --full]
import { closeSync, constants, existsSync, openSync } from "node:fs";
import { parseArgs } from "node:util";
import { isInstalled, isMain, runCommand, startProgram } from "../tools.mjs";
import { canBuildFirmware, firmwarePath } from "./build.mjs";

const QEMU = "qemu-system-riscv32";
const MACHINE = ["-M", "virt", "-bios", "none", "-display", "none", "-icount", "shift=0"];
/** The UART's scratch and modem registers, where board.c shows the pins and the toggle. */
const [PINS_ADDRESS, TOGGLE_ADDRESS, TOGGLE_BIT] = ["0x10000007", "0x10000004", 2];

export const canEmulate = () => canBuildFirmware() && isInstalled(QEMU);

/** Starts the board. Resolves to its `port`, `readPins()`, `readToggle()`, `stop()` and a promise that it has `ended`. */
export async function startEmulator({ full = false, core = false, firmware = firmwarePath({ full, core }) } = {}) {
  if (!existsSync(firmware)) {
    const flags = full ? " -- --full" : core ? " -- --core" : "";
    throw new Error(`${firmware} does not exist. Build it with: npm run firmware${flags}`);
  }
  const qemu = startProgram(QEMU, [...MACHINE, "-kernel", firmware, "-serial", "pty", "-monitor", "stdio"]);
  const [, port] = await qemu.expect(/redirected to (\S+)\s/);
  // QEMU looks only once a second for someone on a closed port. Held open, it answers each new user at once.
  const held = openSync(port, constants.O_RDWR | constants.O_NOCTTY);
  const ended = qemu.ended.finally(() => closeSync(held));

  async function readByte(address) {
    qemu.child.stdin.write(`xp /1bx ${address}\n`);
    return Number((await qemu.expect(/: (0x[0-9a-f]{2})\s/))[1]);
  }

  const readToggle = async () => ((await readByte(TOGGLE_ADDRESS)) >> TOGGLE_BIT) & 1;
  return { port, readPins: () => readByte(PINS_ADDRESS), readToggle, stop: qemu.stop, ended };
}

if (isMain(import.meta)) {
  await runCommand(async () => {
    const { values } = parseArgs({ options: { full: { type: "boolean" }, core: { type: "boolean" } } });
    const board = await startEmulator(values);
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, board.stop);
    console.log(board.port);
    console.error(`The board runs until Ctrl-C. Try: npx formgauge selftest --port ${board.port}`);
    if (await board.ended) throw new Error("QEMU failed.");
  });
}
