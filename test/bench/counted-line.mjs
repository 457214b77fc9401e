// A module in this process, behind a line that holds its replies until the host has nothing more to send.
import { setImmediate as nextTurn } from "node:timers";
import { HostedModule } from "../../dist/host/device/link/hosted-module.js";
import { Link } from "../../dist/host/device/link/link.js";
import { LinkedGauge } from "../../dist/host/gauge/linked-gauge.js";

const BOARD = { build: "full", windowBytes: 4000, lineBytes: 256, pageLimit: 2 };

/** `sent` gains each request. `waits` counts how often the host had to wait for replies. */
export async function countedLine(board) {
  const line = { waits: 0, sent: [] };
  const open = async (events) => {
    const held = [];
    const release = () => {
      line.waits++;
      for (const reply of held.splice(0)) events.line(reply.slice(0, -1));
    };
    const module = new HostedModule({ ...BOARD, ...board }, (reply) => held.push(reply) === 1 && nextTurn(release));
    return {
      write: (bytes) => (line.sent.push(bytes.toString("latin1")), module.receive(bytes)),
      close: async () => {},
    };
  };
  line.gauge = new LinkedGauge(new Link({ name: "the counted line", byteMs: 0, open }));
  await line.gauge.info();
  /** The job's result, with its waits and the requests that it took. */
  line.cost = async (job) => {
    Object.assign(line, { waits: 0, sent: [] });
    const result = await job(line.gauge);
    return { result, waits: line.waits, sent: line.sent, bytes: line.sent.join("").length };
  };
  return line;
}
