import { open, rename, rm } from "node:fs/promises";
import { GaugeError } from "../../common/errors.js";
import type { SpindleError } from "../../common/types/plan.js";
import { readBytes } from "./bytes.js";
import { MAX_COORDINATE_MM, MAX_SPINDLE_ERROR_BYTES } from "./limits.js";
import { quote, readingFile, refuse } from "./refusal.js";
import { decodeText } from "./text.js";

const FORMAT = "formgauge-spindle-error";
const VERSION = 1;
const FEWEST_SAMPLES = 3;
const MEASURE_AGAIN = "Separate the spindle's error again, and use the file that this writes.";

export function readSpindleError(path: string): Promise<SpindleError> {
  return readingFile(path, async () => {
    const stored = parseJson(decodeText(await readBytes(path, MAX_SPINDLE_ERROR_BYTES)));
    if (stored?.format !== FORMAT) refuse("this is not a spindle-error file, or it is damaged", MEASURE_AGAIN);
    if (stored.version !== VERSION)
      refuse(
        `the file has version ${quote(JSON.stringify(stored.version ?? null))}, and this formgauge reads version ${VERSION}`,
        "Update formgauge.",
      );
    return { errorMm: Float64Array.from(checkedSamples(stored.errorMm)) };
  });
}

/** Replaces the file in one step, so that a power cut leaves the old one or the new one. */
export async function writeSpindleError(path: string, error: SpindleError, method: string): Promise<void> {
  const errorMm = await readingFile(path, () => checkedSamples(Array.from(error.errorMm)));
  const text = `${JSON.stringify({ format: FORMAT, version: VERSION, method, errorMm })}\n`;
  if (Buffer.byteLength(text) > MAX_SPINDLE_ERROR_BYTES)
    throw new GaugeError("storage", "The spindle's error has too many samples to store.", "Use fewer points a turn.");
  const draft = `${path}.${crypto.randomUUID()}.tmp`;
  try {
    const file = await open(draft, "wx");
    try {
      await file.writeFile(text);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(draft, path);
  } catch (fault) {
    await rm(draft, { force: true }).catch(() => undefined);
    const reason = `${path} cannot be written (${(fault as NodeJS.ErrnoException).code}).`;
    throw new GaugeError("storage", reason, "Check that its folder exists, may be written to and has room.");
  }
}

function parseJson(text: string): Record<string, unknown> | undefined {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function checkedSamples(samples: unknown): number[] {
  const isLength = (value: unknown): boolean => typeof value === "number" && Math.abs(value) <= MAX_COORDINATE_MM;
  if (Array.isArray(samples) && samples.length >= FEWEST_SAMPLES && samples.every(isLength)) return samples;
  refuse(`errorMm must be a list of at least ${FEWEST_SAMPLES} lengths in millimetres`, MEASURE_AGAIN);
}
