// The station's throughput and memory on examples/shaft.yaml, and the dashboard's queries over many parts.
// Usage: node test/bench/station.mjs [PARTS [STORED]]. It needs about 2 GB in the temporary folder.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { DatabaseSync } from "@photostructure/sqlite";

const [PARTS = 20_000, STORED = 1_000_000] = process.argv.slice(2).map(Number);
const [MAIN, PLAN] = ["../../dist/formgauge.cjs", "../../examples/shaft.yaml"].map((path) =>
  fileURLToPath(new URL(path, import.meta.url)),
);
const REPORT_MEMORY = `data:text/javascript,process.on("message", () => (gc(), process.send(process.memoryUsage()))); process.channel.unref()`;
const folder = mkdtempSync(join(tmpdir(), "formgauge-bench-"));
const db = join(folder, "parts.db");

function startStation(...flags) {
  const args = [
    "--expose-gc",
    "--import",
    REPORT_MEMORY,
    MAIN,
    "station",
    PLAN,
    "--db",
    db,
    "--listen",
    "0",
    "--json",
    "--simulate",
  ];
  return spawn(process.execPath, [...args, ...flags], { stdio: ["ignore", "pipe", "pipe", "ipc"] });
}

async function measureThroughput() {
  const station = startStation(`${PARTS}`);
  const closed = once(station, "close");
  const memory = [];
  station.on("message", (usage) => memory.push(usage));
  let [count, firstMs, lastMs] = [0, 0, 0];
  for await (const line of createInterface(station.stdout)) {
    if (JSON.parse(line).verdict === "no-result") throw new Error(line);
    lastMs = performance.now();
    firstMs ||= lastMs;
    if (++count % Math.ceil(PARTS / 10) === Math.ceil(PARTS / 20)) station.send("memory");
  }
  await closed;
  if (count !== PARTS) throw new Error(`The station stopped after ${count} parts.`);
  console.log(
    `${PARTS} parts, each stored with full sync: ${((1000 * (count - 1)) / (lastMs - firstMs)).toFixed(1)} a second`,
  );
  const megabytes = (kind) => memory.map((usage) => (usage[kind] / 1e6).toFixed(1)).join(", ");
  console.log(`resident memory in each tenth of the run: ${megabytes("rss")} MB`);
  console.log(`live heap at the same moments: ${megabytes("heapUsed")} MB`);
  console.log(`database: ${(statSync(db).size / PARTS / 1000).toFixed(1)} kB a part`);
}

/** Copies the measured parts, without traces, back through time at one every ten seconds. */
function multiplyParts() {
  const database = new DatabaseSync(db, { defensive: false });
  database.exec(`
    PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; BEGIN;
    WITH RECURSIVE n(i) AS (SELECT ${PARTS + 1} UNION ALL SELECT i + 1 FROM n WHERE i < ${STORED})
    INSERT INTO parts (number, id, series, serial, measured_at, verdict, has_traces, order_key, steady_ms)
    SELECT i, printf('%08x-0000-7000-8000-000000000000', i), series, printf('OLD-%07d', i),
      at, verdict, 0, at, NULL
    FROM (SELECT i, (SELECT measured_at FROM parts WHERE number = 1) - 10000 * (${STORED + 1} - i) AS at FROM n)
    CROSS JOIN parts ON number = i % ${PARTS} + 1;
    INSERT INTO details SELECT number, plan, module, report
    FROM parts CROSS JOIN details ON part = number % ${PARTS} + 1 WHERE number > ${PARTS};
    INSERT INTO results (part, position, characteristic, value, tolerance, lower_limit, verdict)
    SELECT number, position, characteristic, value, tolerance, lower_limit, results.verdict
    FROM parts CROSS JOIN results ON part = number % ${PARTS} + 1 WHERE number > ${PARTS};
    DELETE FROM tallies;
    INSERT INTO tallies SELECT series, measured_at / 3600000, verdict, count(*) FROM parts GROUP BY 1, 2, 3;
    INSERT OR REPLACE INTO hours SELECT measured_at / 3600000, min(order_key), max(order_key) FROM parts GROUP BY 1;
    COMMIT`);
  database.close();
}

async function measureQueries() {
  const station = startStation("--start", "request");
  const closed = once(station, "close");
  try {
    let url;
    for await (const line of createInterface(station.stderr)) if ((url = /Dashboard: (\S+)/.exec(line)?.[1])) break;
    const timed = async (path) => {
      const startMs = performance.now();
      const response = await fetch(`${url}api/${path}`);
      const answer = await response.json();
      if (!response.ok) throw new Error(JSON.stringify(answer));
      return { answer, ms: performance.now() - startMs };
    };
    const { id } = (await timed("status")).answer.series[0].recent[0];
    const longAgo = new Date(Date.now() - 5000 * STORED).toISOString().slice(0, 10);
    console.log(`dashboard queries over HTTP with ${STORED} parts stored (median and slowest of 21):`);
    const trends = [200, 1000].map((parts) => `trends?series=1&parts=${parts}`);
    for (const path of ["status", `parts/${id}`, "parts", "parts?verdict=fail", `parts?to=${longAgo}`, ...trends]) {
      const times = [];
      for (let run = 0; run < 21; run++) times.push((await timed(path)).ms);
      times.sort((one, other) => one - other);
      console.log(
        `  ${path.replace(id, "ID").padEnd(30)} ${times[10].toFixed(1).padStart(6)} ms ${times[20].toFixed(1).padStart(6)} ms`,
      );
    }
    const times = [];
    for (let cursor = ""; cursor !== undefined;) {
      const { answer, ms } = await timed(`parts?search=nowhere&cursor=${cursor}`);
      times.push(ms);
      cursor = answer.cursor;
    }
    const [slowest, total] = [Math.max(...times), times.reduce((sum, ms) => sum + ms)].map((ms) => ms.toFixed(0));
    console.log(
      `  a search through every part: ${times.length} requests, the slowest ${slowest} ms, ${total} ms in all`,
    );
  } finally {
    station.kill();
    await closed;
  }
}

try {
  await measureThroughput();
  if (STORED > PARTS) multiplyParts();
  await measureQueries();
} finally {
  rmSync(folder, { recursive: true, force: true });
}
