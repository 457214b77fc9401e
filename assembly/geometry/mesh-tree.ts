// Problem: bound runs of a mesh's triangles tightly, though they be slivers that lie askew.
// Method: a binary tree that halves the triangles by count. Each node is a box along the principal axes of a few of its
// triangles, and holds all of them. Boxes are f32, rounded outwards, about the set's origin.
// Cost: 64 bytes a triangle, and n log n to build, so a tree passes from one model to the next while the sets stay.
// Poor axes or a poor order make boxes loose, and never wrong.
import { diagonalise } from "../math/eigen";
import { FRAME_BYTES, Frame } from "../math/frame";
import { VECTOR_BYTES, Vector } from "../math/vector";
import { allocate, hasRefused, hasRoomFor, scratchEpoch } from "../memory/arena";
import { Doubles } from "../memory/views";
import { SampleSet } from "../store/sample-set";
import { loadCorner } from "./triangle";

const BOX_BYTES = 64;
/** The axes come from this many of a box's triangles, or up to twice as many. */
const SAMPLED_TRIANGLES = 8;
/** Eight roundings of an f32. A place has four, and a box three places: 4 · √3 in all. */
const ROUNDING = 4.8e-7;

/** The space between two parallel faces of a box. */
@unmanaged
class Span {
  x: f32;
  y: f32;
  z: f32;
  leastMm: f32;
  greatestMm: f32;

  @inline placeOf(point: Vector): f64 {
    return <f64>this.x * point.x + <f64>this.y * point.y + <f64>this.z * point.z;
  }

  open(axis: Doubles): void {
    this.x = <f32>axis[0];
    this.y = <f32>axis[1];
    this.z = <f32>axis[2];
    this.leastMm = Infinity;
    this.greatestMm = -Infinity;
  }

  @inline include(point: Vector): void {
    const place = this.placeOf(point);
    if (place < this.leastMm) this.leastMm = <f32>(place - ROUNDING * abs(place));
    if (place > this.greatestMm) this.greatestMm = <f32>(place + ROUNDING * abs(place));
  }

  /** Twice the gap, with no branch to mispredict. */
  @inline doubleGapTo(x: f32, y: f32, z: f32): f32 {
    const place = this.x * x + this.y * y + this.z * z;
    const below = this.leastMm - place;
    const above = place - this.greatestMm;
    return below + abs(below) + (above + abs(above));
  }
}

/** Boxes are stored depth first. A lone triangle has none, so `count` triangles take count − 1. */
@unmanaged
export class Box {
  @inline span(axis: i32): Span {
    return changetype<Span>(changetype<usize>(this) + axis * offsetof<Span>());
  }

  @inline after(boxes: i32): Box {
    return changetype<Box>(changetype<usize>(this) + boxes * BOX_BYTES);
  }

  /** Rises with the distance from the box to a point, which is relative to the set's origin. */
  @inline scoreOf(x: f32, y: f32, z: f32): f32 {
    const first = this.span(0).doubleGapTo(x, y, z);
    const second = this.span(1).doubleGapTo(x, y, z);
    const third = this.span(2).doubleGapTo(x, y, z);
    return first * first + second * second + third * third;
  }
}

/** A box with a triangle within that distance of the point scores no more than this, however f32 rounds. */
export function scoreWithin(distanceMm: f64, point: Vector): f32 {
  const reachMm = distanceMm + 2 * ROUNDING * distanceMm + ROUNDING * sqrt(point.dot(point));
  return <f32>(4 * reachMm * reachMm);
}

const corner = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
const axes = changetype<Frame>(memory.data(FRAME_BYTES, 8));

/** The last tree that was built, and the scratch spaces in which it lies and was last asked for. */
let lastMesh = changetype<SampleSet>(0);
let lastTree: usize = 0;
let heldEpoch = 0;
let usedEpoch = 0;
/** Of a model with several meshes, whose next one would build that tree again and have to hold it twice. */
let crowdedEpoch = 0;

/** @inline */
function addMoments(squares: Vector, products: Vector, place: Vector, weight: f64): void {
  const x = place.x * weight;
  const y = place.y * weight;
  const z = place.z * weight;
  squares.set(squares.x + x * place.x, squares.y + y * place.y, squares.z + z * place.z);
  products.set(products.x + y * place.z, products.y + z * place.x, products.z + x * place.y);
}

function findAxes(mesh: SampleSet, first: i32, count: i32): void {
  const start = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
  const sum = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
  const squares = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
  const products = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
  let corners: f64 = 0;
  sum.set(0, 0, 0);
  squares.set(0, 0, 0);
  products.set(0, 0, 0);
  loadCorner(mesh, 3 * first, start);
  for (let triangle = first; triangle < first + count; triangle += max(count / SAMPLED_TRIANGLES, 1)) {
    for (let i = 0; i < 3; i++, corners++) {
      loadCorner(mesh, 3 * triangle + i, corner);
      corner.setDifference(corner, start);
      sum.set(sum.x + corner.x, sum.y + corner.y, sum.z + corner.z);
      addMoments(squares, products, corner, 1);
    }
  }
  addMoments(squares, products, sum, -1 / corners);
  diagonalise(squares.components, products.components, axes);
}

function enclose(mesh: SampleSet, box: Box, first: i32, count: i32): void {
  if (count == 1) return;
  findAxes(mesh, first, count);
  for (let k = 0; k < 3; k++) box.span(k).open(changetype<Doubles>(axes).from(3 * k));
  for (let i = 3 * first; i < 3 * (first + count); i++) {
    loadCorner(mesh, i, corner);
    box.span(0).include(corner);
    box.span(1).include(corner);
    box.span(2).include(corner);
  }
  const half = count >> 1;
  enclose(mesh, box.after(1), first, half);
  enclose(mesh, box.after(half), first + half, count - half);
}

function treeBytes(mesh: SampleSet): u64 {
  return <u64>(mesh.count / 3) * BOX_BYTES;
}

/** The root of the mesh's tree. The caller checks the arena for a refusal. */
export function treeOf(mesh: SampleSet): usize {
  if (mesh != lastMesh || heldEpoch != scratchEpoch) {
    const tree = allocate(treeBytes(mesh));
    if (hasRefused()) return 0;
    enclose(mesh, changetype<Box>(tree), 0, mesh.count / 3);
    if (usedEpoch == scratchEpoch) crowdedEpoch = scratchEpoch;
    lastMesh = mesh;
    lastTree = tree;
  }
  heldEpoch = usedEpoch = scratchEpoch;
  return lastTree;
}

/**
 * For a model that has just opened, and has written nothing yet. If the scratch space before it was that of a model with
 * one mesh, the sets are as they were and the tree is whole, so it is taken over.
 */
export function inheritTree(): void {
  if (usedEpoch != scratchEpoch - 1 || usedEpoch == crowdedEpoch || !hasRoomFor(<u32>treeBytes(lastMesh))) return;
  const tree = allocate(treeBytes(lastMesh));
  if (hasRefused()) return;
  if (tree != lastTree) memory.copy(tree, lastTree, <usize>treeBytes(lastMesh));
  lastTree = tree;
  heldEpoch = scratchEpoch;
}
