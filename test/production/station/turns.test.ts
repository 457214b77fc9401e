import { describe, expect, test, vi } from "vitest";
import { AngledTurn, PartBoundaries } from "../../../host/production/station/probes/angled-turn.js";
import { turnFault } from "../../../host/production/station/probes/channel.js";
import { Mastering } from "../../../host/production/station/probes/mastering.js";
import { TimedTurn } from "../../../host/production/station/probes/timed-turn.js";
import { turnRules } from "../../../host/production/station/probes/turn.js";
import { scratchStore } from "../store/fixtures.js";

const INDEX = { kind: "index" };
const shape = (degrees) => 0.01 * Math.sin((degrees * Math.PI) / 180);
const reading = (mm, angle, channel = 1) => ({ kind: "readings", values: new Map([[channel, mm]]), angle });
const range = (count, of = (at) => at) => Array.from({ length: count }, (_, at) => of(at));
const noise = (at) => 1e-4 * ((Math.sin(at * at * 12.9898) * 43758.5453) % 1);

/** Feeds telegrams, 10 ms apart unless told, until the turn is complete. */
function run(settings, telegrams, { timeOf = (at) => 10 * at, channels = [1] } = {}) {
  const turn = new (settings.index || settings.rpm ? TimedTurn : AngledTurn)("p", turnRules(settings), channels);
  telegrams.forEach((telegram, at) => turn.complete || turn.add(telegram, timeOf(at)));
  return turn;
}

describe("with angles in the data", () => {
  const turnOf = (angles) =>
    run(
      {},
      angles.map((angle) => reading(shape(angle), angle)),
    );

  test.each([
    ["from 0", (at) => 2 * at],
    ["across 0", (at) => (200 + 2 * at) % 360],
    ["backwards", (at) => (1000 - 2 * at) % 360],
    ["never wrapped", (at) => 7000 + 2 * at],
  ])("a turn %s ends with its last reading", (_, angleOf) => {
    expect(turnOf(range(179, angleOf)).complete).toBe(false);
    for (const count of [180, 400]) {
      const turn = turnOf(range(count, angleOf));
      expect([turn.complete, turn.traces.get(1).angles]).toEqual([true, range(180, angleOf)]);
    }
  });

  test("channels that take turns each get a whole one", () => {
    const turn = run(
      {},
      range(400, (at) => reading(at, 2 * (at >> 1), 1 + (at % 2))),
      { channels: [1, 2] },
    );
    expect(turn.traces.get(2).readingsMm).toEqual(range(180, (at) => 2 * at + 1));
  });

  test("a standing spindle's latest reading is the one that counts", () => {
    const turn = run({}, [reading(9, 0), ...range(180, (at) => reading(1, 2 * at))]);
    expect(turn.traces.get(1).readingsMm).toEqual(range(180, () => 1));
  });

  test.each([
    [/stalled after 200°/, range(900, (at) => Math.min(at, 200))],
    [/jumped from 99° to 130°/, range(360, (at) => (at < 100 ? at : at + 30))],
    [/turning back/, range(360, (at) => 100 - Math.abs(100 - at))],
    [/36 readings/, range(36, (at) => 10 * at)],
  ])("no result: %s", (message, angles) => expect(() => turnOf(angles)).toThrow(message));

  test("an error telegram, or a channel that never speaks, ends the turn", () => {
    expect(() => run({}, [reading(0, 0), { kind: "fault", reason: "911" }])).toThrow(/sent 911/);
    expect(() =>
      run(
        {},
        range(900, (at) => reading(0, at)),
        { channels: [1, 2] },
      ),
    ).toThrow(/no reading on channel 2/);
  });

  test("a stream is divided where the angle starts again, or after a silence", () => {
    const boundaries = new PartBoundaries(1000);
    const angles = [0, 10, 20, 0, 10, 180, 350, 360, 0, 10, 20];
    const begins = angles.map((angle, at) => boundaries.beginsPart(reading(0, angle), at === 10 ? 5000 : at));
    expect(begins.flatMap((yes, at) => (yes ? at : []))).toEqual([0, 3, 8, 10]);
  });
});

describe("with an index mark", () => {
  const settings = { index: "IDX" };
  const between = (count, of = (at) => shape((360 * at) / count)) => [
    INDEX,
    ...range(count, (at) => reading(of(at))),
    INDEX,
  ];

  test("the readings between two marks are spread over the turn", () => {
    const turn = run(settings, [reading(9), ...between(120), reading(9)]);
    expect(turn.traces.get(1)).toEqual({
      angles: range(120, (at) => 3 * at),
      readingsMm: range(120, (at) => shape(3 * at)),
    });
  });

  test("channels that are asked in turn keep their half step apart", () => {
    const telegrams = [INDEX, ...range(120, (at) => reading(at, undefined, 1 + (at % 2))), INDEX];
    expect(run(settings, telegrams, { channels: [1, 2] }).traces.get(2).angles).toEqual(range(60, (at) => 6 * at + 3));
  });

  test.each([
    [/20 readings/, settings, between(20)],
    [/not 60 rpm/, { ...settings, rpm: 60 }, between(200)],
    [/no index mark/, { ...settings, rpm: 60 }, between(900)],
    [/too unevenly/, settings, between(120), { timeOf: (at) => 10 * at + (at > 60 ? 800 : 0) }],
  ])("no result: %s", (message, rules, telegrams, options) =>
    expect(() => run(rules, telegrams, options)).toThrow(message),
  );
});

describe("with a stated speed", () => {
  const atSpeed = (of, options) =>
    run(
      { rpm: 30 },
      range(300, (at) => reading(of(1.8 * at) + noise(at))),
      options,
    );

  test("a turn is as long as the speed says", () => {
    const turn = atSpeed(shape);
    expect([turn.complete, turn.traces.get(1).angles]).toEqual([true, range(200, (at) => (360 * at) / 200)]);
  });

  test("readings that come unevenly give no result", () =>
    expect(() => atSpeed(shape, { timeOf: (at) => 10 * at + (at > 100 ? 200 : 0) })).toThrow(/too unevenly/));

  test.each([
    ["goes once round", shape, undefined],
    ["stops", (degrees) => shape(Math.min(degrees, 250)), /rpm/],
    ["turns 20 % slowly", (degrees) => shape(0.8 * degrees), /rpm/],
    ["turns 3 % slowly", (degrees) => shape(0.97 * degrees), /rpm/],
  ])("the seam shows a part that %s", (_, of, remedy) => {
    const fault = turnFault({ feature: {} }, atSpeed(of).traces.get(1), {}, turnRules({ rpm: 30 }), (mm) => mm);
    expect(fault).toEqual(remedy && ["does not end its turn where it began", expect.stringMatching(remedy)]);
  });
});

describe("mastering", () => {
  const channel = { probe: "p", channel: 1, radius: 8, master: { values: [0.01, 0.11], hours: 2 } };
  const owner = { station: "s", part: "Ring", planDigest: "0" };

  test("two masters set zero and gain, which outlast a restart but not their hours", async () => {
    const store = scratchStore();
    const first = new Mastering([channel], store, owner);
    await first.accept(1, [0.5]);
    expect(first.status().obstacle.message).toMatch(/is not done/);
    await first.accept(2, [0.58]);
    const restarted = new Mastering([channel], store, owner);
    expect(restarted.correct(channel, 0.54)).toBeCloseTo(0.06, 12);
    expect(restarted.status().obstacle).toBeUndefined();
    vi.setSystemTime(Date.now() + 2 * 3_600_000 + 1);
    const { obstacle } = restarted.status();
    vi.useRealTimers();
    expect(obstacle.message).toMatch(/has expired/);
  });

  test.each([
    ["other masters", { master: { values: [0] } }, {}],
    ["another radius", { radius: 9 }, {}],
    ["another part", {}, { part: "Sleeve" }],
  ])("one that was made for %s does not hold", async (_, change, ownerChange) => {
    const store = scratchStore();
    const first = new Mastering([channel], store, owner);
    await first.accept(1, [0.5]);
    await first.accept(2, [0.58]);
    const other = new Mastering([{ ...channel, ...change }], store, { ...owner, ...ownerChange });
    expect(other.status().obstacle.message).toMatch(/probe p channel 1 is not done/);
  });

  test("the same master twice, or the second first, changes nothing", async () => {
    const mastering = new Mastering([channel], scratchStore(), owner);
    await expect(mastering.accept(2, [0.6])).rejects.toThrow(/not next/);
    await mastering.accept(1, [0.5]);
    await expect(mastering.accept(2, [0.5001])).rejects.toThrow(/gain of 1000/);
    expect([mastering.next, mastering.correct(channel, 0.5), mastering.status().device.ok]).toEqual([1, 0.5, false]);
  });
});
