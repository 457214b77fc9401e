// A station's side of MQTT. A part leaves the outbox only when the broker has acknowledged it, so it may be sent twice
// but is never skipped; receivers know it by its id. What a broker loses, a monitor asks for again.
import { createHash } from "node:crypto";
import { setImmediate, setTimeout } from "node:timers/promises";
import type { MqttClient } from "mqtt";
import type { Store } from "../../store/database.js";
import { lastPartNumber, listNumberings, noteSending, type Numbering } from "../../store/numberings.js";
import { renumberIfRestored, wasRestored } from "../../store/numberings.js";
import { fileIdentity, markPublished, publishedThrough, readDueParts } from "../../store/outbox.js";
import { idOfPart, type NumberedPart, readPartsAfter } from "../../store/parts.js";
import { offsetOrder } from "../offsets/tool-offsets.js";
import type { Station } from "../station.js";
import type { Pictures, StationStatus } from "../status.js";
import { connectBroker } from "./broker.js";
import { askMessage, type Channel, PARTS_PER_BATCH, type PictureNotation, readMessage, topic } from "./messages.js";

const STATUS_MS = 250;
const EARLIER_STATUS_MS = 2000;
const FAREWELL_MS = 3000;

type Publishing = Pick<Station, "status" | "on" | "stop" | "steer" | "extraDevices">;

/** 23 characters, which every broker takes. Two stations on one computer have its name, but other parts. */
function clientId(store: Store, { station, part, plans, simulated }: StationStatus): string {
  const identity = JSON.stringify([fileIdentity(store), station, plans?.[0].part ?? part, simulated]);
  return `formgauge${createHash("sha256").update(identity).digest("hex").slice(0, 14)}`;
}

export class Publisher {
  private readonly client: MqttClient;
  private readonly name: string;
  private readonly timers: NodeJS.Timeout[];
  /** How far the broker has acknowledged, while another program's lock keeps that out of the database. */
  private unmarkedNumber?: number;
  private draining?: Promise<void>;
  private answering = 0;
  private earlierTurn = 0;
  /** What the broker retains of the tools' offsets. */
  private offsetsSent?: string;
  private changed = true;
  private closed = false;

  constructor(
    url: string,
    private readonly station: Publishing,
    private readonly store: Store,
    private readonly picturesOf: (id: string, notation?: PictureNotation) => Promise<Pictures>,
  ) {
    const status = station.status();
    this.name = status.station;
    this.mark(this.throughNumber);
    const offline = this.statusPayload({ ...status, phase: "offline", obstacle: undefined, devices: [] });
    const { client, state } = connectBroker(url, {
      clientId: clientId(store, status),
      will: { topic: topic(this.name, "status"), payload: offline, qos: 1, retain: true },
    });
    this.client = client;
    station.extraDevices.push(() => {
      const [broker, waiting] = [state(), lastPartNumber(store) - this.throughNumber];
      return waiting > 1 || !broker.ok ? { ...broker, detail: `${broker.detail}, ${waiting} parts waiting` } : broker;
    });
    client.on("connect", () => {
      client.subscribe(topic(this.name, "ask"), () => {});
      client.subscribe(topic(this.name, "machine"), { qos: 1 }, () => {});
      this.offsetsSent = undefined;
      this.drain();
    });
    client.on("message", (from, payload, { retain }) => {
      // A retained order is of some earlier time, and its number may have come round again.
      if (from !== topic(this.name, "machine")) this.answer(payload).catch(() => {});
      else if (!retain) this.obey(payload).catch(() => {});
    });
    station.on("part", () => (this.drain(), this.publishOffsets()));
    station.on("change", () => (this.changed = true));
    this.timers = [
      setInterval(() => this.guarded(() => this.keepUp()), STATUS_MS),
      setInterval(() => this.guarded(() => this.recallEarlierNumbering()), EARLIER_STATUS_MS),
    ];
  }

  /** Gives what is left in the outbox a moment to go. */
  async close(): Promise<void> {
    this.timers.forEach(clearInterval);
    const farewell = async (): Promise<void> => {
      if (!this.client.connected) await new Promise((resolve) => this.client.once("connect", resolve));
      await this.draining;
      if (this.closed) return;
      if (this.unmarkedNumber !== undefined) this.mark(this.unmarkedNumber);
      await this.client.publishAsync(topic(this.name, "status"), this.statusPayload(), { qos: 1, retain: true });
      await this.client.endAsync();
    };
    await Promise.race([farewell().catch(() => {}), setTimeout(FAREWELL_MS, undefined, { ref: false })]);
    this.closed = true;
    this.client.end(true);
  }

  private get throughNumber(): number {
    return this.unmarkedNumber ?? publishedThrough(this.store, this.name);
  }

  private mark(throughNumber: number): void {
    this.unmarkedNumber = throughNumber;
    this.store.ifFree(() => {
      markPublished(this.store, this.name, throughNumber);
      this.unmarkedNumber = undefined;
    });
  }

  private guarded(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.station.stop(error);
    }
  }

  private keepUp(): void {
    if (this.unmarkedNumber !== undefined) this.mark(this.unmarkedNumber);
    // Another station may have stored parts that nobody else publishes.
    this.drain();
    this.publishOffsets();
    if (!this.changed || !this.client.connected) return;
    this.changed = false;
    this.client.publish(topic(this.name, "status"), this.statusPayload(), { retain: true });
  }

  private publishOffsets(): void {
    const { part, simulated, offsets = [] } = this.station.status();
    const payload = JSON.stringify({ part, simulated, offsets });
    if (!this.client.connected || payload === this.offsetsSent || (offsets.length === 0 && !this.offsetsSent)) return;
    this.offsetsSent = payload;
    this.client.publish(topic(this.name, "offsets"), payload, { qos: 1, retain: true });
  }

  private async obey(payload: Buffer): Promise<void> {
    const order = readMessage(offsetOrder, payload);
    if (!order || this.closed) return;
    await this.station.steer(order);
    this.publishOffsets();
  }

  private statusPayload(
    status: StationStatus = this.station.status(),
    { database, afterNumber, throughNumber }: Numbering = listNumberings(this.store).at(-1)!,
  ): string {
    const count = Math.max(0, Math.min(this.throughNumber, throughNumber) - afterNumber);
    const publishedId = count > 0 ? idOfPart(this.store, afterNumber + count) : undefined;
    return JSON.stringify({ database, publishedThrough: count, publishedId, status });
  }

  /** A monitor asks only for the numbers of an identity that it hears of, so those before a restore take turns. */
  private recallEarlierNumbering(): void {
    const earlier = listNumberings(this.store).slice(0, -1);
    if (earlier.length > 0) this.announce(earlier[this.earlierTurn++ % earlier.length]);
  }

  /** The retained status is always that of the last numbering. */
  private announce(numbering: Numbering): void {
    this.changed = true;
    if (numbering.throughNumber === Infinity || !this.client.connected) return;
    this.client.publish(topic(this.name, "status"), this.statusPayload(this.station.status(), numbering));
  }

  /** Resolves once the broker has acknowledged them all, however many reconnections that takes. */
  private async publishParts(channel: Channel, parts: NumberedPart[]): Promise<void> {
    const last = parts.at(-1);
    if (last) noteSending(this.store, last.number, last.part.id);
    const numberings = listNumberings(this.store);
    const sent = parts.map(({ number, orderKey, part }) => {
      const { database, afterNumber } = numberings.find(({ throughNumber }) => number <= throughNumber)!;
      const previousId = number - 1 > afterNumber ? idOfPart(this.store, number - 1) : undefined;
      const json = JSON.stringify({ database, number: number - afterNumber, orderKey, previousId, part });
      return this.client.publishAsync(topic(part.station, channel), json, { qos: 1 });
    });
    await Promise.all(sent);
  }

  /** False while a restored database waits for the lock to begin its new numbering. */
  private numbersAreSound(): boolean {
    if (wasRestored(this.store)) this.store.ifFree(() => renumberIfRestored(this.store));
    return !wasRestored(this.store);
  }

  private drain(): void {
    const isDue = (): boolean => this.throughNumber < lastPartNumber(this.store) && this.numbersAreSound();
    const emptyOutbox = async (): Promise<void> => {
      while (this.client.connected && !this.closed && isDue()) {
        const { due, throughNumber } = readDueParts(this.store, this.name, this.throughNumber, PARTS_PER_BATCH);
        await (due.length > 0 ? this.publishParts("parts", due) : setImmediate());
        if (this.closed || throughNumber <= this.throughNumber) return;
        this.mark(throughNumber);
        this.changed = true;
      }
    };
    this.draining ??= emptyOutbox()
      .catch((error) => void (error.code === "storage" && this.station.stop(error)))
      .finally(() => (this.draining = undefined));
  }

  private async resend(database: string, partsAfter: number): Promise<void> {
    if (!this.numbersAreSound()) return;
    const numbering = listNumberings(this.store).find((one) => one.database === database);
    if (!numbering) return;
    const parts = readPartsAfter(this.store, numbering.afterNumber + partsAfter, PARTS_PER_BATCH);
    const asked = parts.filter(({ number }) => number <= numbering.throughNumber);
    await this.publishParts("resent", asked);
    if (asked.length > 0 && !this.closed) this.announce(numbering);
  }

  private async answer(payload: Buffer): Promise<void> {
    const ask = readMessage(askMessage, payload);
    if (!ask || this.answering >= 4 || this.closed) return;
    this.answering++;
    try {
      if ("picturesOf" in ask) {
        const { picturesOf: id, notation } = ask;
        const message = { id, notation, pictures: await this.picturesOf(id, notation) };
        this.client.publish(topic(this.name, "pictures"), JSON.stringify(message));
      } else {
        await this.resend(ask.database, ask.partsAfter);
      }
    } finally {
      this.answering--;
    }
  }
}
