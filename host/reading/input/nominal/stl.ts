import type { Mesh } from "../../../common/types/probe-data.js";
import { viewOf } from "../binary-numbers.js";
import { MAX_TRIANGLES } from "../limits.js";
import { NumberList } from "../number-list.js";
import { requireInRange, requireNumber } from "../numbers.js";
import { counted, quote, refuse } from "../refusal.js";
import { wordsOf } from "../text.js";
import { MILLIMETRE } from "../units.js";

const HEADER_BYTES = 84;
const FACET_BYTES = 50;
/** The words of a facet after the first; # is a number. */
const FACET = `normal # # # outer loop ${"vertex # # # ".repeat(3)}endloop endfacet`.split(" ");
const EXPORT_AGAIN = "Export the STL file again.";

/** By its length, since a binary file's header may begin with "solid" too. */
export function isBinaryStl(bytes: Uint8Array): boolean {
  return (
    bytes.length >= HEADER_BYTES && bytes.length === HEADER_BYTES + FACET_BYTES * viewOf(bytes).getUint32(80, true)
  );
}

export function readBinaryStl(bytes: Uint8Array): Mesh {
  const view = viewOf(bytes);
  checkTriangleCount(view.getUint32(80, true));
  const corners = new NumberList();
  for (let at = HEADER_BYTES, number = 1; at < bytes.length; at += FACET_BYTES, number++) {
    const facet: number[] = [];
    for (let index = 0; index < 12; index++) facet.push(view.getFloat32(at + 4 * index, true));
    addFacet(corners, facet, `triangle ${number}`);
  }
  return meshOf(corners);
}

export function readAsciiStl(text: string): Mesh {
  const corners = new NumberList();
  let facet: number[] = [];
  let step = FACET.length;
  let nameLine = 0;
  let ended = false;
  for (const { word, line } of wordsOf(text)) {
    const keyword = word.toLowerCase();
    if (step < FACET.length) {
      const expected = FACET[step++];
      // Writers give a triangle without area a normal of NaN.
      if (expected === "#")
        facet.push(facet.length < 3 ? Number(word) : requireNumber(word, MILLIMETRE, `line ${line}`));
      else if (keyword !== expected)
        refuse(`line ${line}: ${quote(word)} stands where ${expected} belongs`, EXPORT_AGAIN);
      if (step === FACET.length) addFacet(corners, facet, `line ${line}`);
    } else if (keyword === "solid" || keyword === "endsolid")
      [nameLine, ended] = [line, keyword === "endsolid" || (ended && line === nameLine)];
    else if (keyword === "facet") [facet, step, ended] = [[], 0, false];
    else if (line !== nameLine) refuse(`line ${line}: ${quote(word)} stands where a facet belongs`, EXPORT_AGAIN);
  }
  if (!ended) refuse("the STL file is cut short: it lacks its endsolid", EXPORT_AGAIN);
  return meshOf(corners);
}

function checkTriangleCount(triangles: number): void {
  if (triangles > MAX_TRIANGLES)
    refuse(
      `there are more than the limit of ${counted(MAX_TRIANGLES, "triangle")}`,
      "Export only the toleranced surface.",
    );
}

/** A facet is a normal and three corners. One without area is no part of the surface. */
function addFacet(corners: NumberList, facet: number[], place: string): void {
  for (let index = 3; index < 12; index++) requireInRange(facet[index], place);
  const [nx, ny, nz, ax, ay, az, bx, by, bz, cx, cy, cz] = facet;
  const [ux, uy, uz, vx, vy, vz] = [bx - ax, by - ay, bz - az, cx - ax, cy - ay, cz - az];
  const [wx, wy, wz] = [uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx];
  const twiceArea = Math.hypot(wx, wy, wz);
  if (twiceArea === 0) return;
  // Rounding can turn a sliver over, and that says nothing about the file.
  const sliver = twiceArea < 1e-3 * Math.max(ux * ux + uy * uy + uz * uz, vx * vx + vy * vy + vz * vz);
  if (!sliver && nx * wx + ny * wy + nz * wz < -0.9 * twiceArea * Math.hypot(nx, ny, nz))
    refuse(
      `${place}: the normal opposes the order of the corners, so the material's side is in doubt`,
      "Repair the normals, and export the file again.",
    );
  checkTriangleCount(corners.length / 9 + 1);
  for (let index = 3; index < 12; index++) corners.push(facet[index]);
}

function meshOf(corners: NumberList): Mesh {
  if (corners.length === 0) refuse("the STL file has no triangles", EXPORT_AGAIN);
  return { kind: "mesh", corners: corners.toArray() };
}
