import { mkdirSync, mkdtempSync, readdirSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Readable } from "node:stream";
import { Command } from "commander";
import { afterAll, describe, expect, test, vi } from "vitest";
import { addInputOptions, readOptions } from "../../../host/apps/cli/input-options.js";
import { parseExclusion } from "../../../host/reading/input/exclusion.js";
import * as limits from "../../../host/reading/input/limits.js";
import { readNominalShape } from "../../../host/reading/input/nominal-shape.js";
import { readProbeFile } from "../../../host/reading/input/probe-file.js";
import { readSpindleError, writeSpindleError } from "../../../host/reading/input/spindle-error.js";
import { GaugeError } from "../../../host/common/errors.js";
import { qif, read, refusal, workbook } from "./samples.js";

const folder = mkdtempSync(join(tmpdir(), "formgauge-input-"));
afterAll(() => rmSync(folder, { recursive: true }));

function saved(name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

test("a file is read from its path, or from standard input", async () => {
  expect([...(await readProbeFile(saved("a.csv", "x,y\n1,2\n"))).data.y]).toEqual([2]);
  const input = vi
    .spyOn(process, "stdin", "get")
    .mockReturnValue(Readable.from(["x,y\n1,", "3\n"].map((part) => Buffer.from(part))));
  expect([...(await readProbeFile("-")).data.y]).toEqual([3]);
  input.mockRestore();
});

test("a refusal names the file", async () => {
  expect(await refusal(readProbeFile(join(folder, "none.csv")))).toMatch(/none.csv: there is no such file/);
  expect(await refusal(readProbeFile(folder))).toMatch(/folder/);
  expect(await refusal(readNominalShape(saved("cam.csv", "u,v\n1,2\n")))).toMatch(/cam.csv: .*headed x \(mm\)/);
});

describe("limits", () => {
  test("on points", async () => {
    const grid = `${"5,".repeat(999)}5\n`.repeat(limits.MAX_POINTS / 1000);
    expect((await read(grid, { pitch: [1, 1] })).summary.points).toBe(limits.MAX_POINTS);
    expect(await refusal(read(`deviation\n${"5\n".repeat(limits.MAX_POINTS + 1)}`))).toMatch(
      /limit of 2,000,000 points/,
    );
  });

  test("on a file's size", async () => {
    const path = saved("huge.csv", "");
    truncateSync(path, limits.MAX_FILE_BYTES + 1);
    expect(await refusal(readProbeFile(path))).toMatch(/limit of 200 MB/);
  });

  test("on coordinates, lines, titles and nesting", async () => {
    expect([...(await read("x,y\n-1e7,0\n")).data.x]).toEqual([-limits.MAX_COORDINATE_MM]);
    expect(await refusal(read("x (m),y\n10001,0\n"))).toMatch(/line 2.*out of range/);
    expect(await refusal(read(`x,y\n${"1".repeat(limits.MAX_LINE_CHARACTERS + 1)}`))).toMatch(/line 2 is longer/);
    expect(await refusal(read(`${"title\n".repeat(2 * limits.MAX_TITLE_ROWS)}x,y\n1,2\n`))).toMatch(/1,000 title rows/);
    expect(await refusal(read("\n".repeat(limits.MAX_LINES + 1)))).toMatch(/10,000,000 lines/);
    expect(await refusal(read(qif("<a>".repeat(limits.MAX_XML_DEPTH))))).toMatch(/nested/);
  });

  test("on what a workbook unpacks to, whatever it declares", async () => {
    const declaring = (size) => {
      const bytes = workbook({ Data: [[1, 2]] });
      bytes.writeUInt32LE(size, bytes.indexOf("PK\x01\x02") + 24);
      return bytes;
    };
    expect(await refusal(read(declaring(limits.MAX_WORKBOOK_BYTES + 1)))).toMatch(/unpacks to more than the limit/);
    expect(await refusal(read(declaring(10)))).toMatch(/damaged/);
  });
});

describe("a spindle's error", () => {
  test("comes back as it was written, and leaves no draft", async () => {
    const own = join(folder, "spindle");
    mkdirSync(own);
    const path = join(own, "error.json");
    const errorMm = Float64Array.of(1 / 3, -1e-9, 0);
    await writeSpindleError(path, { errorMm: [0, 0, 0] }, "reversal");
    await writeSpindleError(path, { errorMm }, "reversal");
    expect(await refusal(writeSpindleError(path, { errorMm: [0, NaN, 0] }, "reversal"))).toMatch(/errorMm/);
    expect(await refusal(writeSpindleError(own, { errorMm }, "reversal"))).toMatch(/cannot be written/);
    expect(await readSpindleError(path)).toEqual({ errorMm });
    expect([...readdirSync(own), ...readdirSync(folder)].filter((name) => name.endsWith(".tmp"))).toEqual([]);
  });

  test("is read in version 1, and refused in another", async () => {
    const stored = (version, errorMm) =>
      saved("s.json", JSON.stringify({ format: "formgauge-spindle-error", version, errorMm }));
    expect([...(await readSpindleError(stored(1, [1, 2, 3]))).errorMm]).toEqual([1, 2, 3]);
    expect(await refusal(readSpindleError(stored(2, [1, 2, 3])))).toMatch(/version "2"/);
    expect(await refusal(readSpindleError(stored(1, [1, null, 3])))).toMatch(/errorMm/);
    expect(await refusal(readSpindleError(saved("s.json", "null")))).toMatch(/not a spindle-error file/);
  });
});

test("an exclusion is a range of degrees, or auto", () => {
  expect(["345:11", " -15,5° : 11 ", "AUTO"].map(parseExclusion)).toEqual([[345, 11], [-15.5, 11], "auto"]);
  for (const text of ["", "10", "10:", "1:2:3", "a:b", "5:5", "0:360", "400:10"])
    expect(() => parseExclusion(text)).toThrow(GaugeError);
});

test("flags become read options", () => {
  const parse = (...words) => {
    const command = addInputOptions(new Command().exitOverride().configureOutput({ writeErr: () => undefined }));
    return readOptions(command.parse(words, { from: "user" }).opts());
  };
  expect(parse("--columns", "_, x,y", "--angle-unit", "rad")).toEqual({ columns: ["_", "x", "y"], angleUnit: "rad" });
  expect(parse("--columns", "angle deviation").columns).toEqual(["angle", "deviation"]);
  expect(["2.5", "2.5,10", "2,5x10", "2x5"].map((text) => parse("--pitch", text).pitch)).toEqual([
    [2.5, 2.5],
    [2.5, 10],
    [2.5, 10],
    [2, 5],
  ]);
  for (const text of ["0", "0,5", "1,2,3", "wide"]) expect(() => parse("--pitch", text)).toThrow(/pitch/);
});
