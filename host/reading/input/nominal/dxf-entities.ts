// A DXF file is pairs of lines: a group code, then its value. Code 0 opens an entity.
// Written here because dxf-parser passes over the entities that it does not know, and a circle's extrusion.
import { parsePlain } from "../numbers.js";
import { quote, refuse } from "../refusal.js";
import { MILLIMETRE, type Unit, findUnit } from "../units.js";

export interface Entity {
  type: string;
  line: number;
  groups: [code: number, value: string][];
}

export interface Block {
  head: Entity;
  entities: Entity[];
}

export interface Drawing {
  /** Those of the ENTITIES section. */
  entities: Entity[];
  /** By their names in capitals. A damaged file has two of one name. */
  blocks: Map<string, Block[]>;
  /** Whether some INSERT shows only part of its block. */
  hasClipping: boolean;
  unit: Unit;
}

/** By the value of $INSUNITS. */
const UNIT_NAMES: Record<string, string | undefined> = {
  1: "in",
  4: "mm",
  5: "cm",
  6: "m",
  8: "uin",
  9: "thou",
  12: "nm",
  13: "um",
};
export const EXPORT_AGAIN = "Export the drawing again as ASCII DXF.";

export function readDrawing(text: string): Drawing {
  const entities: Entity[] = [];
  const blocks: Drawing["blocks"] = new Map();
  let block: Block | undefined;
  let hasClipping = false;
  let section: string | undefined;
  let header: Entity["groups"] = [];
  for (const entity of entitiesOf(text)) {
    if (entity.type === "EOF") return { entities, blocks, hasClipping, unit: unitOf(header) };
    if (entity.type === "SECTION") section = valueOf(entity, 2)?.toUpperCase();
    else if (entity.type === "ENDSEC") section = block = undefined;
    else if (section === "ENTITIES") entities.push(entity);
    else if (section === "BLOCKS" && entity.type === "BLOCK") {
      const name = valueOf(entity, 2)?.toUpperCase() ?? "";
      block = { head: entity, entities: [] };
      blocks.set(name, [block, ...(blocks.get(name)?.slice(0, 1) ?? [])]);
    } else if (entity.type === "ENDBLK") block = undefined;
    else block?.entities.push(entity);
    hasClipping ||= entity.type === "SPATIAL_FILTER";
    if (entity.type === "SECTION" && section === "HEADER") header = entity.groups;
  }
  refuse("the DXF file is cut short: it lacks its EOF", EXPORT_AGAIN);
}

function* entitiesOf(text: string): Generator<Entity> {
  let entity: Entity | undefined;
  let line = -1;
  for (const [, codeText, value] of text.trimStart().matchAll(/([^\r\n]*)(?:\r*\n|\r)([^\r\n]*)(?:\r*\n|\r|$)/gy)) {
    line += 2;
    if (!/^-?\d+$/.test(codeText.trim()))
      refuse(`line ${line}: ${quote(codeText)} is not a DXF group code`, EXPORT_AGAIN);
    const code = Number(codeText);
    if (code !== 0) entity?.groups.push([code, value.trim()]);
    else {
      if (entity) yield entity;
      entity = { type: value.trim().toUpperCase(), line: line + 1, groups: [] };
      if (entity.type === "EOF") yield entity;
    }
  }
}

export function valueOf(entity: Entity, code: number): string | undefined {
  return entity.groups.find(([other]) => other === code)?.[1];
}

/** A group's number, which must be there unless `absent` stands in for it. */
export function numberOf(entity: Entity, code: number, absent?: number, unit: Unit = MILLIMETRE): number {
  const text = valueOf(entity, code);
  const value = text === undefined ? absent : parsePlain(text, ".", unit);
  if (value !== undefined && Number.isFinite(value)) return value;
  refuse(`line ${entity.line}: the ${entity.type} has no number in group ${code}`, EXPORT_AGAIN);
}

/** The numbers of a group that repeats. */
export function numbersOf(entity: Entity, code: number, unit: Unit = MILLIMETRE): number[] {
  return entity.groups
    .filter(([other]) => other === code)
    .map((group) => numberOf({ ...entity, groups: [group] }, code, undefined, unit));
}

/** 1 or −1. Mirroring in CAD turns an entity's extrusion to −z, and with it its own x axis and sense of rotation. */
export function sideOf(entity: Entity): number {
  const up = numberOf(entity, 230, 1);
  if (!(Math.hypot(numberOf(entity, 210, 0), numberOf(entity, 220, 0)) < 1e-9 * Math.abs(up))) refuseTilted(entity);
  return Math.sign(up);
}

export function refuseTilted(entity: Entity): never {
  refuse(
    `line ${entity.line}: the ${entity.type} leaves the outline's xy plane`,
    "Draw the whole outline at one height, parallel to xy.",
  );
}

function unitOf(header: Entity["groups"]): Unit {
  const variable = (name: string): string | undefined =>
    header.find((_, index) => header[index - 1]?.[1].toUpperCase() === name)?.[1];
  const code = variable("$INSUNITS") ?? "0";
  const setUnit = "Set the drawing's units ($INSUNITS) to millimetres or inches, and export it again.";
  if (code === "0")
    return variable("$MEASUREMENT") === "0"
      ? refuse("the drawing is marked as imperial, but states no unit", setUnit)
      : MILLIMETRE;
  const name = /^\d+$/.test(code) ? UNIT_NAMES[code] : undefined;
  return findUnit(name ?? "") ?? refuse(`the drawing's unit, number ${quote(code)}, is not read`, setUnit);
}
