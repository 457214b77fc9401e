// The whole shaft and the reference job under WAMR's fast interpreter, against the textbook module under the same.
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { connect } from "../../dist/host/index.js";
import { openSerial } from "../../dist/host/device/link/ports.js";
import { buildWamrController, isWamrInstalled, startWamrController } from "../../hardware/linux/controller.mjs";
import { projectPath, run } from "../../hardware/tools.mjs";
import { shaftData, shaftPlan } from "./cycle.mjs";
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

async function runTextbook(port, traces) {
  const radii = traces.flatMap(({ radius }) => [...radius]);
  const { stream, close } = await openSerial(port, 921600);
  const lines = createInterface({ input: stream });
  // This module has no window, so the samples go at a pace that the board's buffer can take.
  for (let first = 0; first < radii.length; first += 100) {
    stream.write(
      radii
        .slice(first, first + 100)
        .map((mm) => `${Math.round(mm * 1e6)}\n`)
        .join(""),
    );
    await sleep(5);
  }
  stream.write("\n\n");
  for await (const line of lines) {
    const numbers = line.match(/\d{10}/g)?.map(Number);
    if (!numbers) continue;
    await close();
    return { microseconds: numbers.pop(), values: numbers.map((nanometres) => nanometres / 1e6) };
  }
}

async function runOurs(port, job) {
  const gauge = await connect({ port });
  // The first job after a boot also pays for touching each page of memory.
  await job(gauge);
  const { value, results = [{ value }], controller } = await job(gauge);
  await gauge.close();
  return { values: results.map((result) => result.value), microseconds: controller.busyMicroseconds };
}

const shaft = shaftData(1);
const JOBS = [
  { name: "the whole shaft", traces: [...shaft.values()], job: (gauge) => gauge.inspect(shaftPlan, { data: shaft }) },
  { name: "roundness G50-", traces: [trace], job: (gauge) => gauge.evaluate(FIRST_JOB, trace) },
];

export async function benchWamr(scratch) {
  if (!isWamrInstalled()) return [{ skipped: "WAMR: it is not installed" }];
  const module = join(scratch, "textbook.wasm");
  const compiler = [
    projectPath("node_modules/assemblyscript/bin/asc.js"),
    "--config",
    projectPath("test/bench/peers/asconfig.json"),
  ];
  await run(process.execPath, [...compiler, "--outFile", module]);
  const textbookBoard = await buildWamrController({ module, directory: join(scratch, "textbook") });
  const ourBoard = await buildWamrController({
    module: projectPath("build/full.wasm"),
    directory: join(scratch, "full"),
  });
  const rows = [];
  for (const { name, traces, job } of JOBS) {
    const [textbook, ours] = [[], []];
    for (let i = 0; i < RUNS; i++) {
      textbook.push(await onWamr(textbookBoard, (port) => runTextbook(port, traces)));
      ours.push(await onWamr(ourBoard, (port) => runOurs(port, job)));
    }
    ours[0].values.forEach((mm, i) => requireAgreement("The textbook module", textbook[0].values[i], mm, LIMACON_MM));
    const [theirsMs, oursMs] = [textbook, ours].map((runs) =>
      median(runs.map(({ microseconds }) => microseconds / 1000)),
    );
    const faster = (theirsMs / oursMs).toFixed(1);
    rows.push({ job: name, peer: "textbook f64", "peer ms": theirsMs, "our ms": oursMs, faster, must: 8, aim: 20 });
  }
  return rows;
}
