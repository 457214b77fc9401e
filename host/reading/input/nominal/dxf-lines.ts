// A drawing's lines, arcs, circles and polylines as runs of vertices.
import { EXPORT_AGAIN, type Entity, numberOf, sideOf } from "./dxf-entities.js";
import { type Vertex, checkVertexCount } from "./outline.js";
import { quote, refuse } from "../refusal.js";
import type { Unit } from "../units.js";

export type Corner = Vertex & { z: number };

/** Bits of a polyline's flags. */
const CLOSED = 1;
const IN_SPACE = 8;
const SPLINE_OR_MESH = 4 | 16 | 64;

/** In world coordinates, or its block's. `children` are the entities that belong to it. Any other kind is refused. */
export function cornersOf(entity: Entity, children: Entity[], unit: Unit): Corner[] {
  const corners = ownCorners(entity, children, unit);
  if (inWorldCoordinates(entity) || sideOf(entity) > 0) return corners;
  return corners.map(({ x, y, z, bulge }) => ({ x: 0 - x, y, z: -z, bulge: 0 - bulge }));
}

function ownCorners(entity: Entity, children: Entity[], unit: Unit): Corner[] {
  const corner = (source: Entity, code = 10): Corner => ({
    x: numberOf(source, code, undefined, unit),
    y: numberOf(source, code + 10, undefined, unit),
    z: numberOf(source, code + 20, 0, unit),
    bulge: numberOf(source, 42, 0),
  });
  const flags = numberOf(entity, 70, 0);
  const polyline = (corners: Corner[], elevationCode: number): Corner[] => {
    const z = numberOf(entity, elevationCode, 0, unit);
    const placed = inWorldCoordinates(entity) ? corners : corners.map((one) => ({ ...one, z }));
    return flags & CLOSED && placed.length > 0 ? [...placed, { ...placed[0] }] : placed;
  };
  if (entity.type === "LINE") return [corner(entity), corner(entity, 11)];
  if (entity.type === "ARC" || entity.type === "CIRCLE")
    return arc(entity, corner(entity), numberOf(entity, 40, undefined, unit));
  if (entity.type === "LWPOLYLINE")
    return polyline(
      lightVertices(entity).map((vertex) => corner(vertex)),
      38,
    );
  if (entity.type === "POLYLINE" && !(flags & SPLINE_OR_MESH))
    return polyline(
      children.filter(({ type }) => type === "VERTEX").map((vertex) => corner(vertex)),
      30,
    );
  refuse(
    `line ${entity.line}: ${entity.type === "POLYLINE" ? "a spline-fitted or mesh POLYLINE" : `the entity ${quote(entity.type)}`} is not read`,
    "Remove it, or explode or convert it to lines, arcs, polylines and splines.",
  );
}

/** An arc of more than a half turn is halved, which keeps its bulge within ±1. */
function arc(entity: Entity, centre: Corner, radius: number): Corner[] {
  if (radius <= 0) refuse(`line ${entity.line}: the ${entity.type} has no radius above 0`, EXPORT_AGAIN);
  const [from, to] = entity.type === "ARC" ? [numberOf(entity, 50), numberOf(entity, 51)] : [0, 360];
  if (from === to)
    refuse(`line ${entity.line}: the ARC may be empty or a whole circle`, "Remove it, or draw a CIRCLE.");
  const sweep = (((to - from) % 360) + 360) % 360 || 360;
  const steps = sweep > 180 ? 2 : 1;
  return Array.from({ length: steps + 1 }, (_, step) => {
    const radians = (((from + (step * sweep) / steps) % 360) * Math.PI) / 180;
    const bulge = Math.tan(((sweep / steps / 4) * Math.PI) / 180);
    return { x: centre.x + radius * Math.cos(radians), y: centre.y + radius * Math.sin(radians), z: centre.z, bulge };
  });
}

/** Each group 10 of an LWPOLYLINE opens a vertex. */
function lightVertices(entity: Entity): Entity[] {
  const vertices: Entity[] = [];
  for (const group of entity.groups) {
    if (group[0] === 10) checkVertexCount(vertices.push({ ...entity, groups: [] }));
    vertices.at(-1)?.groups.push(group);
  }
  if (numberOf(entity, 90, vertices.length) !== vertices.length)
    refuse(`line ${entity.line}: the LWPOLYLINE does not have the number of vertices that it announces`, EXPORT_AGAIN);
  return vertices;
}

function inWorldCoordinates(entity: Entity): boolean {
  return entity.type === "LINE" || (entity.type === "POLYLINE" && (numberOf(entity, 70, 0) & IN_SPACE) !== 0);
}
