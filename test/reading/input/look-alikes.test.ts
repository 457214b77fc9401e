// Tables that would read as something else, and the real data that resembles them.
import { describe, expect, test } from "vitest";
import { columnsOf, read, refusal, table, workbook } from "./samples.js";

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const wobble = (index) => ((index * 37) % 29) / 1000;
const heights = (rows, width) =>
  times(rows, (row) => times(width, (column) => wobble(row * row + 3 * column * column + row * column)));
const lattice = (width, rows, step) =>
  times(width * rows, (index) => [step * (index % width), step * Math.floor(index / width), wobble(index)]);
const ring = (count, radius) =>
  times(count, (index) =>
    [Math.cos, Math.sin].map((f) => Number((radius * f((2 * Math.PI * index) / count)).toFixed(5)) + 0),
  );
const asPoints = (rows) => Object.fromEntries(rows[0].map((_, axis) => ["xyz"[axis], rows.map((row) => row[axis])]));
const asGrid = (rows, pitch = 50) => asPoints(rows.flatMap((row, y) => row.map((z, x) => [pitch * x, pitch * y, z])));
const PITCH = { pitch: [50, 50] };

describe.each([
  ["CSV", (rows) => table(rows)],
  ["spaced text", (rows) => table(rows, "  ")],
  ["German text", (rows) => table(rows, ";", "\r\n").replaceAll(".", ",")],
  ["a workbook", (rows) => workbook({ Data: rows })],
])("in %s", (_, save) => {
  test.each([
    ["3 × 3", heights(3, 3)],
    ["3 × 200", heights(200, 3)],
    ["2 × 8", heights(8, 2)],
    ["with an offset", heights(5, 3).map((row) => row.map((z) => Number((z + 25).toFixed(3))))],
    ["tilted", heights(40, 3).map((row, y) => row.map((z) => Number((z + y / 100).toFixed(3))))],
    ["in micrometres", heights(9, 3).map((row) => row.map((z) => Math.round(1000 * z)))],
  ])("a narrow grid, %s, needs --pitch or --columns", async (_, rows) => {
    expect(await refusal(read(save(rows)))).toMatch(/line 1.*--pitch.*--columns x,y/);
    expect(await columnsOf(save(rows), PITCH)).toEqual(asGrid(rows));
    expect(await columnsOf(save(rows), { columns: [..."xyz"].slice(0, rows[0].length) })).toEqual(asPoints(rows));
  });

  test.each([
    ["a face", lattice(5, 3, 20)],
    ["a square face from its corner", [[0, 80, 0.004], ...lattice(5, 5, 20)]],
    ["a small face", lattice(4, 4, 0.25)],
    ["a face with a dent at its first point", [[0, 0, -0.9], ...lattice(5, 3, 20).slice(1)]],
    ["whole numbers", lattice(3, 3, 2).map(([x, y]) => [x, y, x + y])],
    ["a small hole", ring(12, 0.25)],
    ["a small pin", [0, 0.25, 0.5].flatMap((z) => ring(8, 0.25).map((point) => [...point, z]))],
    ["a circle that starts at its count", [...ring(50, 50), [50, 0]]],
    ["a short profile", times(50, (index) => [index / 1000, wobble(index) / 64])],
    ["a profile that starts at its count", [[20, 0], ...times(20, (index) => [19 - index, 0.5 + wobble(index)])]],
    ["a profile that starts at 0, 1", times(30, (index) => [index / 8, 1 + wobble(index)])],
    ["a chamfer", times(20, (index) => [index / 2, index / 2 + wobble(index)])],
    ["one point, probed again and again", times(5, (index) => [40 + wobble(index), 25, 30 - wobble(index)])],
    ["two faces", [...lattice(2, 2, 20).map(([x, y]) => [x, y, 10]), ...lattice(4, 4, 20)]],
  ])("%s is read as points", async (_, rows) => expect(await columnsOf(save(rows))).toEqual(asPoints(rows)));

  describe.each([0, 1])("a grid numbered from %i", (first) => {
    const grid = heights(4, 3);
    const top = times(3, (index) => first + index);
    const numbered = grid.map((row, index) => [first + index, ...row]);
    test.each([
      ["down its side", numbered],
      ["along its top", [top, ...grid]],
      ["both ways", [["Heights"], [null, ...top], ...numbered]],
      ["with a word in the corner", [["y\\x", ...top], ...numbered]],
      ["with a number in the corner", [[0, ...top], ...numbered]],
      ["upwards", [[null, ...top], ...numbered.toReversed()]],
      ["by position", [[null, 10, 60, 110], ...grid.map((row, index) => [50 * index, ...row])]],
    ])("%s is read without its labels", async (_, rows) => {
      const sorted = ({ x, y, z }) => x.map((_, at) => [y[at], x[at], z[at]].join()).sort();
      expect(sorted(await columnsOf(save(rows), PITCH))).toEqual(sorted(asGrid(grid)));
    });

    test("among heights of the same size needs --columns", async () => {
      const coarse = grid.map((row) => row.map((z) => Math.round(1000 * z)));
      const rows = coarse.map((row, index) => [first + index, ...row]);
      for (const labelled of [rows, [[0, ...top], ...rows]]) {
        expect(await refusal(read(save(labelled), PITCH))).toMatch(/labels.*--columns _,z.*--columns z/);
        expect(await columnsOf(save(labelled), { ...PITCH, columns: ["_", "z"] })).toEqual(asGrid(coarse));
        expect(await columnsOf(save(labelled), { ...PITCH, columns: ["z"] })).toEqual(asGrid(labelled));
      }
    });
  });

  test.each([
    ["words", heights(3, 3).map((row, index) => [`R${index}`, ...row])],
    ["other positions", [[null, 0, 10, 20], ...heights(3, 3).map((row, index) => [10 * index, ...row])]],
    ["uneven positions", heights(3, 3).map((row, index) => [10 * index * index, ...row])],
  ])("a grid labelled with %s needs --columns _,z", async (_, rows) => {
    expect(await refusal(read(save(rows), PITCH))).toMatch(/label.*--columns _,z/);
    expect(await columnsOf(save(rows), { ...PITCH, columns: ["_", "z"] })).toEqual(asGrid(heights(3, 3)));
  });

  test.each([
    ["a tilted grid", times(4, (y) => times(5, (x) => x + y))],
    ["a grid with a pimple in its corner", [[1.5, 0.001, 0.002], ...heights(3, 3)]],
    ["one row", [[0.5, 0.25, 0.125, 0.75]]],
  ])("%s is all heights", async (_, rows) => expect(await columnsOf(save(rows), PITCH)).toEqual(asGrid(rows)));

  test("a grid may have a margin, and its size above it", async () => {
    const grid = heights(4, 5);
    for (const above of [[4], [4, 5], [5, 4]])
      expect(await columnsOf(save([above, ...grid]), PITCH)).toEqual(asGrid(grid));
    expect(await columnsOf(save(grid.map((row) => [null, ...row])), PITCH)).toEqual(asGrid(grid));
    expect(await refusal(read(save([[5, 5], ...grid]), PITCH))).toMatch(/line 1 announces 5 × 5/);
    expect(await refusal(read(save([[20], ...grid]), PITCH))).toMatch(/line 1 announces 20.*--columns z/);
    expect(await columnsOf(save([[20], ...grid]), { ...PITCH, columns: ["z"] })).toEqual(asGrid(grid));
  });

  const points = lattice(5, 3, 20);
  test.each([[[15]], [[15, 3]], [[5, 3]]])("points may have the count %j above them", async (count) => {
    expect(await columnsOf(save([count, ...points]))).toEqual(asPoints(points));
  });

  test.each([
    [
      "ranges and counts",
      [
        [0, 80, 5],
        [0, 40, 3],
        [-2, 3, 50],
      ],
      points,
    ],
    [
      "ranges and steps",
      [
        [0, 80, 20],
        [0, 40, 20],
      ],
      points,
    ],
    ["ranges that were asked for", [[0.5, 99.5, 5.5], [0.5, 49.5, 3.5], []], points],
    [
      "ranges above a slope",
      [
        [0, 80, 5],
        [0, 40, 3],
      ],
      points.map(([x, y, z]) => [x, y, x / 8 + z]),
    ],
    ["a box", [[0, 0, 0], [80, 40, 0.027], []], points],
    ["a size in three numbers", [[5, 3, 1]], points],
    ["column numbers", [[0, 1, 2]], points],
    ["column numbers above a circle", [[0, 1]], ring(24, 10)],
    ["a size above a circle", [[24, 2]], ring(24, 10)],
    ["a range above a profile", [[0, 45]], times(10, (index) => [5 * index, wobble(index)])],
  ])("%s above points are refused", async (_, above, rows) => {
    for (const options of [{}, { columns: [..."xyz"].slice(0, rows[0].length) }])
      expect(await refusal(read(save([...above, ...rows]), options))).toMatch(/line 1, .*rather than data.*#/);
    const headed = save([[..."xyz"].slice(0, rows[0].length), ...above, ...rows]);
    expect((await read(headed)).summary.points).toBe(rows.length + above.filter((row) => row.length > 0).length);
  });

  test.each([4, 6, 9])("%i unnamed columns are refused with the names that read them", async (width) => {
    const bytes = save(points.map((point) => [...point, ...Array(width - 3).fill(0)]).map((row) => row.slice(0, 8)));
    const columns = [..."xyz", ...Array(Math.min(width, 8) - 3).fill("_")];
    for (const options of [{}, PITCH, { columns: [..."xyz"] }])
      expect(await refusal(read(bytes, options))).toMatch(new RegExp(`line 1.* ${columns.join()}[. ]`));
    expect(await columnsOf(bytes, { columns })).toEqual(asPoints(points));
  });

  test.each([5, 24])("%i numbered points need --columns", async (count) => {
    for (const first of [0, 1, 101]) {
      const bytes = save(ring(count, 10).map((point, index) => [first + index, ...point]));
      expect(await refusal(read(bytes))).toMatch(/row number.*--columns _,x,y/);
      expect(await columnsOf(bytes, { columns: ["_", "x", "y"] })).toEqual(asPoints(ring(count, 10)));
    }
  });

  test.each(["x,z", "z,x", "y,z", "z,y"])("the columns %s keep their axes", async (pair) => {
    const names = pair.split(",");
    const rows = [
      [0, 1.5],
      [10, 2],
    ].map((row) => (names[0] === "z" ? row.toReversed() : row));
    const expected = { [pair.replace(/,?z,?/, "")]: [0, 10], z: [0.0015, 0.002] };
    const headings = names.map((name) => (name === "z" ? "z_um" : name));
    expect(await columnsOf(save([["No", ...headings], ...rows.map((row, at) => [at + 1, ...row])]))).toEqual(expected);
    expect(await columnsOf(save(rows), { columns: headings })).toEqual(expected);
  });
});

test.each(["x,y1,z", "x,,z", "x,z,depth", "u,y,z"])("a third number in %s is not passed over", async (headings) => {
  expect(await refusal(read(`${headings}\n1.5,2,3\n`))).toMatch(/unclear.*--columns/);
});

describe("one column", () => {
  const column = times(12, (index) => [wobble(index)]);
  const padded = table(column.map(([z]) => [z.toFixed(4)]));

  test.each(["", "height\n", "Höhe [mm]\n"])("under %j needs --pitch", async (heading) => {
    expect(await refusal(read(heading + padded))).toMatch(/--pitch.*--columns deviation/);
    expect(await columnsOf(heading + padded, PITCH)).toEqual(asGrid(column));
  });

  test("may have remarks beside it", async () => {
    const text = table([["name", "height", "note"], ...column.map(([z], at) => [`P${at}`, z, at % 2 ? "ok" : ""])]);
    expect(await columnsOf(text, PITCH)).toEqual(asGrid(column));
  });

  test("with decimal commas needs --decimal", async () => {
    const text = padded.replaceAll(".", ",");
    expect(await refusal(read(text, PITCH))).toMatch(/line 1.*--decimal comma/);
    expect(await columnsOf(text, { ...PITCH, decimal: "comma" })).toEqual(asGrid(column));
    expect((await read(text, { ...PITCH, decimal: "point" })).summary.points).toBe(24);
  });

  test("is read without its count, where no reading is written like one", async () => {
    expect(await columnsOf(`12\n${padded}`, PITCH)).toEqual(asGrid(column));
    expect(await columnsOf(`12\n${padded}`, { columns: ["deviation"] })).toEqual({ deviation: column.flat() });
    expect(await columnsOf(`deviation\n12\n${padded}`)).toEqual({ deviation: column.flat() });
  });

  test.each([["12\n"], ["20\n"], ["4\n3\n"], ["12\n0.5\n"]])("is otherwise refused below %j", async (above) => {
    for (const options of [PITCH, { columns: ["deviation"] }])
      expect(await refusal(read(above + table(column), options))).toMatch(/line 1.*count/);
  });

  test("may begin with a reading that equals its count", async () => {
    expect(await refusal(read("5\n1\n3\n2\n0\n3\n", PITCH))).toMatch(/count/);
    expect((await read("5\n4.9\n5.1\n5\n4.8\n5.2\n", PITCH)).summary.points).toBe(6);
  });
});

describe("slopes", () => {
  const ROWS = "0\t20\n100\t10\n200\t0.5\n";
  const OPTIONS = { columns: ["x", "y"], unit: "um" };
  test.each([
    "x(mm)\tSlope (urad)",
    "x\ty [arcsec]",
    "x\ty (mrad)",
    "x\tlevel mm/m",
    "x\tNeigung",
    "x\tdz/dx",
    "x\tangle",
    "x\ty\nmm\tµrad",
    "Units: µrad",
    "# slope errors in mrad",
  ])("under %j are not heights", async (heading) => {
    expect(await refusal(read(`${heading}\n${ROWS}`, OPTIONS))).toMatch(/slope/);
    expect(await refusal(read(`${heading}\n${ROWS}`, { pitch: [1, 1], columns: ["_", "z"] }))).toMatch(/slope/);
  });

  test("are lengths if the user says so, and no unit says otherwise", async () => {
    expect((await columnsOf(`x\tslope\n${ROWS}`, { columns: ["x", "y (um)"] })).y).toEqual([0.02, 0.01, 0.0005]);
  });

  test.each(["x\theight, tilt removed", "Tilt: 12 arcsec", "Slope of the ramp\nx\ty"])(
    "are not meant by %j",
    async (text) => {
      expect((await columnsOf(`${text}\n${ROWS}`, OPTIONS)).y).toEqual([0.02, 0.01, 0.0005]);
    },
  );
});

describe("a unit on one length", () => {
  test.each([
    "x (microns),y\n1000,2",
    "z,y (um)\n2,1000",
    "x,y\num,\n1000,2",
    "x,y\n1000 um,2",
    "X unit: um\nx,y\n1000,2",
    "x (um),y (um),z\n1000,1000,2",
    "angle,z (um),deviation\n0,1000,2",
  ])("in %j needs --unit for the other", async (text) => {
    expect(await refusal(read(`${text}\n`))).toMatch(/--unit/);
    for (const [unit, mm] of [
      ["um", 0.002],
      ["mm", 2],
    ])
      expect(Object.values(await columnsOf(`${text}\n`, { unit })).flat()).toEqual(expect.arrayContaining([1, mm]));
  });

  test("after the last heading may be meant for all", async () => {
    expect(await refusal(read("x y z (in)\n1 2 3\n"))).toMatch(/--unit/);
  });

  test.each([
    "x,y (um)\n1,2",
    "x (mm),y\n1,0.002",
    "X unit: mm\nY unit: µm\nx,y\n1,2",
    "X units: cm, Y units: um\nx,y\n0.1,2",
  ])("in %j is enough", async (text) => expect(await columnsOf(`${text}\n`)).toEqual({ x: [1], y: [0.002] }));
});

describe("heights in comments", () => {
  const mesh = (sign) => table(heights(3, 4).map((row) => [`${sign} \t${row.join(", ")}`]));
  test.each([
    `#*# points =\n${mesh("#*#")}`,
    `# mesh\n${mesh("//")}`,
    `[stepper_x]\n${mesh("#*#")}microsteps: 16\nposition_max: 235\n`,
  ])("are pointed out", async (text) => {
    for (const options of [{}, PITCH]) expect(await refusal(read(text, options))).toMatch(/comments: line 2.*--pitch/);
  });

  test("above a table are passed over", async () => {
    expect(await columnsOf(mesh("#") + table(ring(4, 5)))).toEqual(asPoints(ring(4, 5)));
  });

  test("within a grid leave its rows' places in doubt", async () => {
    const text = "0.1,0.2,0.1\n# 0.2,0.1,0.3\n0.3,0.1,0.2\n";
    expect(await refusal(read(text, PITCH))).toMatch(/line 2.*--columns z/);
    expect((await read(text, { ...PITCH, columns: ["z"] })).summary.points).toBe(6);
  });
});
