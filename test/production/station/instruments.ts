// Instruments that the tests play, on loopback sockets and ptys.
import { existsSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { scratchFolder } from "../store/fixtures.js";
import { connectPlc, findProgram, launch, listening, ringPlan, station, until } from "./harness.js";

export const SOCAT = findProgram("socat");

export async function cable(folder, name) {
  const ends = ["near", "far"].map((end) => join(folder, `${name}-${end}`));
  launch(
    SOCAT,
    ends.map((path) => `pty,raw,echo=0,link=${path}`),
  );
  await until(() => ends.every((path) => existsSync(path)));
  return ends;
}

/** A probe behind a device server. `onConnection` plays the instrument. */
export async function tcpProbe(onConnection = () => {}) {
  const sockets = [];
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.push(socket.on("error", () => {}));
    onConnection(socket);
  });
  onTestFinished(() => void server.close());
  return { tcp: `127.0.0.1:${await listening(server)}`, sockets };
}

export function every(intervalMs, act) {
  const timer = setInterval(act, intervalMs);
  onTestFinished(() => clearInterval(timer));
  return () => clearInterval(timer);
}

/** A running station for one ring under one probe on TCP, with a PLC. Options add to the parts of its plan. */
export async function ringStation({ source, probe, probes: others, onConnection, settings, plan, flags = [] } = {}) {
  const { tcp, sockets } = await tcpProbe(onConnection);
  const probes = { head: { tcp, format: "pattern", pattern: "{angle};{1}", timeout: 30, ...probe }, ...others };
  const paths = ringPlan(scratchFolder(), { probe: "head", radius: 20, ...source }, { probes, ...settings }, plan);
  const rig = {
    paths,
    send: (text) => sockets.at(-1).write(text),
    async launch() {
      rig.running = await station(...paths, "--modbus", "127.0.0.1:0", ...flags);
      rig.plc = await connectPlc(rig.running);
      await until(() => sockets.some((socket) => !socket.readableEnded));
      return rig;
    },
    status: async () => (await rig.running.get("status")).series.find(({ status }) => status).status,
    /** One cycle, started over HTTP. */
    async measure(text, body) {
      const part = rig.running.post("start", body);
      let isOver = false;
      part.then(() => (isOver = true));
      await until(async () => isOver || (await rig.plc.bits()) === "busy");
      if (!isOver) rig.send(text);
      return part;
    },
  };
  return rig.launch();
}
