// The WASM module on a board made of Node: the same calls that hardware/shell makes in C.
import { readFileSync } from "node:fs";
import { Runtime, StartCause } from "../../../protocol/board.js";
import { GaugeError } from "../../common/errors.js";
import { packageFile } from "../../common/package-files.js";
import { randomTag } from "./packets.js";
import { type Clock, systemClock } from "./transport.js";

export type BuildName = "core" | "full";

export interface BoardSettings {
  build: BuildName;
  windowBytes: number;
  lineBytes: number;
  /** In pages of 64 KiB. Memory is taken as jobs need it. */
  pageLimit: number;
  /** A module of that build to run in place of this release's. */
  module?: Uint8Array;
}

interface ModuleExports {
  memory: { buffer: ArrayBuffer };
  boot(id: number, runtime: number, cause: number, window: number, line: number, pages: number, limit: number): number;
  inputPointer(): number;
  inputCapacity(): number;
  outputPointer(): number;
  receive(from: number, to: number, busyMicroseconds: number): number;
  takeOutput(): number;
  heartbeat(): number;
  pins(): number;
  abandon(): void;
}

// Node's type declarations leave WebAssembly to the DOM's, which the host does not load.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: ModuleExports };
  RuntimeError: ErrorConstructor;
};

const compiled = new Map<BuildName, object>();

function compile(build: BuildName): object {
  if (!compiled.has(build)) {
    try {
      compiled.set(build, new WebAssembly.Module(readFileSync(packageFile(`build/${build}.wasm`))));
    } catch (error) {
      throw new GaugeError(
        "link",
        `${build}.wasm cannot be loaded: ${(error as Error).message}.`,
        "Run `npm run build`.",
      );
    }
  }
  return compiled.get(build)!;
}

export class HostedModule {
  heartbeatLine = "";
  private exports!: ModuleExports;
  private memory = Buffer.alloc(0);
  private busyMs = 0;

  /** `send` gets each line that the module writes, with its end, as Latin-1. */
  constructor(
    private readonly settings: BoardSettings,
    private readonly send: (line: string) => void,
    private readonly clock: Pick<Clock, "nowMs"> = systemClock,
  ) {
    this.restart(StartCause.PowerOn);
  }

  get pins(): number {
    return this.exports.pins();
  }

  abandon(): void {
    this.exports.abandon();
  }

  restart(cause: StartCause): void {
    const { build, module, windowBytes, lineBytes, pageLimit } = this.settings;
    this.exports = new WebAssembly.Instance(module ? new WebAssembly.Module(module) : compile(build)).exports;
    const length = this.exports.boot(randomTag(), Runtime.Node, cause, windowBytes, lineBytes, 1, pageLimit);
    this.memory = Buffer.from(this.exports.memory.buffer);
    const announcement = this.output(length);
    this.heartbeatLine = this.output(this.exports.heartbeat());
    this.send(announcement);
  }

  receive(bytes: Uint8Array): void {
    try {
      const capacity = this.exports.inputCapacity();
      if (bytes.length <= capacity) this.feed(bytes);
      else
        for (let first = 0; first < bytes.length; first += capacity) this.feed(bytes.subarray(first, first + capacity));
    } catch (error) {
      if (!(error instanceof WebAssembly.RuntimeError)) throw error;
      this.send(`formgauge: the module trapped (${error.message}) and restarts\n`);
      this.restart(StartCause.Trap);
    }
  }

  private feed(bytes: Uint8Array): void {
    const module = this.exports;
    this.memory.set(bytes, module.inputPointer());
    for (let next = 0; next < bytes.length;) {
      const startMs = this.clock.nowMs();
      next = module.receive(next, bytes.length, Math.round(this.busyMs * 1000));
      this.busyMs += this.clock.nowMs() - startMs;
      // Growing memory detaches the old buffer.
      if (this.memory.length === 0) this.memory = Buffer.from(module.memory.buffer);
      const length = module.takeOutput();
      if (length > 0) this.send(this.output(length));
    }
  }

  private output(length: number): string {
    const start = this.exports.outputPointer();
    return this.memory.toString("latin1", start, start + length);
  }
}
