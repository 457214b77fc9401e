import { writeFile } from "node:fs/promises";
import { GaugeError } from "../../common/errors.js";

export async function save(path: string, text: string): Promise<void> {
  try {
    await writeFile(path, text);
  } catch (error) {
    const reason = `Cannot write ${path} (${(error as NodeJS.ErrnoException).code}).`;
    throw new GaugeError("usage", reason, "Name a file in a folder that exists and can be written to.");
  }
}
