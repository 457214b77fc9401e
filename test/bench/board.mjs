// Instructions on the emulated RV32 board, where a nanosecond of the controller's clock is one instruction.
import { join } from "node:path";
import { connect } from "../../dist/host/index.js";
import { buildFirmware } from "../../hardware/rv32/build.mjs";
import { canEmulate, startEmulator } from "../../hardware/rv32/emulate.mjs";
import { projectPath } from "../../hardware/tools.mjs";
import { countedLine } from "./counted-line.mjs";
import { CYCLE_JOBS } from "./cycle.mjs";
import { CORE_JOBS, median } from "./jobs.mjs";

const SEEDS = [1, 2, 3, 4, 5, 6, 7, 8, 9];

/** Each job with its instructions, one count for each seed. */
async function countOn(scratch, build, pages, jobs, seeds) {
  const [module, output] = [projectPath(`build/${build}.wasm`), join(scratch, `${build}.elf`)];
  const board = await startEmulator({ firmware: (await buildFirmware({ module, pages, output })).path });
  try {
    const gauge = await connect({ port: board.port });
    const counted = [];
    for (const job of jobs) {
      const counts = [];
      for (const seed of seeds) counts.push(1000 * (await job.run(gauge, seed)).controller.busyMicroseconds);
      counted.push({ ...job, counts });
    }
    await gauge.close();
    return counted;
  } finally {
    await board.stop();
  }
}

export async function countInstructions(scratch, seeds) {
  return [
    ...(await countOn(scratch, "full", 2, CYCLE_JOBS, seeds)),
    ...(await countOn(scratch, "core", 1, CORE_JOBS, [1])),
  ];
}

export async function benchBoard(scratch) {
  if (!canEmulate()) return [{ skipped: "the RV32 board: QEMU, wasm2c or the RISC-V compiler is not installed" }];
  const millions = (count) => Number((count / 1e6).toFixed(2));
  const line = await countedLine();
  const rows = [];
  for (const { name, counts, must, run, samples } of await countInstructions(scratch, SEEDS)) {
    const cost = samples && (await line.cost((gauge) => run(gauge, SEEDS[0])));
    rows.push({
      ...{
        job: name,
        "median M": millions(median(counts)),
        "most M": millions(Math.max(...counts)),
        must: millions(must),
      },
      ...(cost && { waits: cost.waits, "bytes a sample": Number((cost.bytes / samples).toFixed(2)) }),
    });
  }
  return rows;
}
