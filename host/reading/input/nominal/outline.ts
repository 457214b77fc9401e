// Joins pieces, given in any order and direction, into one outline. Ends are matched through a grid of cells, so
// the cost is linear. A gap, a branch or a second outline is refused by its place.
import type { Outline } from "../../../common/types/probe-data.js";
import { MAX_OUTLINE_VERTICES } from "../limits.js";
import { counted, refuse } from "../refusal.js";

export interface Vertex {
  x: number;
  y: number;
  /** Of the piece that leaves it. */
  bulge: number;
}

/** Ends this near each other are one point. */
export const JOIN_MM = 1e-4;
const ONE_OUTLINE = "Leave only the toleranced outline in the file, with its ends joined.";

interface End {
  piece: Vertex[];
  vertex: Vertex;
  partner?: End;
  opposite?: End;
}

/** `curve` names the curve whose arcs are being counted, if any. */
export function checkVertexCount(vertices: number, curve?: string): void {
  if (vertices <= MAX_OUTLINE_VERTICES) return;
  const limit = `the limit of ${counted(MAX_OUTLINE_VERTICES, "point")}`;
  if (curve)
    refuse(`${curve}, followed within 10 nm, takes the outline past ${limit}`, "Export only the toleranced portion.");
  refuse(`the outline has more than ${limit}`, "Export it with fewer points, or with arcs.");
}

/** The outline runs the way that its first piece does. */
export function joinPieces(all: Vertex[][]): Outline {
  const pieces = all.filter((piece) => piece.some((vertex) => !meet(vertex, piece[0])));
  if (pieces.length === 0) refuse("there is no outline in the file", "Give at least two different points.");
  const [first] = matchEnds(pieces);
  let start = first;
  while (start.partner && start.partner.opposite !== first) start = start.partner.opposite!;
  const closed = start.partner !== undefined;
  if (closed) start = first;

  const chain: Vertex[] = [];
  const unused = new Set(pieces);
  for (let end: End | undefined = start; end && unused.delete(end.piece); end = end.opposite!.partner) {
    chain.pop();
    for (const vertex of end.vertex === end.piece[0] ? end.piece : reversed(end.piece)) chain.push(vertex);
  }
  const [stray] = unused;
  if (stray)
    refuse(
      closed
        ? `there is a second outline, at ${placeOf(stray[0])}`
        : `the outline has a gap: it runs from ${placeOf(chain[0])} to ${placeOf(chain.at(-1)!)}, and other pieces are not joined to it`,
      ONE_OUTLINE,
    );
  // A repeated point starts no piece.
  const vertices = chain.filter(({ x, y }, index) => x !== chain[index + 1]?.x || y !== chain[index + 1]?.y);
  const turn = vertices.find((vertex, at) => {
    const [before, after] = [vertices[at - 1], vertices[at + 1]];
    return (
      before && after && !meet(before, vertex) && meet(before, after) && Math.abs(before.bulge + vertex.bulge) < 1e-9
    );
  });
  if (turn) refuse(`the outline is drawn twice: it runs back on itself at ${placeOf(turn)}`, ONE_OUTLINE);
  if (closed) vertices.pop();
  checkVertexCount(vertices.length);
  return {
    kind: "outline",
    x: vertices.map(({ x }) => x),
    y: vertices.map(({ y }) => y),
    bulge: vertices.map(({ bulge }, index) => (closed || index < vertices.length - 1 ? bulge : 0)),
    closed,
  };
}

function matchEnds(pieces: Vertex[][]): End[] {
  const ends = pieces.flatMap((piece) => {
    const head: End = { piece, vertex: piece[0] };
    head.opposite = { piece, vertex: piece.at(-1)!, opposite: head };
    return [head, head.opposite];
  });
  const cells = new Map<string, End[]>();
  for (const end of ends) {
    const [column, row] = [end.vertex.x, end.vertex.y].map((value) => Math.floor(value / JOIN_MM));
    const near = [-1, 0, 1].flatMap((i) => [-1, 0, 1].flatMap((j) => cells.get(`${column + i} ${row + j}`) ?? []));
    for (const other of near.filter(({ vertex }) => meet(vertex, end.vertex))) {
      if (other.partner || end.partner)
        refuse(`the outline branches or is drawn twice at ${placeOf(end.vertex)}`, ONE_OUTLINE);
      [end.partner, other.partner] = [other, end];
    }
    const key = `${column} ${row}`;
    cells.set(key, [...(cells.get(key) ?? []), end]);
  }
  return ends;
}

function reversed(piece: Vertex[]): Vertex[] {
  return piece.map(({ x, y }, index) => ({ x, y, bulge: 0 - (piece[index - 1]?.bulge ?? 0) })).reverse();
}

function meet(a: Vertex, b: Vertex): boolean {
  return Math.hypot(a.x - b.x, a.y - b.y) <= JOIN_MM;
}

function placeOf({ x, y }: Vertex): string {
  return `(${Number(x.toFixed(4))}, ${Number(y.toFixed(4))})`;
}
