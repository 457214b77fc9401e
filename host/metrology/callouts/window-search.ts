// Problem: the worst of all the windows of a restricted extent, wherever they lie on the feature.
// Method: branch and bound on the window's centre. All windows centred in a cell lie within one larger window, whose
// minimum zone bounds theirs from above; the cell with the highest bound is split until it is one window.
// Cost: tens of associations where one place stands out, since a cell that keeps its parent's contacts keeps its value.
// Where all windows are nearly alike, as on a tilted face, it is several for each point.
import { indicesTo, largest, rangeOf } from "../../common/geometry/series.js";
import { GaugeError } from "../../common/errors.js";
import type { ControllerJob } from "../../device/controller/job.js";
import type { MeasuredValue } from "./measured-value.js";

/** A window may come out larger than stated by this share, which can only raise the value. */
const RESOLUTION = 5e-4;
const MOST_CELLS = 200_000;

/** One of a window's one or two dimensions. */
export interface Dimension {
  places: Float64Array;
  size: number;
  /** After which the places repeat: 360°, or the way round a closed outline. */
  period?: number;
}

interface Cell {
  centre: number[];
  half: number[];
  indices: number[];
  /** The decisive points, by their index in the whole. */
  contacts: number[];
  measured: MeasuredValue;
}

/** Whether some window centred in the cell holds the point. */
function reaches(
  dimensions: Dimension[],
  round: boolean,
  { centre, half }: Pick<Cell, "centre" | "half">,
  index: number,
): boolean {
  let square = 0;
  for (let d = 0; d < dimensions.length; d++) {
    const { places, size, period } = dimensions[d];
    const direct = Math.abs(places[index] - centre[d]);
    const apart = period ? Math.min(direct, period - direct) : direct;
    const share = Math.max(apart - half[d], 0) / (size / 2);
    square = round ? square + share * share : Math.max(square, share * share);
  }
  return square <= 1 + 2e-9;
}

/** `cells` are sorted by value. Among equals the newest goes last, so that the search dives. */
function insertByValue(cells: Cell[], cell: Cell): void {
  let [low, high] = [0, cells.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (cells[middle].measured.value <= cell.measured.value) low = middle + 1;
    else high = middle;
  }
  cells.splice(low, 0, cell);
}

export async function worstWindow(
  job: ControllerJob,
  dimensions: Dimension[],
  round: boolean,
  judge: (indices: number[]) => Promise<MeasuredValue>,
): Promise<Cell> {
  const judged = new Map<string, Pick<Cell, "measured" | "contacts">>();
  const assess = async (indices: number[]): Promise<Pick<Cell, "measured" | "contacts">> => {
    const key = `${indices.length}:${indices.reduce((hash, index) => (hash * 1000003 + index + 1) % 4294967291, 0)}:${indices[0]}`;
    if (!judged.has(key)) {
      const measured = await judge(indices);
      judged.set(key, {
        measured,
        contacts: measured.fit!.proof!.contacts.map(({ index }) => indices[index]),
      });
    }
    return judged.get(key)!;
  };
  const ranges = dimensions.map(({ places, period }) => (period ? { least: 0, greatest: period } : rangeOf(places)));
  const all = indicesTo(dimensions[0].places.length);
  const centre = ranges.map(({ least, greatest }) => (least + greatest) / 2);
  const cells: Cell[] = [
    { centre, half: ranges.map(({ greatest }, d) => greatest - centre[d]), indices: all, ...(await assess(all)) },
  ];
  for (let count = 0; count < MOST_CELLS; count++) {
    const cell = cells.pop()!;
    const widest = largest(indicesTo(dimensions.length), (d) => cell.half[d] / dimensions[d].size);
    if (cell.half[widest] <= (RESOLUTION / 2) * dimensions[widest].size)
      return { ...cell, ...(await assess(cell.indices)) };
    const half = cell.half.with(widest, cell.half[widest] / 2);
    const childAt = async (side: number): Promise<Cell | undefined> => {
      const box = { centre: cell.centre.with(widest, cell.centre[widest] + side * half[widest]), half };
      const indices = cell.indices.filter((index) => reaches(dimensions, round, box, index));
      if (indices.length === 0) return undefined;
      const inherits = cell.contacts.every((index) => reaches(dimensions, round, box, index));
      return { ...cell, ...box, indices, ...(!inherits && (await assess(indices))) };
    };
    for (const child of await job.together(2 * cell.indices.length, [() => childAt(-1), () => childAt(1)])) {
      if (child) insertByValue(cells, child);
    }
  }
  throw new GaugeError(
    "not-converged",
    "The search for the worst window reached its bound.",
    "Use a larger extent or fewer points.",
  );
}
