// The first job under WAMR's fast interpreter, against the textbook module under the same.
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { connect } from "../../dist/host/index.js";
import { openSerial } from "../../dist/host/device/link/ports.js";
import { buildWamrController, isWamrInstalled, startWamrController } from "../../hardware/linux/controller.mjs";
import { projectPath, run } from "../../hardware/tools.mjs";
import { FIRST_JOB, median, requireAgreement, trace } from "./jobs.mjs";

const RUNS = 5;
/** The textbook's limaçon keeps e²/2R of false ovality: 5 nm on this trace. */
const LIMACON_MM = 1e-5;

async function onWamr(executable, work) {
  const board = await startWamrController({ executable });
  try {
    return await work(board.port);
  } finally {
    await board.stop();
  }
}

async function runTextbook(port) {
  const { stream, close } = await openSerial(port, 921600);
  const lines = createInterface({ input: stream });
  // This module has no window, so the samples go at a pace that the board's buffer can take.
  for (let first = 0; first < trace.radius.length; first += 100) {
    stream.write(Array.from(trace.radius.subarray(first, first + 100), (mm) => `${Math.round(mm * 1e6)}\n`).join(""));
    await sleep(5);
  }
  stream.write("\n\n");
  for await (const line of lines) {
    const [, picometres, microseconds] = /(\d{10}) (\d{10})/.exec(line) ?? [];
    if (!picometres) continue;
    await close();
    return { value: picometres / 1e9, microseconds: Number(microseconds) };
  }
}

async function runOurs(port) {
  const gauge = await connect({ port });
  // The first job after a boot also pays for touching each page of memory.
  await gauge.evaluate(FIRST_JOB, trace);
  const { value, controller } = await gauge.evaluate(FIRST_JOB, trace);
  await gauge.close();
  return { value, microseconds: controller.busyMicroseconds };
}

export async function benchWamr(scratch) {
  if (!isWamrInstalled()) return [{ skipped: "WAMR: it is not installed" }];
  const module = join(scratch, "textbook.wasm");
  const compiler = [
    projectPath("node_modules/assemblyscript/bin/asc.js"),
    "--config",
    projectPath("test/bench/peers/asconfig.json"),
  ];
  await run(process.execPath, [...compiler, "--outFile", module]);
  const [textbook, ours] = [[], []];
  const textbookBoard = await buildWamrController({ module, directory: join(scratch, "textbook") });
  const ourBoard = await buildWamrController({
    module: projectPath("build/core.wasm"),
    directory: join(scratch, "core"),
  });
  for (let i = 0; i < RUNS; i++) {
    textbook.push(await onWamr(textbookBoard, runTextbook));
    ours.push(await onWamr(ourBoard, runOurs));
  }
  requireAgreement("The textbook module", textbook[0].value, ours[0].value, LIMACON_MM);
  const [theirsMs, oursMs] = [textbook, ours].map((runs) =>
    median(runs.map(({ microseconds }) => microseconds / 1000)),
  );
  return [
    {
      job: "roundness G50- under WAMR",
      peer: "textbook f64",
      "peer ms": theirsMs,
      "our ms": oursMs,
      faster: (theirsMs / oursMs).toFixed(1),
      must: 8,
      aim: 20,
    },
  ];
}
