// Which Modbus address means what. docs/station-interfaces.md has the map.
import type { IServiceVector } from "modbus-serial";
import type { Station } from "../station.js";
import type { Handshake } from "./handshake.js";
import { OffsetAnswers, offsetBlock } from "./offset-registers.js";
import { latchedBlock, planWords, standingBlock, statusBlock, statusWords } from "./outputs.js";

const SERIAL = 1000;
const START = 1020;
const REQUEST = 1100;
const ACKNOWLEDGE = 1101;
/** Coils from 16 on are also registers from 1102 on, for a PLC that writes only registers. */
const FIRST_COMMAND_COIL = 16;
const FIRST_COMMAND_REGISTER = 1102;
const OFFSET_ANSWERS = 1200;
const SETTINGS = 1300;
const STANDING = 2000;
const LATCHED = 3000;
const OFFSETS = 4000;
const PLANS = 5000;
const BITS_PER_WORD = 16;

const ILLEGAL_ADDRESS = { modbusErrorCode: 2 };

interface Coil {
  get(): boolean | undefined;
  set(level: boolean): void;
}

function wordsOf(words: number[]): Buffer {
  return Buffer.from(words.flatMap((word) => [word >> 8, word & 0xff]));
}

export function registerMap(station: Station, handshake: Handshake): IServiceVector {
  let [acknowledged, resetLevel] = [0, false];
  const answers = new OffsetAnswers(station);
  const start: Coil = { get: () => handshake.startLevel, set: (level) => handshake.setStart(level) };
  const commands: Coil[] = [
    { get: () => station.status().mastering?.reading, set: (level) => handshake.setMaster(level) },
    { get: () => station.plc.partPresent.level, set: (level) => station.plc.partPresent.set(level) },
    { get: () => station.plc.index.level, set: (level) => station.plc.index.set(level) },
    {
      get: () => resetLevel,
      set(level) {
        if (level && !resetLevel) station.latch.reset();
        resetLevel = level;
      },
    },
  ];
  const found = <Thing>(thing: Thing | undefined): Thing => {
    if (thing === undefined) throw ILLEGAL_ADDRESS;
    return thing;
  };
  const coilAt = (address: number): Coil => found(address === 0 ? start : commands[address - FIRST_COMMAND_COIL]);
  const blocks: [first: number, image: () => Buffer][] = [
    [0, () => Buffer.concat([statusBlock(station, handshake), handshake.serial, wordsOf([Number(start.get())])])],
    [REQUEST, () => wordsOf([handshake.request, acknowledged, ...commands.map((coil) => Number(coil.get() ?? 0))])],
    [OFFSET_ANSWERS, () => answers.image],
    [SETTINGS, () => handshake.settings.image],
    [STANDING, () => standingBlock(station, handshake)],
    [LATCHED, () => latchedBlock(station)],
    [OFFSETS, () => offsetBlock(station)],
    [PLANS, () => wordsOf(planWords(station, handshake))],
  ];
  const read = (address: number, count: number): number[] => {
    const [first, imageOf] = blocks.findLast(([from]) => from <= address)!;
    const image = imageOf();
    if (2 * (address - first + count) > image.length) throw ILLEGAL_ADDRESS;
    return Array.from({ length: count }, (_, at) => image.readUInt16BE(2 * (address - first + at)));
  };
  const readOne = (address: number): number => read(address, 1)[0];
  return {
    getInputRegister: readOne,
    getHoldingRegister: readOne,
    getMultipleInputRegisters: read,
    getMultipleHoldingRegisters: read,
    getDiscreteInput: (address: number) =>
      ((found(statusWords(station, handshake)[Math.floor(address / BITS_PER_WORD)]) >> (address % BITS_PER_WORD)) &
        1) ===
      1,
    getCoil: (address: number) => coilAt(address).get() ?? false,
    setCoil: (address: number, level: boolean) => coilAt(address).set(level),
    setRegister: (address: number, value: number) => {
      if (handshake.settings.holds(address - SETTINGS)) return handshake.settings.write(address - SETTINGS, value);
      if (address >= SERIAL && address < START) handshake.serial.writeUInt16BE(value, 2 * (address - SERIAL));
      else if (address === REQUEST) handshake.request = value;
      else if (address === ACKNOWLEDGE) station.latch.acknowledge((acknowledged = value));
      else if (answers.holds(address - OFFSET_ANSWERS)) answers.write(address - OFFSET_ANSWERS, value);
      else found(address === START ? start : commands[address - FIRST_COMMAND_REGISTER]).set(value !== 0);
    },
  };
}
