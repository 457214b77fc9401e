// Scattered points as a grid of cells. A cell takes its point that is furthest from the mean, so a lone peak or valley
// is not lost, and an empty cell takes the nearest point's value if that is within the usual spacing. Holes in the
// data stay empty. One pass over the points, and a few over the cells.
import { medianGap } from "./scale.js";

/** However sparse the points, one of them never stands for more than this share of the picture's side. */
const LONGEST_REACH = 0.26;
/** Fewer points than this do not describe a surface, and each is only a spot. */
const FEWEST_FOR_SURFACE = 9;
const SPOT_REACH = 0.04;

export class Raster {
  /** Row by row. NaN where nothing was measured. */
  readonly cells: Float64Array;

  constructor(
    readonly columns: number,
    readonly rows: number,
    private readonly mean: number,
  ) {
    this.cells = new Float64Array(columns * rows).fill(NaN);
  }

  /** `x` and `y` are in cells. */
  add(x: number, y: number, value: number): void {
    if (!Number.isFinite(x + y + value)) return;
    const cell = Math.min(this.rows - 1, Math.floor(y)) * this.columns + Math.min(this.columns - 1, Math.floor(x));
    if (!(Math.abs(this.cells[cell] - this.mean) >= Math.abs(value - this.mean))) this.cells[cell] = value;
  }

  /** Lets each point stand for its surroundings. */
  spread(): void {
    const { columns, rows, cells } = this;
    const seeds = [...cells.keys()].filter((cell) => !Number.isNaN(cells[cell]));
    const share = seeds.length < FEWEST_FOR_SURFACE ? SPOT_REACH : LONGEST_REACH;
    const limited = (reach: number): number => Math.min(reach, share * Math.max(columns, rows));
    const halfSpacing = (lines: number[]): number =>
      limited(medianGap([...new Set(lines)].sort((a, b) => a - b)) / 2 + 1);
    // Points on a lattice or on rings fill rectangles, and any others fill discs.
    const reachX = halfSpacing(seeds.map((cell) => cell % columns));
    const reachY = halfSpacing(seeds.map((cell) => Math.floor(cell / columns)));
    const radius = limited(0.8 * Math.sqrt(cells.length / seeds.length));
    const [spanX, spanY] = [reachX, reachY].map((reach) => Math.floor(Math.max(reach, radius)));

    const nearest = new Float64Array(cells.length).fill(Infinity);
    for (const seed of seeds) nearest[seed] = 0;
    for (const seed of seeds) {
      const [column, row] = [seed % columns, Math.floor(seed / columns)];
      for (let down = Math.max(-spanY, -row); down <= Math.min(spanY, rows - 1 - row); down++)
        for (let across = Math.max(-spanX, -column); across <= Math.min(spanX, columns - 1 - column); across++) {
          const cell = seed + down * columns + across;
          const distance = Math.hypot(across, down);
          const isNear = distance <= radius || (Math.abs(across) <= reachX && Math.abs(down) <= reachY);
          if (isNear && distance < nearest[cell]) [nearest[cell], cells[cell]] = [distance, cells[seed]];
        }
    }
  }
}
