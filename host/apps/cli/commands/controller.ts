import { type Command, Option, type OptionValues } from "commander";
import { GaugeError } from "../../../common/errors.js";
import { parseCount } from "../options.js";

const EXAMPLES = `
Examples:
  formgauge controller --port /dev/ttyUSB1
  formgauge controller --listen 127.0.0.1:7100 --build core --pages 1`;

async function serve({ port, baud, listen, build, pages }: OptionValues): Promise<void> {
  if ((port === undefined) === (listen === undefined)) {
    throw new GaugeError(
      "usage",
      "A controller needs one place to be reached at.",
      "Give either --port PATH or --listen HOST:PORT.",
    );
  }
  const { serveSerial, serveSockets } = await import("../../../device/link/serve.js");
  const announce = (place: string): void => console.log(`formgauge controller (${build} build) on ${place}`);
  const board = { build, pageLimit: pages };
  await (port === undefined ? serveSockets(listen, board, announce) : serveSerial(port, baud, board, announce));
}

export function addControllerCommand(program: Command): void {
  program
    .command("controller")
    .description("be a controller for another formgauge")
    .option("--port <path>", "answer on this serial port")
    .option("--baud <rate>", "its rate (default: 921600)", parseCount)
    .option("--listen <host:port>", "answer on this address; without a host, on loopback")
    .addOption(new Option("--build <name>", "which module to run").choices(["core", "full"]).default("full"))
    .option("--pages <count>", "its memory, in pages of 64 KiB", parseCount, 4096)
    .addHelpText("after", EXAMPLES)
    .action(serve);
}
