import { once } from "node:events";
import { createServer, request } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { Access } from "../../../host/apps/dashboard/access.js";
import { formgauge, listening, ovalLines, SHAFT, station } from "../../production/station/harness.js";
import { scratchFolder } from "../../production/store/fixtures.js";

const TOKEN = "a-token-for-this-test";
const simulated = (...more) =>
  station(SHAFT, join(scratchFolder(), "parts.db"), "--simulate", "--start", "request", ...more);

/** Unlike fetch, this sends any header and any path as given. */
async function call({ url }, path, { body, ...options } = {}) {
  const sent = request(url, { path, agent: false, method: body === undefined ? "GET" : "POST", ...options });
  const [response] = await once(sent.end(body), "response");
  sent.on("error", () => {});
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}

test("each request gets its answer, or its refusal with a reason", async () => {
  const running = await simulated();
  const { id } = await running.post("start");
  const start = (headers) => ({ body: "", headers });
  for (const [status, path, options] of [
    [200, "/api/start", start({ origin: running.url.slice(0, -1) })],
    [403, "/api/start", start({ origin: "http://other.example" })],
    [403, "/api/start", start({ origin: "null" })],
    [403, "/api/status", { headers: { host: "other.example" } }],
    [403, "/api/status", { headers: { "sec-fetch-site": "cross-site" } }],
    [404, "/api/start"],
    [400, "/api/start", { body: "{" }],
    [400, "/api/start", { body: '{"serial":7}' }],
    [413, "/api/start", { body: "x".repeat(5000) }],
    [413, "/api/start", { body: "x".repeat(5000), headers: { "transfer-encoding": "chunked" } }],
    [413, "/api/evaluate?spec=x", start({ "content-length": 33e6 })],
    [422, "/api/evaluate?spec=roundness|1", { body: "angle,deviation\n0,oops\n" }],
    [200, "/api/evaluate?spec=roundness|1&columns=angle,deviation&radius=5", { body: ovalLines(0.001) }],
    [422, "/api/master", { body: '{"master":1}' }],
    [404, "/../package.json"],
    [404, "/api/parts/%"],
    [400, "/api/trends?series=1&parts=1000000"],
    [400, "/api/parts?cursor=1;2"],
    [422, "/api/export?format=csv&from=yesterday"],
    [422, "/api/frame?spec=%3Cscript%3E"],
  ]) {
    const answer = await call(running, path, options);
    expect(answer.status, path).toBe(status);
    if (status !== 200) expect(JSON.parse(answer.body).error.remedy).toMatch(/\w/);
  }
  expect(running.parts()).toHaveLength(2);
  const svg = expect.stringMatching(/^<svg/);
  expect(await running.get(`parts/${id}/pictures`)).toEqual({
    checks: new Array(5).fill(expect.objectContaining({ plot: svg })),
  });
  expect((await call(running, "/api/export?format=dfq")).body).toContain(id);
  expect((await call(running, "/")).headers["content-security-policy"]).toMatch(/default-src 'self'/);
  expect(await running.kill("SIGTERM")).toBe(process.platform === "win32" ? null : 0);
});

test("with a token, nothing is served without it", async () => {
  const running = await simulated("--token", TOKEN);
  for (const path of ["/", "/main.js", "/api/status", "/api/events", "/?token=wrong", `/api/status?token=${TOKEN}`]) {
    expect((await call(running, path, { headers: { authorization: "Bearer wrong" } })).status, path).toBe(401);
  }
  const [cookie] = (await call(running, `/?token=${TOKEN}`)).headers["set-cookie"];
  expect(cookie).toMatch(/HttpOnly/);
  for (const headers of [{ authorization: `Bearer ${TOKEN}` }, { cookie: cookie.split(";")[0] }]) {
    expect((await call(running, "/api/status", { headers })).status).toBe(200);
  }
});

test("beyond loopback a token is a must, and only addresses and listed names are the station's", () => {
  const address = { host: "0.0.0.0", port: 0 };
  expect(() => new Access({ address })).toThrow(/needs a token/);
  expect(() => new Access({ address, token: "short" })).toThrow(/not usable/);
  const access = new Access({ address, token: TOKEN, hosts: ["Gauge.example"] });
  const check = (host) => () => access.checkSender({ headers: { host } });
  for (const host of ["192.0.2.7:8101", "[2001:db8::7]", "gauge.example:80"]) expect(check(host)).not.toThrow();
  for (const host of ["other.example", "127.0.0.1.example", undefined]) expect(check(host)).toThrow(/names/);
});

test("a port that is taken is refused in words", async () => {
  const other = createServer();
  onTestFinished(() => void other.close());
  const args = ["--simulate", "1", "--db", join(scratchFolder(), "parts.db"), "--listen", `${await listening(other)}`];
  expect(formgauge("station", SHAFT, ...args)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/uses that port/),
  });
});
