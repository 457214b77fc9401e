// Walks a drawing's model space and the blocks that it inserts, and gathers what they draw into one outline.
import type { Outline } from "../../../common/types/probe-data.js";
import { type Bezier, arcSegments } from "./bezier.js";
import { arcsAlong } from "./curve-arcs.js";
import {
  type Insertion,
  type Placing,
  UNMOVED,
  insertionOf,
  nested,
  placed,
  placedLevelMm,
  senseOf,
} from "./dxf-blocks.js";
import { type Curve, ellipseOf, splineOf } from "./dxf-curves.js";
import { type Block, type Drawing, type Entity, readDrawing, refuseTilted, valueOf } from "./dxf-entities.js";
import { type Corner, cornersOf } from "./dxf-lines.js";
import { MAX_BLOCK_COPIES, MAX_BLOCK_DEPTH } from "../limits.js";
import { requireInRange } from "../numbers.js";
import { JOIN_MM, type Vertex, checkVertexCount, joinPieces } from "./outline.js";
import { counted, refuse } from "../refusal.js";

type Item = { entity: Entity } & ({ corners: Corner[] } | { curve: Curve } | { insertion: Insertion });

const ANNOTATION = /^(M?TEXT|ATTDEF|(ARC_)?DIMENSION|(M|MULTI)?LEADER|TOLERANCE|VIEWPORT)$/;
const ONLY_OUTLINE = "Leave only the toleranced outline in the file, and explode its blocks.";

export function readDxf(text: string): Outline {
  const drawing = readDrawing(text);
  const walk = new Walk(drawing);
  for (const item of itemsOf(drawing.entities, drawing, false)) walk.add(item, UNMOVED, 0);
  return joinPieces(walk.pieces);
}

function* itemsOf(entities: Entity[], drawing: Drawing, inBlock: boolean): Generator<Item> {
  for (let index = 0; index < entities.length; index++) {
    const entity = entities[index];
    const children: Entity[] = [];
    while (/^(VERTEX|ATTRIB|SEQEND)$/.test(entities[index + 1]?.type) && /^(POLYLINE|INSERT)$/.test(entity.type))
      children.push(entities[++index]);
    const onPaper = valueOf(entity, 67) === "1";
    if (onPaper || ANNOTATION.test(entity.type) || valueOf(entity, 8)?.toUpperCase() === "DEFPOINTS") continue;
    // A dynamic block keeps the states that it does not show as invisible entities.
    if (inBlock && valueOf(entity, 60) === "1") continue;
    if (entity.type === "INSERT") yield { entity, insertion: insertionOf(entity, drawing) };
    else if (entity.type === "SPLINE") yield { entity, curve: splineOf(entity, drawing.unit) };
    else if (entity.type === "ELLIPSE") yield { entity, curve: ellipseOf(entity, drawing.unit) };
    else {
      const corners = cornersOf(entity, children, drawing.unit);
      if (corners.length > 1) yield { entity, corners };
    }
  }
}

class Walk {
  readonly pieces: Vertex[][] = [];
  private readonly contents = new Map<Block, Item[]>();
  private levelMm?: number;
  private vertices = 0;
  private copies = 0;

  constructor(private readonly drawing: Drawing) {}

  add(item: Item, placing: Placing, depth: number): void {
    if ("insertion" in item) this.addCopies(item.entity, item.insertion, placing, depth);
    else if ("curve" in item) this.addCurve(item.entity, item.curve, placing);
    else this.addCorners(item.entity, item.corners, placing);
  }

  private addCopies(entity: Entity, { block, copies, placingOf }: Insertion, outer: Placing, depth: number): void {
    if (depth === MAX_BLOCK_DEPTH)
      refuse(`line ${entity.line}: a block holds itself, or blocks are nested over ${depth} deep`, ONLY_OUTLINE);
    if ((this.copies += copies) > MAX_BLOCK_COPIES)
      refuse(`line ${entity.line}: more than ${counted(MAX_BLOCK_COPIES, "block")} are inserted`, ONLY_OUTLINE);
    if (!this.contents.has(block)) this.contents.set(block, [...itemsOf(block.entities, this.drawing, true)]);
    for (let copy = 0; copy < copies; copy++) {
      const placing = nested(outer, placingOf(copy));
      for (const item of this.contents.get(block)!) this.add(item, placing, depth + 1);
    }
  }

  private addCorners(entity: Entity, corners: Corner[], placing: Placing): void {
    const sense = senseOf(placing);
    const levelsMm = corners.map(({ z }) => z);
    if (sense === 0 && corners.some(({ bulge }) => bulge !== 0)) {
      const segments = corners
        .slice(1)
        .flatMap(({ x, y }, i) => arcSegments([corners[i].x, corners[i].y], [x, y], corners[i].bulge));
      return this.addCurve(entity, { segments, levelsMm }, placing);
    }
    checkVertexCount((this.vertices += corners.length - 1));
    this.checkLevels(entity, levelsMm, placing);
    this.pieces.push(corners.map(({ x, y, bulge }) => moved(entity, { x, y, bulge: 0 + sense * bulge }, placing)));
  }

  private addCurve(entity: Entity, { segments, levelsMm }: Curve, placing: Placing): void {
    this.checkLevels(entity, levelsMm, placing);
    const inPlace = segments.map((segment): Bezier => segment.map((control) => moved(entity, control, placing)));
    const place = `line ${entity.line}: the ${entity.type}`;
    this.pieces.push(arcsAlong(inPlace, place, () => checkVertexCount(++this.vertices, place)));
  }

  private checkLevels(entity: Entity, levelsMm: number[], placing: Placing): void {
    for (const ownMm of levelsMm) {
      const levelMm = placedLevelMm(placing, ownMm);
      if (!(Math.abs(levelMm - (this.levelMm ??= levelMm)) <= JOIN_MM)) refuseTilted(entity);
    }
  }
}

function moved<Point extends { x: number; y: number }>(entity: Entity, point: Point, placing: Placing): Point {
  const [x, y] = placed(placing, [point.x, point.y]);
  for (const mm of [x, y]) requireInRange(mm, `line ${entity.line}`);
  return { ...point, x, y };
}
