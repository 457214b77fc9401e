// The tools' offsets as a PLC reads and answers them. docs/station-interfaces.md has the map.
import { MAX_TOOLS } from "../plans/compatibility.js";
import { toolsOf } from "../plans/tools.js";
import type { Station } from "../station.js";
import { COUNTS_PER_MM, wordOf } from "./outputs.js";

const REGISTERS_PER_TOOL = 16;
/** One register holds tenths of a micrometre. */
const SHORT_COUNTS_PER_MM = 1e4;

export function offsetBlock(station: Station): Buffer {
  const image = Buffer.alloc(2 * REGISTERS_PER_TOOL * MAX_TOOLS);
  toolsOf(station.plans.all).forEach(({ sequence, pending, changeDue, toolCount, total, step }, tool) => {
    const own = image.subarray(2 * REGISTERS_PER_TOOL * tool);
    [sequence, wordOf([pending, changeDue]), toolCount].forEach((word, at) => own.writeUInt16BE(word, 2 * at));
    [total, step].forEach((lengthMm, at) => {
      own.writeInt32BE(Math.round(lengthMm * COUNTS_PER_MM), 8 + 4 * at);
      own.writeFloatBE(lengthMm, 16 + 4 * at);
      own.writeInt16BE(Math.round(lengthMm * SHORT_COUNTS_PER_MM), 24 + 2 * at);
    });
  });
  return image;
}

/** Two registers for each tool: its acknowledgement, and its next count. */
export class OffsetAnswers {
  readonly image = Buffer.alloc(2 * 2 * MAX_TOOLS);

  constructor(private readonly station: Station) {}

  holds(place: number): boolean {
    return place >= 0 && place < 2 * MAX_TOOLS;
  }

  write(place: number, value: number): void {
    this.image.writeUInt16BE(value, 2 * place);
    const found = toolsOf(this.station.plans.all).at(place >> 1);
    if (!found) return;
    const answer = place % 2 === 0 ? { acknowledge: value } : { newTool: value };
    // An order that cannot be stored stops the station, which reports it.
    this.station.steer({ part: found.part, tool: found.tool, ...answer }).catch(() => {});
  }
}
