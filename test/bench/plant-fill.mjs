// A year of a plant's parts, written by SQL into a monitor's empty PostgreSQL database.
import { deflateSync } from "node:zlib";
import { runSql } from "../support/postgres.mjs";

export const YEAR_MS = 365 * 86_400_000;
export const stationName = (number) => `Station ${number}`;
export const filledId = (number) => `${number.toString(16).padStart(8, "0")}-0000-7000-8000-000000000000`;

/** One part in 97 fails its first check. Only one in 100 has a whole result, which no page of many parts reads. */
export async function fillPlant(url, { parts, stations, model, endMs }) {
  const sql = (text) => runSql(url, `SET search_path = formgauge; SET session_replication_role = replica; ${text}`);
  const indexes = await runSql(
    url,
    "SELECT indexname, indexdef FROM pg_indexes WHERE tablename = 'parts' AND indexdef NOT LIKE '%UNIQUE%'",
  );
  const checks = model.results.map(
    ({ name, spec, characteristic, value, tolerance, lowerLimit = null }, at) =>
      `(${at}, $$${name}$$, $$${spec}$$, '${characteristic}', ${value}::float8, ${tolerance}::float8, ${lowerLimit}::float8)`,
  );
  const plan = `(VALUES ${checks.join()}) AS plan (position, name, spec, kind, value, tolerance, lower_limit)`;
  const report = deflateSync(JSON.stringify({ results: model.results })).toString("hex");
  await sql(`
    SET maintenance_work_mem = '500MB'; SET work_mem = '200MB'; SET jit = off;
    TRUNCATE parts, results, details, origins;
    DROP INDEX ${indexes.map(({ indexname }) => indexname).join()};
    INSERT INTO series (station, part, simulated)
    SELECT 'Station ' || n, $$${model.part}$$, 1 FROM generate_series(1, ${stations}) n;
    INSERT INTO characteristics (series, name, spec, kind, is_diameter)
    SELECT id, name, spec, kind, 0 FROM series, ${plan} ORDER BY id, position;
    INSERT INTO parts (number, series, measured_at, order_key, id, serial, verdict, batch, machine, spindle, operator, tool, has_traces)
    SELECT n, n % ${stations} + 1, at, at, lpad(to_hex(n), 8, '0') || '${filledId(0).slice(8)}', 'OLD-' || n,
      CASE WHEN n % 97 = 0 THEN 'fail' ELSE 'pass' END,
      'B' || n / 5000, 'M' || n % 20, (n % 3)::text, 'O' || n * 10::bigint / ${parts}, 'T' || n / 2000 % 40, 0
    FROM (SELECT n, ${endMs - YEAR_MS} + n * ${Math.floor(YEAR_MS / parts)}::bigint AS at FROM generate_series(1, ${parts}) n) timed;
    SELECT setval(pg_get_serial_sequence('parts', 'number'), ${parts});
    INSERT INTO details SELECT n, '0', NULL, '\\x${report}' FROM generate_series(100, ${parts}, 100) n;
    INSERT INTO results (part, position, characteristic, value, tolerance, lower_limit, verdict)
    SELECT n, position, n % ${stations} * ${checks.length} + position + 1,
      CASE WHEN n % 97 = 0 AND position = 0 THEN 1.1 * tolerance ELSE value + 0.0002 * (random() + random()) END,
      tolerance, lower_limit, CASE WHEN n % 97 = 0 AND position = 0 THEN 'fail' ELSE 'pass' END
    FROM generate_series(1, ${parts}) n, LATERAL (SELECT * FROM ${plan} WHERE n > 0 OFFSET 0) plan;
    INSERT INTO tallies SELECT series, measured_at / 3600000, verdict, count(*) FROM parts GROUP BY 1, 2, 3;
    INSERT INTO hours SELECT measured_at / 3600000, min(order_key), max(order_key) FROM parts GROUP BY 1;
    ${indexes.map(({ indexdef }) => indexdef).join(";")}`);
  // What autovacuum would have done over the year.
  await runSql(url, "VACUUM formgauge.parts");
  await runSql(url, "ANALYZE");
  await runSql(url, "CHECKPOINT");
}
