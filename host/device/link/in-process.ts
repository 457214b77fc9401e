import { type BoardSettings, HostedModule } from "./hosted-module.js";
import type { Transport } from "./transport.js";

/** With no wire to damage them, lines may be long. The limit is 1 GiB. */
const IN_PROCESS: BoardSettings = { build: "full", windowBytes: 65536, lineBytes: 16384, pageLimit: 16384 };

export function inProcessTransport(settings: Partial<BoardSettings> = {}): Transport {
  return {
    name: "the in-process controller",
    byteMs: 0,
    async open(events) {
      const module = new HostedModule({ ...IN_PROCESS, ...settings }, (line) => events.line(line.slice(0, -1)));
      return { write: (bytes) => module.receive(bytes), close: async () => {} };
    },
  };
}
