import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../store/fixtures.js";
import { findProgram, freePort, launch, serve, SHAFT, station, until } from "./harness.js";

export const MOSQUITTO = findProgram("mosquitto");

/** Stations, a monitor, and a broker that keeps nothing when it ends. */
export async function plant() {
  const [folder, port] = [scratchFolder(), await freePort()];
  const url = `mqtt://127.0.0.1:${port}`;
  writeFileSync(join(folder, "broker.conf"), `listener ${port} 127.0.0.1\nallow_anonymous true\n`);
  const db = (name) => join(folder, `${encodeURIComponent(name)}.db`);
  return {
    url,
    db,
    async broker() {
      const running = launch(MOSQUITTO, ["-c", join(folder, "broker.conf")]);
      await until(() => running.errors.includes("running"));
      return running;
    },
    station: (name, ...more) => station(SHAFT, db(name), "--name", name, "--mqtt", url, "--simulate", ...more),
    monitor: (location = db("monitor")) =>
      serve(["monitor", "--mqtt", url, "--db", location, "--listen", "127.0.0.1:0"]),
  };
}
