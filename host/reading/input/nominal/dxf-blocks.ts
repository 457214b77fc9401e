// Where an INSERT puts the copies of its block.
import type { Pair } from "./bezier.js";
import { type Block, type Drawing, EXPORT_AGAIN, type Entity, numberOf, sideOf, valueOf } from "./dxf-entities.js";
import { quote, refuse } from "../refusal.js";

/** An affine map that keeps planes of one height: the images of the x and y axes and of the origin, and z's own. */
export interface Placing {
  x: Pair;
  y: Pair;
  origin: Pair;
  zScale: number;
  zMm: number;
}

export interface Insertion {
  block: Block;
  copies: number;
  placingOf(copy: number): Placing;
}

export const UNMOVED: Placing = { x: [1, 0], y: [0, 1], origin: [0, 0], zScale: 1, zMm: 0 };
/** Bits of a block's flags. */
const EXTERNAL = 4 | 8;
const EXPLODE = "Explode the block in CAD, and export the drawing again.";

const turned = ({ x, y }: Pick<Placing, "x" | "y">, [u, v]: Pair): Pair => [u * x[0] + v * y[0], u * x[1] + v * y[1]];

export function placed(placing: Placing, point: Pair): Pair {
  const [x, y] = turned(placing, point);
  return [x + placing.origin[0], y + placing.origin[1]];
}

export const placedLevelMm = ({ zScale, zMm }: Placing, levelMm: number): number => zScale * levelMm + zMm;

export function nested(outer: Placing, inner: Placing): Placing {
  return {
    x: turned(outer, inner.x),
    y: turned(outer, inner.y),
    origin: placed(outer, inner.origin),
    zScale: outer.zScale * inner.zScale,
    zMm: placedLevelMm(outer, inner.zMm),
  };
}

/** 1 if circles stay circles, −1 if they are mirrored too, and 0 if they become ellipses. */
export function senseOf({ x, y }: Placing): number {
  const keeps = (sense: number): boolean =>
    Math.hypot(y[0] + sense * x[1], y[1] - sense * x[0]) <= 1e-14 * Math.hypot(...x);
  return [1, -1].find(keeps) ?? 0;
}

function blockOf(insert: Entity, { blocks, hasClipping }: Drawing): Block {
  const name = valueOf(insert, 2) ?? "";
  const subject = `line ${insert.line}: the INSERT's block ${quote(name)}`;
  const [block, twin] = blocks.get(name.toUpperCase()) ?? [];
  if (!block || twin) refuse(`${subject} is ${twin ? "defined twice" : "not defined"}`, EXPORT_AGAIN);
  if (numberOf(block.head, 70, 0) & EXTERNAL)
    refuse(`${subject} lies in another file`, "Bind the external reference, and export the drawing again.");
  // A clip hangs on the INSERT's own dictionary.
  if (hasClipping && valueOf(insert, 360) !== undefined) refuse(`${subject} may be clipped`, EXPLODE);
  return block;
}

/** An array's rows or columns. Copies with no spacing are one. */
function countOf(insert: Entity, countCode: number, spacingMm: number): number {
  const count = numberOf(insert, countCode, 1);
  if (!Number.isInteger(count) || count < 0)
    refuse(`line ${insert.line}: the INSERT has no count in group ${countCode}`, EXPORT_AGAIN);
  return spacingMm === 0 ? 1 : Math.max(count, 1);
}

export function insertionOf(insert: Entity, drawing: Drawing): Insertion {
  const block = blockOf(insert, drawing);
  const lengths = (entity: Entity, codes: number[], absent?: number): number[] =>
    codes.map((code) => numberOf(entity, code, absent, drawing.unit));
  const [x, y] = lengths(insert, [10, 20]);
  const [z, columnMm, rowMm] = lengths(insert, [30, 44, 45], 0);
  const [baseX, baseY, baseZ] = lengths(block.head, [10, 20, 30], 0);
  const [xScale, yScale, zScale] = [41, 42, 43].map((code) => numberOf(insert, code, 1));
  if (xScale === 0 || yScale === 0) refuse(`line ${insert.line}: the INSERT has a scale of 0`, EXPLODE);
  const [columns, rows] = [countOf(insert, 70, columnMm), countOf(insert, 71, rowMm)];
  const radians = ((numberOf(insert, 50, 0) % 360) * Math.PI) / 180;
  const [cosine, sine, side] = [Math.cos(radians), Math.sin(radians), sideOf(insert)];
  const frame: Placing = {
    x: [side * cosine, sine],
    y: [-side * sine, cosine],
    origin: [side * x, y],
    zScale: side,
    zMm: side * z,
  };
  // An array turns with the block, but is not scaled with it.
  const placingOf = (copy: number): Placing =>
    nested(frame, {
      x: [xScale, 0],
      y: [0, yScale],
      zScale,
      zMm: -zScale * baseZ,
      origin: [(copy % columns) * columnMm - xScale * baseX, Math.floor(copy / columns) * rowMm - yScale * baseY],
    });
  return { block, copies: columns * rows, placingOf };
}
