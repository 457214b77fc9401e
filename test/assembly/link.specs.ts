import { CRC_START, crcStep } from "../../assembly/link/crc";
import { PacketReader, initPackets, takeBytes } from "../../assembly/link/packets";
import { isWellFormed, readOp, readSamples } from "../../assembly/link/request";
import { column, reset } from "./fixtures";

const reader = changetype<PacketReader>(memory.data(<i32>offsetof<PacketReader>(), 4));
const input = memory.data(64);

function crcOf(text: string): u32 {
  let remainder = CRC_START;
  for (let i = 0; i < text.length; i++) remainder = crcStep(remainder, text.charCodeAt(i));
  return ~remainder;
}

function packetOf(body: string): string {
  return body + "*" + crcOf(body).toString(16).padStart(8, "0").toUpperCase() + "\n";
}

/** Like a board, this puts each chunk where the last one was. Returns how many packets were complete. */
function feed(text: string, chunkBytes: i32): i32 {
  let packets = 0;
  for (let first = 0; first < text.length; first += chunkBytes) {
    const length = min(chunkBytes, text.length - first);
    for (let i = 0; i < length; i++) store<u8>(input + i, text.charCodeAt(first + i));
    for (let at = input; at < input + length; packets += <i32>reader.complete)
      at = takeBytes(reader, at, input + length);
  }
  return packets;
}

describe("the packet reader", () => {
  beforeEach(() => {
    reset();
    initPackets(reader, 256);
  });

  it("uses CRC-32, whose check value is CBF43926", () => {
    expect(crcOf("123456789")).toBe(0xcbf43926);
  });

  it("decodes differences of every length, however the line is cut", () => {
    for (let chunkBytes = 1; chunkBytes <= 40; chunkBytes++) {
      // Zigzag 2, 1, 32, 1024 and 2³² − 1.
      expect(feed("noise" + packetOf("$D21P1PP1oooooo3"), chunkBytes)).toBe(1);
      const values = column(8);
      expect(readOp(reader)).toBe(0x44);
      expect(readSamples(values, 8)).toBe(5);
      expect(isWellFormed()).toBe(true);
      const wanted = [1, 0, 16, 528, 528 + i32.MIN_VALUE];
      for (let i = 0; i < 5; i++) expect(values[i]).toBe(wanted[i]);
    }
  });

  it("stores no more samples than there is room for", () => {
    feed(packetOf("$D2222"), 64);
    readOp(reader);
    expect(readSamples(column(3), 3)).toBe(3);
    expect(isWellFormed()).toBe(false);
  });

  it("drops a damaged or overlong packet and takes the next", () => {
    expect(feed(packetOf("$D21").replace("D21", "D31"), 64)).toBe(0);
    expect(feed(packetOf("$D" + "2".repeat(300)), 64)).toBe(0);
    expect(feed(packetOf("$D21"), 64)).toBe(1);
  });
});
