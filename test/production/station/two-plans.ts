// One snap gauge for two parts of 20 mm. A part of 20.05 mm is a good bolt and a bad pin, so its verdict shows the plan.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "yaml";
import { scratchFolder } from "../store/fixtures.js";
import { connectPlc, serve } from "./harness.js";
import { tcpProbe } from "./instruments.js";

export function writePlan(folder, plan) {
  const path = join(folder, `${encodeURIComponent(plan.part)}.yaml`);
  writeFileSync(path, stringify(plan));
  return path;
}

/** `pin` and `bolt` add to each plan's `station`. `rig.readingMm` is what the probe reads. */
export async function twoPlans({ pin, bolt, source = { absolute: true }, connection, flags = [] } = {}) {
  const folder = scratchFolder();
  const rig = { folder, db: join(folder, "parts.db"), readingMm: 0.025, isSilent: false, unanswered: [] };
  rig.play = (line) => {
    const answer = () => line.write(`${rig.readingMm.toFixed(4)}\n`);
    line.on("data", () => (rig.isSilent ? rig.unanswered.push(answer) : answer()));
  };
  const place = (await connection?.(rig)) ?? { tcp: (await tcpProbe(rig.play)).tcp };
  rig.write = (part, limits, station) =>
    writePlan(folder, {
      part,
      station: {
        probes: { head: { ...place, format: "pattern", pattern: "{1}", request: "?", timeout: 30 } },
        still: { seconds: 0, readings: 1, maxRepeats: 1000 },
        ...station,
      },
      features: { a: { type: "circle", source: { probe: "head", radius: 10, ...source } } },
      checks: [{ name: "Diameter", formula: "20 + 2 * a", limits }],
    });
  const paths = [rig.write("Pin", "20 ±0.01", { name: "Lathe", ...pin }), rig.write("Bolt", "20 ±0.1", bolt)];
  return Object.assign(rig, {
    paths,
    /** Kills the last run, and gives the plans in the other order. */
    async launch() {
      if (rig.running) paths.reverse();
      await rig.running?.kill();
      const own = ["--db", rig.db, "--listen", "127.0.0.1:0", "--modbus", "127.0.0.1:0", "--json"];
      rig.running = await serve(["station", ...paths, ...own, ...flags]);
      rig.plc = await connectPlc(rig.running);
      return rig;
    },
    post: (path, body) => rig.running.post(path, body),
    status: async () => (await rig.running.get("status")).series.find(({ status }) => status).status,
    /** The plan and its verdict, or why there is none. */
    async judge(body) {
      const { part, verdict, error } = await rig.post("start", body);
      return error ? `${verdict}: ${error.reason}` : `${part} ${verdict}`;
    },
    resume() {
      rig.isSilent = false;
      rig.unanswered.splice(0).at(-1)?.();
    },
  }).launch();
}
