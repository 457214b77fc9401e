// A whole job over a line that is paced in real time, against the time that its request bytes need on that line.
import { LinkedGauge } from "../../dist/host/gauge/linked-gauge.js";
import { HostedModule } from "../../dist/host/device/link/hosted-module.js";
import { Link } from "../../dist/host/device/link/link.js";
import { FIRST_JOB, timed, trace } from "./jobs.mjs";

const BYTE_MS = (1000 * 10) / 921600;
const BOARD = { build: "core", windowBytes: 2048, lineBytes: 256, pageLimit: 1 };

/** Delivers each message once its last byte would have arrived. Timers are too coarse for that, so it spins. */
function pacedLine(deliver) {
  const waiting = [];
  let freeAtMs = 0;
  const spin = () => {
    while (waiting[0]?.dueMs <= performance.now()) deliver(waiting.shift().message);
    if (waiting.length > 0) setImmediate(spin);
  };
  return (message) => {
    freeAtMs = Math.max(freeAtMs, performance.now()) + message.length * BYTE_MS;
    if (waiting.push({ message, dueMs: freeAtMs }) === 1) setImmediate(spin);
  };
}

export async function benchWire() {
  let sentBytes = 0;
  const open = async (events) => {
    const module = new HostedModule(
      BOARD,
      pacedLine((line) => events.line(line.slice(0, -1))),
    );
    const send = pacedLine((bytes) => module.receive(bytes));
    return { write: (bytes) => ((sentBytes += bytes.length), send(bytes)), close: async () => {} };
  };
  const gauge = new LinkedGauge(new Link({ name: "the paced line", byteMs: BYTE_MS, open }));
  const { ms } = await timed(9, () => ((sentBytes = 0), gauge.evaluate(FIRST_JOB, trace)));
  await gauge.close();
  const wireMs = sentBytes * BYTE_MS;
  const perSample = (sentBytes / trace.radius.length).toFixed(2);
  return [
    {
      job: "roundness G50- at 921,600 baud",
      "bytes a sample": perSample,
      "wire ms": wireMs.toFixed(1),
      "job ms": ms.toFixed(1),
      ratio: (ms / wireMs).toFixed(3),
      must: 1.15,
      aim: 1.05,
    },
  ];
}
