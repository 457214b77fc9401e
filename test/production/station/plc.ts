// The PLC of docs/station-interfaces.md, step by step. It writes its outputs on every scan, as real ones do.
import { setTimeout } from "node:timers/promises";

export const [START, MASTER, PART_PRESENT, INDEX, RESET_LATCH] = [0, 16, 17, 18, 19];
export const [SERIAL, REQUEST, ACKNOWLEDGE, STANDING, LATCHED] = [1000, 1100, 1101, 2000, 3000];
const VERDICTS = [undefined, "pass", "fail", "undecided", "no-result"];
const MORE_BITS = ["refused", "probe fault", "due", "due soon", "reading", "second next", "not mastered", "notices"];
const SCAN_MS = 10;

export function writeSerial(plc, serial) {
  const bytes = Buffer.alloc(40);
  bytes.write(serial, "latin1");
  return plc.writeRegisters(SERIAL, bytes);
}

export async function readBlock(plc, first) {
  const { data, buffer } = await plc.readHoldingRegisters(first, 36);
  return {
    verdict: VERDICTS[data[0]],
    request: data[1],
    serial: buffer.toString("latin1", 20, 60).split("\0")[0],
    values: [buffer.readInt32BE(60), buffer.readInt32BE(66)].slice(0, data[5]),
    ...(first === LATCHED && { sequence: data[6], waiting: data[7], overrun: data[8] === 1 }),
  };
}

export async function moreBits(plc) {
  const { data } = await plc.readDiscreteInputs(16, MORE_BITS.length);
  return MORE_BITS.filter((_, at) => data[at]).join();
}

/** Resolves to the block that answers this request. `turn` is the machine's own work once the cycle has begun. */
export async function plcCycle(plc, request, serial, turn = () => {}) {
  let [step, start, answer] = [0, false];
  while (step < 3) {
    const [isReady, block] = [(await plc.bits()).includes("ready"), await readBlock(plc, STANDING)];
    if (step === 0 && isReady) step = 1;
    else if (step === 1) [start, step] = [true, 2];
    else if (step === 2 && block.verdict && block.request === request) [answer, start, step] = [block, false, 3];
    await writeSerial(plc, serial);
    await plc.writeRegister(REQUEST, request);
    await plc.writeCoil(START, start);
    if (start) turn = void turn?.();
    await setTimeout(SCAN_MS);
  }
  return answer;
}

/** Takes each latched verdict once, until it has `count`. */
export async function plcDrain(plc, count) {
  const taken = [];
  for (let acknowledged = 0; taken.length < count; await setTimeout(SCAN_MS)) {
    const block = await readBlock(plc, LATCHED);
    if (block.verdict && block.sequence !== acknowledged) acknowledged = taken[taken.push(block) - 1].sequence;
    await plc.writeRegister(ACKNOWLEDGE, acknowledged);
  }
  return taken;
}
