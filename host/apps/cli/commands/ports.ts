import type { Command, OptionValues } from "commander";
import { plain } from "../style.js";

async function listPorts({ json }: OptionValues): Promise<void> {
  const ports = await (await import("../../../device/link/ports.js")).listSerialPorts();
  if (json) return console.log(JSON.stringify({ ports }));
  const lines = ports.map(({ path, description }) => plain(`${path.padEnd(20)} ${description}`).trimEnd());
  console.log(lines.join("\n") || "No serial port was found. Check the cable and the adapter's driver.");
}

export function addPortsCommand(program: Command): void {
  program
    .command("ports")
    .description("list this computer's serial ports")
    .option("--json", "print one JSON object")
    .addHelpText("after", "\nExample:\n  formgauge ports")
    .action(listPorts);
}
