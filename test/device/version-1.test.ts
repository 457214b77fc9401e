// The files in version-1/ were written by formgauge 0.1.0, and gzipped: its two modules, and in requests.txt the lines
// that its host sent for small jobs of every kind.
import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { HostedModule } from "../../host/device/link/hosted-module.js";
import { decodeReply } from "../../host/device/link/packets.js";
import { connect } from "../../host/index.js";
import { countedLine } from "../bench/counted-line.mjs";
import { CYCLE_JOBS } from "../bench/cycle.mjs";
import { series } from "./link/parts.js";
import { split, toDouble } from "./link/reference.js";

const released = (name) => gunzipSync(readFileSync(new URL(`version-1/${name}.gz`, import.meta.url)));
const valuesOf = (result) => (result.results ?? [result]).map(({ value }) => value);
const SAME_MM = 2e-6;
const current = await connect();

async function expectSameValues(gauge, { run }) {
  const expected = valuesOf(await run(current, 1));
  valuesOf(await run(gauge, 1)).forEach((mm, i) => expect(Math.abs(mm - expected[i])).toBeLessThan(SAME_MM));
}

// The released module takes a coarse reading's steps for outliers.
test.each(CYCLE_JOBS.filter(({ name }) => !name.includes("µm, robust")))(
  "the released full module gives $name",
  async (job) => {
    const { gauge } = await countedLine({ module: released("full.wasm"), pageLimit: 32 });
    expect((await gauge.info()).revision).toBe(0);
    await expectSameValues(gauge, job);
  },
);

const FOR_CORE = /reference|encoder|^angles|off centre|scan|arc|keyway|scribed|least|plot|generatrices/;

test.each(CYCLE_JOBS.filter(({ name }) => FOR_CORE.test(name)))(
  "the released core module gives $name in one page",
  async (job) => {
    await expectSameValues(
      (await countedLine({ build: "core", module: released("core.wasm"), pageLimit: 1 })).gauge,
      job,
    );
  },
);

/** A Seal's last argument. It is whole for a column of angles. */
const sealedStepMm = (request) => toDouble(...split(request).values.slice(-2));

/** The lengths in a reply, in millimetres. `stepMm` is that of the last column of readings. */
function lengthsIn({ op, results }, stepMm) {
  const doubles = (count) => series(count, () => results.double());
  const letter = String.fromCharCode(op);
  if (letter === "m") return doubles(3);
  // A minimax's level, or a least-squares fit's size.
  if (letter === "a") return doubles(results.remaining > 22 ? 12 : 11).slice(-1);
  if (letter !== "v") return [];
  let steps = 0;
  return series(results.remaining, () => (steps += results.signed()) * stepMm);
}

test("this module answers the released host's requests as the released module does", () => {
  const replies = [released("full.wasm"), undefined].map((module) => {
    const heard = [];
    const board = { build: "full", module, windowBytes: 4096, lineBytes: 256, pageLimit: 32 };
    new HostedModule(board, (line) => heard.push(decodeReply(line.slice(0, -1)))).receive(released("requests.txt"));
    return heard.slice(1);
  });
  const requests = released("requests.txt").toString("latin1").trimEnd().split("\n");
  expect(replies[1]).toHaveLength(requests.length);
  expect(new Set(requests.map((line) => line[1]))).toEqual(new Set("BCDKSXFTMNrvgamdhe"));
  let stepMm = 0;
  requests.forEach((request, i) => {
    if (request[1] === "K") stepMm = sealedStepMm(request) % 1 || stepMm;
    const [theirs, ours] = replies.map((each) => each[i]);
    expect([ours.status, ours.nextStep], request).toEqual([theirs.status, theirs.nextStep]);
    const expected = lengthsIn(theirs, stepMm);
    const misses = lengthsIn(ours, stepMm).map((mm, k) => Math.abs(mm - expected[k]));
    expect(Math.max(0, ...misses), request).toBeLessThan(SAME_MM);
  });
});
