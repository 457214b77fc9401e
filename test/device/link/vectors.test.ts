// Makes protocol/vectors.json with the second implementation, and holds both ends to that file.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { openColumn, sealColumn, sendValues } from "../../../host/device/controller/columns.js";
import { ControllerJob } from "../../../host/device/controller/job.js";
import { defineModel, measure } from "../../../host/device/controller/model-operations.js";
import { rangeOfRun, readRun } from "../../../host/device/controller/trace-operations.js";
import { WORLD } from "../../../host/common/geometry/frame.js";
import { Exchange } from "../../../host/device/link/exchange.js";
import { Arguments, decodeReply, encodeRequest } from "../../../host/device/link/packets.js";
import { Op, PROTOCOL_REVISION, Status } from "../../../protocol/wire.js";
import { checksum, differences, doubles, reply, request, sealed, signed, split, word, words } from "./reference.js";

const PATH = "protocol/vectors.json";
const TAG = 1000;
const READINGS = [0, 3, 40, 2, -1, -24, -5, 1];
const STEP_MM = 2 ** -10;

/** Eight readings on a face, and their distance from the plane z = 0: from −24 to 40 steps, which is 0.0625 mm. */
function wholeJob() {
  const steps = [
    ["Begin", "B", words(1)],
    ["Column", "C", words(0, 8)],
    ["Data", "D", words(0, 0) + differences(READINGS)],
    ["Seal", "K", words(0, 8, checksum(READINGS), 4) + doubles(0, STEP_MM / 16)],
    ["Set", "S", words(0, 2, 8, 0, 0, 1, 0) + doubles(0, 1 / 8, 20)],
    ["Range", "r", words(0, 0, 8, 1), signed(-24 * 16) + signed(40 * 16)],
    ["Read", "v", words(0, 0, 8), differences(READINGS.map((reading) => reading * 16))],
    ["Model", "M", words(1, 0, 0) + doubles(20, 0, 0, 0, 1, 0, 0, 0, 0, 1)],
    ["Member", "N", words(0, 0, 8, 0, 0, 0, 0, 0) + doubles(0, 0, 0)],
    ["Measure", "m", words(0, 0), doubles(0, 40 * STEP_MM, -24 * STEP_MM) + words(2, 5) + doubles(0)],
    ["End", "e", words(1), words(0)],
  ];
  return steps.map(([what, letter, args, results], step) => ({
    what,
    request: request(letter, TAG, step, step, args),
    reply: reply(letter, TAG, step, step + 1, 0, results),
  }));
}

function recovery() {
  const rows = [
    ["A step of a job that has not begun", ["C", 0, 1, words(0, 8)], [0, 2]],
    ["Begin", ["B", 1, 0, words(1)], [1, 0]],
    ["A step after a lost one", ["D", 3, 2, words(0, 0, 0)], [1, 1]],
    ["Poll", ["?", 4, 0], [1, 1]],
    ["The lost step", ["C", 5, 1, words(0, 8)], [2, 0]],
    ["The same again, which is not run", ["C", 6, 1, words(0, 8)], [2, 0]],
    ["An unknown question", ["z", 7, 2], [3, 4]],
    ["A seal with nothing to seal halts the job", ["K", 8, 3, words(0, 8, 0, 0) + doubles(0, 1)], [4, 6]],
    ["Every later step gets that status", ["e", 9, 4, words(1)], [5, 6]],
  ];
  return rows.map(([what, [letter, ticket, step, args], [nextStep, status]]) => ({
    what,
    request: request(letter, TAG + 1, ticket, step, args),
    reply: reply(letter, TAG + 1, ticket, nextStep, status),
  }));
}

const withDigits = (encode, values) => values.map((value) => ({ value, digits: encode(value) }));
const hello = request("H", TAG, 0, 0, words(1));

const made = {
  version: 1,
  words: withDigits(word, [0, 1, 31, 32, 1000, 1023, 1024, 2 ** 30 - 1, 2 ** 30, 2 ** 32 - 1]),
  signed: withDigits(signed, [0, -1, 1, -16, 16, 1000, 2 ** 31 - 1, -(2 ** 31)]),
  doubles: withDigits(doubles, [0, 1, -2.5, 0.1, 1e-9, 123456.789]),
  checksums: [[0], [-1], READINGS].map((values) => ({ values, checksum: checksum(values) })),
  hello,
  greeting: reply("H", TAG, 0, 0, 0, words(1, 0, 0x1234567, 1, 77, 0, 4096, 256, 57000)),
  heartbeat: reply("W", 0, 0, 0, 0),
  ignored: [
    hello.replace("H", "I"),
    hello.slice(1),
    hello.replace(/.\n/, "\n"),
    hello.replace(/\*.*/, (check) => check.toLowerCase()),
    sealed(`$H${words(TAG, 0)}`),
  ],
  job: wholeJob(),
  recovery: recovery(),
};

test("the file is what the document's rules give (`vitest -u` writes it)", () =>
  expect(`${JSON.stringify(made, null, 2)}\n`).toMatchFileSnapshot(`../../../${PATH}`));

test("the document's lines are in the file, and it has every operation and status", () => {
  const document = readFileSync("protocol/README.md", "utf8");
  const lines = document.match(/[$!][0-~]+\*[0-9A-F]{8}/g);
  expect(lines.length).toBeGreaterThan(10);
  for (const line of lines) expect(readFileSync(PATH, "utf8")).toContain(JSON.stringify(`${line}\n`));
  const entries = (codes) => Object.entries(codes).filter(([, code]) => typeof code === "number");
  for (const [name, code] of entries(Op)) expect(document).toContain(`${name} \`${String.fromCharCode(code)}\``);
  for (const [name, code] of entries(Status)) expect(document).toMatch(new RegExp(`\\| ${code} +\\| ${name} `));
});

describe.each(["core", "full"])("the %s module", (build) => {
  /** A board whose clock stands still. */
  function boot() {
    const module = new WebAssembly.Instance(new WebAssembly.Module(readFileSync(`build/${build}.wasm`))).exports;
    module.boot(77, 1, 0, 4096, 256, 1, 1);
    const memory = Buffer.from(module.memory.buffer);
    const output = (length) => memory.toString("latin1", module.outputPointer(), module.outputPointer() + length);
    const answer = (line) => {
      const length = memory.write(line, module.inputPointer(), "latin1");
      let replies = "";
      for (let next = 0; next < length; replies += output(module.takeOutput())) next = module.receive(next, length, 0);
      return replies;
    };
    return { answer, heartbeat: output(module.heartbeat()) };
  }

  test.each(["job", "recovery"])("gives the %s's replies byte for byte", (name) => {
    const { answer } = boot();
    expect(made[name].map((row) => ({ ...row, reply: answer(row.request) }))).toEqual(made[name]);
  });

  test("gives the same replies however the requests are cut up", () => {
    const [requests, replies] = ["request", "reply"].map((side) => made.job.map((row) => row[side]).join(""));
    for (let size = 1; size <= 256; size++) {
      const pieces = requests.match(new RegExp(`.{1,${size}}`, "gs"));
      expect(pieces.map(boot().answer).join(""), `pieces of ${size}`).toBe(replies);
    }
  });

  test("greets, and ignores what is no packet", () => {
    const { answer, heartbeat } = boot();
    expect([heartbeat, ...made.ignored.map(answer)]).toEqual([made.heartbeat, ...made.ignored.map(() => "")]);
    const own = [...split(made.greeting).values.with(5, Number(build === "full")), PROTOCOL_REVISION];
    expect(split(answer(hello)).values).toEqual(own.with(6, expect.any(Number)).with(12, expect.any(Number)));
  });
});

describe("the host", () => {
  const resultsOf = (digits) => decodeReply(reply("r", 1, 0, 0, 0, digits).trimEnd()).results;
  const text = (bytes) => Buffer.from(bytes).toString("latin1");

  test("writes and reads each number", () => {
    for (const { value, digits } of made.words) {
      expect([text(new Arguments().words(value).encode()), resultsOf(digits).word()]).toEqual([digits, value]);
    }
    for (const { value, digits } of made.doubles) {
      expect([text(new Arguments().doubles(value).encode()), resultsOf(digits).double()]).toEqual([digits, value]);
    }
    for (const { value, digits } of made.signed) expect(resultsOf(digits).signed()).toBe(value);
    expect(text(encodeRequest(Op.Hello, TAG, 0, 0, new Arguments().words(1).encode()))).toBe(hello);
  });

  test("sends the job's requests byte for byte, and finds its answer in the replies", async () => {
    const sent = [];
    const write = (bytes) => exchange.hear(decodeReply(made.job[sent.push(text(bytes)) - 1].reply.trimEnd()));
    const exchange = new Exchange(
      { connection: { write }, clock: { nowMs: () => 0 }, byteMs: 0, windowBytes: 4096 },
      TAG,
    );
    const job = new ControllerJob(exchange, { lineBytes: 256 });
    const column = { values: Int32Array.from(READINGS), shift: 4, originMm: 0, stepMm: STEP_MM / 16 };
    const run = { set: { id: 0, count: 8, ...column }, first: 0, count: 8 };
    job.send(Op.Begin, new Arguments().words(1));
    openColumn(job, 0, 8);
    sendValues(job, 0, 0, column.values);
    sealColumn(job, 0, column);
    job.send(Op.Set, new Arguments().words(0, 2, 8, 0, 0, 1, 0).doubles(0, 1 / 8, 20));
    expect((await rangeOfRun(job, run)).spanMm).toBe(0.0625);
    expect([...(await readRun(job, run))]).toEqual(READINGS.map((reading) => reading * STEP_MM));
    const member = { run, shape: 0, flipped: false, above: 0, below: 0, sizeMm: 0, extra: 0, biasMm: 0 };
    defineModel(job, { frame: WORLD, freedoms: 0, leverMm: 20, members: [member] });
    expect(await measure(job, 0, false)).toMatchObject({ peakMm: 40 * STEP_MM, valleyMm: -24 * STEP_MM });
    await job.report(1);
    expect(sent).toEqual(made.job.map((row) => row.request));
  });
});
