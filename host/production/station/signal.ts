import { EventEmitter } from "node:events";

/** One bit from the machine. A line's is unknown until it is read, and again if its port is lost. */
export class Signal extends EventEmitter<{ rise: []; fall: []; change: [] }> {
  constructor(public level?: boolean) {
    super();
  }

  set(level: boolean | undefined): void {
    const before = this.level;
    this.level = level;
    if (level !== before) this.emit("change");
    if (level === true && before === false) this.emit("rise");
    if (level !== true && before === true) this.emit("fall");
  }
}

/** What a PLC writes over Modbus. They outlast a change of plan. */
export class PlcSignals {
  readonly index = new Signal();
  readonly partPresent = new Signal();
}
