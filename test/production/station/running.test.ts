import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statfsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Store } from "../../../host/production/store/database.js";
import { ROUTES } from "../../../host/apps/dashboard/routes.js";
import { scratchFolder } from "../store/fixtures.js";
import { ringPlan, station, until } from "./harness.js";
import { twoPlans } from "./two-plans.js";

const [TOKEN, VIEWER] = ["the-operators-own-token", "the-viewers-own+token"];

const simulatedRing = (folder) => ringPlan(folder, { simulate: { points: 72 }, radius: 5 });
const dfqNames = (folder) => readdirSync(folder).filter((name) => name.endsWith(".dfq"));
const idsIn = (path) =>
  [...readFileSync(path, "latin1").matchAll(/^K0009\/1 .*?([\da-f-]{36})\r$/gm)].map(([, id]) => id);

function storedIds(db) {
  const store = Store.open(db);
  const rows = store.all("SELECT id FROM parts WHERE verdict != 'no-result' ORDER BY number");
  store.close();
  return rows.map(({ id }) => id);
}

test("a viewer's token looks at everything and changes nothing, and metrics keep a name as text", async () => {
  const [folder, name] = [scratchFolder(), 'A "b"\\\nc'];
  const flags = ["--start", "request", "--name", name, "--token", TOKEN, "--viewer-token", VIEWER];
  const { url } = await station(...simulatedRing(folder), ...flags, "--disk-reserve", "1e12");
  const call = (token, path, method = "GET") =>
    fetch(url + path.slice(1), { method, headers: { authorization: `Bearer ${token}` } });
  const { id, verdict } = await (await call(TOKEN, "/api/start", "POST")).json();
  for (const [method, path] of Object.keys(ROUTES).map((route) => route.replace("ID", id).split(" "))) {
    expect((await call("no-token-of-this-station", path, method)).status, path).toBe(401);
    const { status } = await call(VIEWER, path, method);
    expect(method === "GET" ? [200, 400] : [403], path).toContain(status);
  }
  const signedIn = await fetch(`${url}?token=${VIEWER}`, { redirect: "manual" });
  const headers = { cookie: signedIn.headers.get("set-cookie").split(";")[0] };
  expect(await (await fetch(`${url}api/access`, { headers })).json()).toEqual({ mayOperate: false });
  expect(await (await call(TOKEN, "/api/access")).json()).toEqual({ mayOperate: true });

  expect(await (await call(VIEWER, "/health")).json()).toMatchObject({
    ok: true,
    warnings: [expect.stringMatching(/MB free/)],
  });
  const metrics = (await (await call(VIEWER, "/metrics")).text()).split("\n");
  const labels = String.raw`station="A \"b\"\\\nc",part="Ring",simulated="true"`;
  expect(metrics).toContain(`formgauge_parts_total{${labels},verdict="${verdict}"} 1`);
  expect(metrics).toContain(`formgauge_ready{${labels}} 1`);
  const { blocks, bsize } = statfsSync(folder);
  const { series } = await (await call(VIEWER, "/api/status")).json();
  expect(series[0].status.disk).toMatchObject({ totalBytes: blocks * bsize, low: true });
});

test("DFQ files hold each part once, though the station is killed and the quality system takes files away", async () => {
  const folder = scratchFolder();
  const [[plan, db], out, taken] = [simulatedRing(folder), join(folder, "dfq"), []];
  const take = () => {
    for (const name of dfqNames(out)) {
      taken.push(idsIn(join(out, name)));
      rmSync(join(out, name));
    }
  };
  for (const files of [1, 4]) {
    const running = await station(plan, db, "--dfq", out, "--cycle", "0.05");
    await until(() => dfqNames(out).length >= files);
    await running.kill();
    take();
  }
  await (
    await station(plan, db, "--dfq", out, "--simulate", "1")
  ).closed;
  // As if the kill had come between the note in the database and the new name.
  const newest = dfqNames(out).find((name) => idsIn(join(out, name))[0] === storedIds(db).at(-1));
  renameSync(join(out, newest), join(out, `.${newest}.partial`));
  take();
  expect(taken.filter((ids) => ids.length !== 1)).toEqual([]);
  await (
    await station(plan, db, "--dfq", out, "--dfq-by", "hour", "--simulate", "3")
  ).closed;
  take();
  expect(taken.flat().sort()).toEqual(storedIds(db).sort());
  expect(taken.some((ids) => ids.length > 1)).toBe(true);
  expect(readdirSync(out)).toEqual([]);
});

test("a batch's file comes when the batch ends, or when its folder is back, and backups keep coming", async () => {
  const folder = scratchFolder();
  const [out, backups] = [join(folder, "dfq"), join(folder, "backups")];
  const schedule = ["--backup", backups, "--backup-hours", "0.0003", "--backup-keep", "1"];
  const rig = await twoPlans({ flags: ["--dfq", out, "--dfq-by", "batch", ...schedule] });
  const health = await fetch(`${rig.running.url}health`);
  expect([health.status, (await health.json()).problems]).toEqual([503, ["No plan is chosen."]]);
  await rig.post("fields", { batch: "../7:a" });
  const measure = async (part) => (await rig.post("start", { part })).id;
  const ids = [await measure("Bolt"), await measure("Nut"), await measure("Bolt")];
  rmSync(out, { recursive: true });
  await rig.post("fields", { batch: "8" });
  await until(async () => /DFQ files cannot be written/.test((await rig.status()).notices));
  expect(await rig.judge({})).toBe("Bolt pass");
  mkdirSync(out);
  await until(async () => (await rig.status()).notices.length === 0);
  expect(readdirSync(out)).toEqual([expect.stringMatching(/^\d{8}T\d{6}_Lathe_-7-a_[\da-f]{12}\.dfq$/)]);
  expect(idsIn(join(out, readdirSync(out)[0]))).toEqual([ids[0], ids[2]]);

  // The copy that is under way may have begun before the last part.
  for (const copies = new Set(); copies.size < 3;)
    await until(async () => copies.size < copies.add((await rig.status()).backup.lastAt).size);
  await rig.running.kill("SIGTERM");
  const [copy, ...others] = readdirSync(backups).filter((name) => name.endsWith(".db"));
  expect([storedIds(join(backups, copy)), others, dfqNames(out).length]).toEqual([storedIds(rig.db), [], 2]);
});
