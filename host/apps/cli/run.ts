// What the commands that talk to a controller do around their job.
import type { OptionValues } from "commander";
import { connect } from "../../gauge/connect.js";
import type { DetailOptions, Gauge } from "../../common/types/gauge.js";
import { connectOptions } from "./options.js";

const QUIET_MS = 1000;
const REDRAW_MS = 200;

/** Shows on a terminal that a long job is moving. Returns the reporter, and the function that wipes its line. */
function progressLine(): [DetailOptions["onProgress"], () => void] {
  if (!process.stderr.isTTY) return [undefined, () => {}];
  const startMs = performance.now();
  let drawnMs = 0;
  const report: DetailOptions["onProgress"] = ({ sentBytes, totalBytes, computing }) => {
    const nowMs = performance.now();
    if (nowMs - startMs < QUIET_MS || nowMs - drawnMs < REDRAW_MS) return;
    drawnMs = nowMs;
    const doing =
      computing || sentBytes === totalBytes ? "computing" : `sending ${Math.floor((100 * sentBytes) / totalBytes)} %`;
    process.stderr.write(`\r\x1b[K${doing}, ${Math.round((nowMs - startMs) / 1000)} s`);
  };
  return [report, () => void (drawnMs > 0 && process.stderr.write("\r\x1b[K"))];
}

export async function withGauge<T>(
  parsed: OptionValues,
  job: (gauge: Gauge, onProgress: DetailOptions["onProgress"]) => Promise<T>,
): Promise<T> {
  const gauge = await connect(connectOptions(parsed));
  const [onProgress, wipe] = progressLine();
  try {
    return await job(gauge, onProgress);
  } finally {
    wipe();
    await gauge.close();
  }
}
