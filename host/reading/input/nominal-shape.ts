import { GaugeError } from "../../common/errors.js";
import type { Mesh, Outline } from "../../common/types/probe-data.js";
import { checkSize, readBytes, startsWith } from "./bytes.js";
import { readDxf } from "./nominal/dxf.js";
import { MAX_DXF_BYTES } from "./limits.js";
import { JOIN_MM, checkVertexCount, joinPieces } from "./nominal/outline.js";
import { parseProbeBytes, surfaceSignature } from "./formats.js";
import { readingFile, refuse } from "./refusal.js";
import { isBinaryStl, readAsciiStl, readBinaryStl } from "./nominal/stl.js";
import { decodeText, openingText } from "./text.js";

/** A nominal outline from a table of x,y or a DXF drawing, or a nominal surface from an STL file. */
export function readNominalShape(path: string): Promise<Outline | Mesh> {
  return readingFile(path, async () => parseNominalShape(await readBytes(path), path));
}

/** The contents decide the format. The name only chooses the refusal for a damaged file. */
export async function parseNominalShape(bytes: Uint8Array, name: string): Promise<Outline | Mesh> {
  if (isBinaryStl(bytes)) return readBinaryStl(bytes);
  if (startsWith(bytes, "AutoCAD Binary DXF") || startsWith(bytes, "AC10"))
    refuse("binary DXF and DWG are not read", "Save the drawing as ASCII DXF.");
  if (surfaceSignature(bytes)) refuse("PLY and SDF are read as probe data only", "Save the nominal surface as STL.");
  const opening = openingText(bytes);
  if (/^solid\b/i.test(opening) && /\b(facet\s+normal|endsolid)\b/i.test(opening))
    return readAsciiStl(decodeText(bytes));
  if (/\.stl$/i.test(name))
    refuse("this is not ASCII STL, and its length does not fit binary STL", "Copy or export the file again.");
  if (/^(0\s+SECTION|999[ \t]*[\r\n])/i.test(opening) || /\.dxf$/i.test(name)) {
    checkSize(bytes.length, MAX_DXF_BYTES);
    return readDxf(decodeText(bytes));
  }
  return tableOutline(bytes);
}

async function tableOutline(bytes: Uint8Array): Promise<Outline> {
  const { data, summary } = await parseProbeBytes(bytes, {}).catch((error: unknown) => {
    throw withoutFlags(error);
  });
  const { x, y, z } = data;
  if (
    !x ||
    !y ||
    z?.some((height) => Math.abs(height - z[0]) > JOIN_MM) ||
    summary.notes.some((note) => /^not used.*bulge/i.test(note))
  )
    refuse(
      "an outline's table needs the columns x and y, in one plane and with no bulge",
      "Give its corners as x,y, or use DXF for arcs.",
    );
  checkVertexCount(x.length - 1);
  return joinPieces([Array.from(x, (_, index) => ({ x: x[index], y: y[index], bulge: 0 }))]);
}

/** A nominal file takes no options, so a remedy that names one would mislead. */
function withoutFlags(error: unknown): unknown {
  if (!(error instanceof GaugeError) || !error.remedy.includes("--")) return error;
  return new GaugeError(
    error.code,
    error.reason,
    "Save the outline as one table, headed x (mm),y (mm), with decimal points.",
  );
}
