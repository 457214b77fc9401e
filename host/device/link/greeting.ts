// What a controller says of itself, on request and at every boot.
import { Runtime, StartCause } from "../../../protocol/board.js";
import { Build, MIN_LINE_BYTES, PROTOCOL_VERSION } from "../../../protocol/wire.js";
import { GaugeError } from "../../common/errors.js";
import type { ControllerInfo } from "../../common/types/gauge.js";
import type { Results } from "./packets.js";
import { RESERVED_WINDOW_BYTES } from "./patience.js";

const RUNTIME_NAMES: Record<Runtime, string> = {
  [Runtime.Node]: "node",
  [Runtime.Wasm2cRv32]: "wasm2c-rv32",
  [Runtime.WamrLinux]: "wamr-linux",
  [Runtime.WamrEsp32]: "wamr-esp32",
  [Runtime.Wasm2cEsp32]: "wasm2c-esp32",
  [Runtime.WamrAotLinux]: "wamr-aot-linux",
  [Runtime.WamrAotEsp32]: "wamr-aot-esp32",
};
const GREETING_WORDS = 8;

export function readGreeting(results: Results, name: string): ControllerInfo {
  const remedy = "Flash the firmware that belongs to this release of formgauge.";
  const protocolVersion = results.remaining > 0 ? results.word() : 0;
  if (protocolVersion !== PROTOCOL_VERSION) {
    const reason = `${name} speaks protocol version ${protocolVersion}, and this host version ${PROTOCOL_VERSION}.`;
    throw new GaugeError("link", reason, remedy);
  }
  if (results.remaining < GREETING_WORDS) throw new GaugeError("link", `${name} does not describe itself.`, remedy);
  const [build, moduleId, runtime, bootId, startCause, windowBytes, lineBytes, capacityBytes] = Array.from(
    { length: GREETING_WORDS },
    () => results.word(),
  );
  if (lineBytes < MIN_LINE_BYTES || windowBytes < 2 * lineBytes + RESERVED_WINDOW_BYTES) {
    throw new GaugeError("link", `${name} has a window of ${windowBytes} bytes for lines of ${lineBytes}.`, remedy);
  }
  return {
    protocolVersion,
    revision: results.remaining > 0 ? results.word() : 0,
    runtime: RUNTIME_NAMES[runtime as Runtime] ?? `runtime-${runtime}`,
    build: build === Build.Full ? "full" : "core",
    moduleId: moduleId.toString(16).padStart(7, "0"),
    capacityBytes,
    windowBytes,
    lineBytes,
    bootId,
    restartedAfterTrap: startCause === StartCause.Trap,
  };
}
