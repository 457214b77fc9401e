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
import { Doubles, Ints } from "../memory/views";
import { count, heightStepMm, heights, period, placeStepMm, xs, ys } from "./surface";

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

const sums = changetype<Doubles>(memory.data(SUMS * 8, 8));
const kernel = changetype<Doubles>(memory.data((KERNEL_REACH + 1) * 8, 8));
let grid = changetype<Doubles>(0);
let line = changetype<Doubles>(0);
let columns = 0;
let rows = 0;
let nodesPerX: f64 = 0;
let nodesPerY: f64 = 0;
let leastX = 0;
let leastY = 0;

function splineWeight(apart: f64): f64 {
  return abs(apart) <= 0.5 ? 0.75 - apart * apart : 0.5 * (1.5 - abs(apart)) * (1.5 - abs(apart));
}

/** Adds `sums` to the nine nodes around a place, or theirs to `sums`. */
function exchange(x: f64, y: f64, spreading: bool): void {
  const column = <i32>(x + 0.5);
  const row = <i32>(y + 0.5);
  if (column < 1 || row < 1 || column >= columns - 1 || row >= rows - 1) return;
  for (let j = row - 1; j <= row + 1; j++) {
    for (let i = column - 1; i <= column + 1; i++) {
      const node = grid.from((j * columns + i) * SUMS);
      const weight = splineWeight(x - i) * splineWeight(y - j);
      if (spreading) node.addScaled(sums, weight, SUMS);
      else sums.addScaled(node, weight, SUMS);
    }
  }
}

function spreadPoint(x: f64, y: f64, z: f64, weight: f64): void {
  sums[0] = weight;
  sums[1] = weight * x;
  sums[2] = weight * y;
  sums[3] = sums[1] * x;
  sums[4] = sums[1] * y;
  sums[5] = sums[2] * y;
  sums.from(6).setScaled(sums, z, 3);
  exchange(x, y, true);
}

function convolveLine(first: Doubles, length: i32, stride: i32): void {
  for (let i = 0; i < length; i++) line.from(i * SUMS).copy(first.from(i * stride), SUMS);
  for (let i = 0; i < length; i++) {
    const node = first.from(i * stride);
    node.clear(SUMS);
    for (let k = max(i - KERNEL_REACH, 0); k <= min(i + KERNEL_REACH, length - 1); k++) {
      node.addScaled(line.from(k * SUMS), kernel[abs(k - i)], SUMS);
    }
  }
}

function planeAt(x: f64, y: f64): f64 {
  sums.clear(SUMS);
  exchange(x, y, false);
  sums.setScaled(sums, 1 / sums[0], SUMS);
  const xx = sums[3] - sums[1] * sums[1] + RIDGE;
  const xy = sums[4] - sums[1] * sums[2];
  const yy = sums[5] - sums[2] * sums[2] + RIDGE;
  const xz = sums[7] - sums[1] * sums[6];
  const yz = sums[8] - sums[2] * sums[6];
  return sums[6] + ((xz * yy - yz * xy) * (x - sums[1]) + (yz * xx - xz * xy) * (y - sums[2])) / (xx * yy - xy * xy);
}

function columnOf(i: i32): f64 {
  return 2 + (<f64>xs[i] - leastX) * nodesPerX;
}

function rowOf(i: i32): f64 {
  return MARGIN + (<f64>ys[i] - leastY) * nodesPerY;
}

/** Replaces the residuals by those of a new pass, and returns the most that one changed. */
function smoothOnce(residuals: Ints, limit: f64): i32 {
  grid.clear(columns * rows * SUMS);
  const copies = period > 0 ? 2 : 0;
  for (let i = 0; i < count; i++) {
    const weight = biweight(residuals[i] / limit);
    for (let turn = -copies; turn <= copies; turn++)
      spreadPoint(columnOf(i), rowOf(i) + turn * period * nodesPerY, heights[i], weight);
  }
  for (let row = 0; row < rows; row++) convolveLine(grid.from(row * columns * SUMS), columns, SUMS);
  for (let column = 0; column < columns; column++) convolveLine(grid.from(column * SUMS), rows, columns * SUMS);
  let change = 0;
  for (let i = 0; i < count; i++) {
    const residual = heights[i] - roundToInt(planeAt(columnOf(i), rowOf(i)));
    change = max(change, abs(residual - residuals[i]));
    residuals[i] = residual;
  }
  return change;
}

function layOutGrid(alongMm: f64, acrossMm: f64): bool {
  let greatestX = (leastX = xs[0]);
  let greatestY = (leastY = ys[0]);
  for (let i = 1; i < count; i++) {
    leastX = min(leastX, xs[i]);
    greatestX = max(greatestX, xs[i]);
    leastY = min(leastY, ys[i]);
    greatestY = max(greatestY, ys[i]);
  }
  nodesPerX = (NODES_PER_SIGMA * placeStepMm) / (SIGMA_PER_CUTOFF * alongMm);
  nodesPerY = (NODES_PER_SIGMA * placeStepMm) / (SIGMA_PER_CUTOFF * acrossMm);
  const width = (<f64>greatestX - leastX) * nodesPerX + 6;
  const height = (<f64>greatestY - leastY) * nodesPerY + 2 * MARGIN + 2;
  columns = <i32>width;
  rows = <i32>height;
  return width * height < min(NODES_PER_POINT * <f64>count + 4096, 2e7);
}

export function smoothSurface(alongMm: f64, acrossMm: f64, robust: bool): Status {
  if (!layOutGrid(alongMm, acrossMm)) return Status.TooFewPoints;
  grid = allocateDoubles(columns * rows * SUMS);
  line = allocateDoubles(max(columns, rows) * SUMS);
  const residuals = allocateInts(count);
  if (hasRefused()) return Status.OutOfMemory;
  for (let k = 0; k <= KERNEL_REACH; k++) kernel[k] = decay(<f64>(k * k) / (2 * KERNEL_VARIANCE));
  residuals.clear(count);
  let limit = Infinity;
  for (let pass = 0; pass < MAX_ROBUST_PASSES; pass++) {
    const change = smoothOnce(residuals, limit);
    if (!robust || (pass > 0 && change <= SETTLED_SHARE * limit)) {
      for (let i = 0; i < count; i++) {
        heights[i] -= residuals[i];
        if (abs(<i64>heights[i]) > LARGEST_FILTERED) return Status.Overflow;
      }
      return Status.Ok;
    }
    limit = nextLimit(pass, limit, residuals, count, heightStepMm);
  }
  return Status.NotConverged;
}
