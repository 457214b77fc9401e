// Instructions on the emulated RV32 board, where a nanosecond of the controller's clock is one instruction.
import { join } from "node:path";
import { connect } from "../../dist/host/index.js";
import { buildFirmware } from "../../hardware/rv32/build.mjs";
import { canEmulate, startEmulator } from "../../hardware/rv32/emulate.mjs";
import { BOARD_JOBS } from "./jobs.mjs";

export async function countInstructions(scratch) {
  const { path } = await buildFirmware({ output: join(scratch, "rv32.elf") });
  const board = await startEmulator({ firmware: path });
  try {
    const gauge = await connect({ port: board.port });
    const counts = [];
    for (const job of BOARD_JOBS) {
      counts.push({
        ...job,
        instructions: 1000 * (await gauge.evaluate(job.spec, job.data)).controller.busyMicroseconds,
      });
    }
    await gauge.close();
    return counts;
  } finally {
    await board.stop();
  }
}

export async function benchBoard(scratch) {
  if (!canEmulate()) return [{ skipped: "the RV32 board: QEMU, wasm2c or the RISC-V compiler is not installed" }];
  const millions = (count) => `${Number((count / 1e6).toFixed(2))} M`;
  return (await countInstructions(scratch)).map(({ name, instructions, must, aim }) => ({
    job: name,
    instructions: millions(instructions),
    must: millions(must),
    aim: millions(aim),
  }));
}
