// Problem: a Gaussian filter for points that form no grid: at each, the plane through its Gaussian-weighted neighbours.
// Method: the nine sums of that regression are spread onto a grid by quadratic B-splines, convolved along both axes,
// and read back. A plane passes unchanged, also at an edge. The robust variant repeats this with biweights.
// Cost: linear in the points and in the grid, which has a node every half standard deviation. Refuses a cut-off so
// short that the grid would dwarf the points.
import { Status } from "../../protocol/wire";
import { SIGMA_PER_CUTOFF } from "../filter/gaussian";
import { LARGEST_FILTERED } from "../filter/profile";
import { MAX_ROBUST_PASSES } from "../limits";
import { SETTLED_SHARE, biweight, nextLimit } from "../math/biweight";
import { decay } from "../math/decay";
import { roundToInt } from "../math/fixed";
import { allocateDoubles, allocateInts, hasRefused } from "../memory/arena";
import { Doubles, Ints, TAIL_PADDING, tailOf } from "../memory/views";
import { Surface } from "./surface";

/** 1, x, y, x², xy, y², z, xz, yz. */
const SUMS = 9;
const NODES_PER_SIGMA = 2;
/** In nodes²: the Gaussian's 4, less a quarter for each of the two B-splines. */
const KERNEL_VARIANCE = 3.5;
const KERNEL_REACH = 9;
const MARGIN = KERNEL_REACH + 3;
const NODES_PER_POINT = 64;
/** Levels a plane that its neighbours leave free to roll. */
const RIDGE = 1e-7;

/** @singleton */
@unmanaged
class Grid {
  nodesPerX: f64;
  nodesPerY: f64;
  surface: Surface;
  /** Each node's sums, row by row, and room for one line of them. */
  nodes: Doubles;
  line: Doubles;
  columns: i32;
  rows: i32;
  leastX: i32;
  leastY: i32;

  /** Of the one place that is being spread or read back. */
  @inline get sums(): Doubles {
    return changetype<Doubles>(tailOf(this));
  }

  @inline get kernel(): Doubles {
    return this.sums.from(SUMS);
  }
}

const GRID_BYTES = <i32>offsetof<Grid>() + TAIL_PADDING + 8 * (SUMS + KERNEL_REACH + 1);

function splineWeight(apart: f64): f64 {
  return abs(apart) <= 0.5 ? 0.75 - apart * apart : 0.5 * (1.5 - abs(apart)) * (1.5 - abs(apart));
}

/** Adds `sums` to the nine nodes around a place, or theirs to `sums`. */
function exchange(grid: Grid, x: f64, y: f64, spreading: bool): void {
  const sums = grid.sums;
  const column = <i32>(x + 0.5);
  const row = <i32>(y + 0.5);
  if (column < 1 || row < 1 || column >= grid.columns - 1 || row >= grid.rows - 1) return;
  for (let j = row - 1; j <= row + 1; j++) {
    for (let i = column - 1; i <= column + 1; i++) {
      const node = grid.nodes.from((j * grid.columns + i) * SUMS);
      const weight = splineWeight(x - i) * splineWeight(y - j);
      if (spreading) node.addScaled(sums, weight, SUMS);
      else sums.addScaled(node, weight, SUMS);
    }
  }
}

function spreadPoint(grid: Grid, x: f64, y: f64, z: f64, weight: f64): void {
  const sums = grid.sums;
  sums[0] = weight;
  sums[1] = weight * x;
  sums[2] = weight * y;
  sums[3] = sums[1] * x;
  sums[4] = sums[1] * y;
  sums[5] = sums[2] * y;
  sums.from(6).setScaled(sums, z, 3);
  exchange(grid, x, y, true);
}

function convolveLine(grid: Grid, first: Doubles, length: i32, stride: i32): void {
  for (let i = 0; i < length; i++) grid.line.from(i * SUMS).copy(first.from(i * stride), SUMS);
  for (let i = 0; i < length; i++) {
    const node = first.from(i * stride);
    node.clear(SUMS);
    for (let k = max(i - KERNEL_REACH, 0); k <= min(i + KERNEL_REACH, length - 1); k++) {
      node.addScaled(grid.line.from(k * SUMS), grid.kernel[abs(k - i)], SUMS);
    }
  }
}

function planeAt(grid: Grid, x: f64, y: f64): f64 {
  const sums = grid.sums;
  sums.clear(SUMS);
  exchange(grid, x, y, false);
  sums.setScaled(sums, 1 / sums[0], SUMS);
  const xx = sums[3] - sums[1] * sums[1] + RIDGE;
  const xy = sums[4] - sums[1] * sums[2];
  const yy = sums[5] - sums[2] * sums[2] + RIDGE;
  const xz = sums[7] - sums[1] * sums[6];
  const yz = sums[8] - sums[2] * sums[6];
  return sums[6] + ((xz * yy - yz * xy) * (x - sums[1]) + (yz * xx - xz * xy) * (y - sums[2])) / (xx * yy - xy * xy);
}

function columnOf(grid: Grid, i: i32): f64 {
  return 2 + (<f64>grid.surface.xs[i] - grid.leastX) * grid.nodesPerX;
}

function rowOf(grid: Grid, i: i32): f64 {
  return MARGIN + (<f64>grid.surface.ys[i] - grid.leastY) * grid.nodesPerY;
}

/** Replaces the residuals by those of a new pass, and returns the most that one changed. */
function smoothOnce(grid: Grid, residuals: Ints, limit: f64): i32 {
  const surface = grid.surface;
  grid.nodes.clear(grid.columns * grid.rows * SUMS);
  const copies = surface.period > 0 ? 2 : 0;
  for (let i = 0; i < surface.count; i++) {
    const weight = biweight(residuals[i] / limit);
    for (let turn = -copies; turn <= copies; turn++)
      spreadPoint(
        grid,
        columnOf(grid, i),
        rowOf(grid, i) + turn * surface.period * grid.nodesPerY,
        surface.heights[i],
        weight,
      );
  }
  for (let row = 0; row < grid.rows; row++)
    convolveLine(grid, grid.nodes.from(row * grid.columns * SUMS), grid.columns, SUMS);
  for (let column = 0; column < grid.columns; column++)
    convolveLine(grid, grid.nodes.from(column * SUMS), grid.rows, grid.columns * SUMS);
  let change = 0;
  for (let i = 0; i < surface.count; i++) {
    const residual = surface.heights[i] - roundToInt(planeAt(grid, columnOf(grid, i), rowOf(grid, i)));
    change = max(change, abs(residual - residuals[i]));
    residuals[i] = residual;
  }
  return change;
}

function layOutGrid(grid: Grid, alongMm: f64, acrossMm: f64): bool {
  const surface = grid.surface;
  let greatestX = (grid.leastX = surface.xs[0]);
  let greatestY = (grid.leastY = surface.ys[0]);
  for (let i = 1; i < surface.count; i++) {
    grid.leastX = min(grid.leastX, surface.xs[i]);
    greatestX = max(greatestX, surface.xs[i]);
    grid.leastY = min(grid.leastY, surface.ys[i]);
    greatestY = max(greatestY, surface.ys[i]);
  }
  grid.nodesPerX = (NODES_PER_SIGMA * surface.placeStepMm) / (SIGMA_PER_CUTOFF * alongMm);
  grid.nodesPerY = (NODES_PER_SIGMA * surface.placeStepMm) / (SIGMA_PER_CUTOFF * acrossMm);
  const width = (<f64>greatestX - grid.leastX) * grid.nodesPerX + 6;
  const height = (<f64>greatestY - grid.leastY) * grid.nodesPerY + 2 * MARGIN + 2;
  grid.columns = <i32>width;
  grid.rows = <i32>height;
  return width * height < min(NODES_PER_POINT * <f64>surface.count + 4096, 2e7);
}

export function smoothSurface(surface: Surface, alongMm: f64, acrossMm: f64, robust: bool): Status {
  const grid = changetype<Grid>(memory.data(GRID_BYTES, 8));
  grid.surface = surface;
  if (!layOutGrid(grid, alongMm, acrossMm)) return Status.TooFewPoints;
  grid.nodes = allocateDoubles(grid.columns * grid.rows * SUMS);
  grid.line = allocateDoubles(max(grid.columns, grid.rows) * SUMS);
  const residuals = allocateInts(surface.count);
  if (hasRefused()) return Status.OutOfMemory;
  for (let k = 0; k <= KERNEL_REACH; k++) grid.kernel[k] = decay(<f64>(k * k) / (2 * KERNEL_VARIANCE));
  residuals.clear(surface.count);
  let limit = Infinity;
  for (let pass = 0; pass < MAX_ROBUST_PASSES; pass++) {
    const change = smoothOnce(grid, residuals, limit);
    if (!robust || (pass > 0 && change <= SETTLED_SHARE * limit)) {
      for (let i = 0; i < surface.count; i++) {
        surface.heights[i] -= residuals[i];
        if (abs(<i64>surface.heights[i]) > LARGEST_FILTERED) return Status.Overflow;
      }
      return Status.Ok;
    }
    limit = nextLimit(pass, limit, residuals, surface.count, surface.heightStepMm);
  }
  return Status.NotConverged;
}
