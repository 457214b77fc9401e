// A station's side of MQTT. A part leaves the outbox only when the broker has acknowledged it, so it may be sent twice
// but is never skipped; receivers know it by its id. What a broker loses, a monitor asks for again.
import { setTimeout } from "node:timers/promises";
import type { MqttClient } from "mqtt";
import type { Store } from "../../store/database.js";
import { markPublished, readOutbox } from "../../store/outbox.js";
import { readPartsAfter } from "../../store/parts.js";
import type { Station } from "../station.js";
import type { Pictures, StationStatus } from "../status.js";
import { connectBroker } from "./broker.js";
import { askMessage, type Channel, PARTS_PER_BATCH, readMessage, topic } from "./messages.js";

const STATUS_MS = 250;
const FAREWELL_MS = 3000;

type Publishing = Pick<Station, "status" | "on" | "stop" | "extraDevices">;

export class Publisher {
  private readonly client: MqttClient;
  private readonly name: string;
  private readonly database: string;
  private readonly timer: NodeJS.Timeout;
  private draining?: Promise<void>;
  private answering = 0;
  private changed = true;
  private closed = false;

  constructor(
    url: string,
    private readonly station: Publishing,
    private readonly store: Store,
    private readonly picturesOf: (id: string) => Promise<Pictures>,
  ) {
    this.name = station.status().station;
    this.database = readOutbox(store).database;
    const offline = this.statusPayload({ ...station.status(), phase: "offline", obstacle: undefined, devices: [] });
    const { client, state } = connectBroker(url, {
      clientId: `formgauge${this.database.slice(0, 14)}`,
      will: { topic: topic(this.name, "status"), payload: offline, qos: 1, retain: true },
    });
    this.client = client;
    station.extraDevices.push(() => {
      const [broker, { waiting }] = [state(), readOutbox(store)];
      return waiting > 1 || !broker.ok ? { ...broker, detail: `${broker.detail}, ${waiting} parts waiting` } : broker;
    });
    client.on("connect", () => {
      client.subscribe(topic(this.name, "ask"), () => {});
      this.drain();
    });
    client.on("message", (_, payload) => void this.answer(payload).catch(() => {}));
    station.on("part", () => this.drain());
    station.on("change", () => (this.changed = true));
    this.timer = setInterval(() => this.changed && this.publishStatus(), STATUS_MS);
  }

  /** Gives what is left in the outbox a moment to go. */
  async close(): Promise<void> {
    clearInterval(this.timer);
    const farewell = async (): Promise<void> => {
      if (!this.client.connected) await new Promise((resolve) => this.client.once("connect", resolve));
      await this.draining;
      if (this.closed) return;
      await this.client.publishAsync(topic(this.name, "status"), this.statusPayload(), { qos: 1, retain: true });
      await this.client.endAsync();
    };
    await Promise.race([farewell().catch(() => {}), setTimeout(FAREWELL_MS, undefined, { ref: false })]);
    this.closed = true;
    this.client.end(true);
  }

  private statusPayload(status: StationStatus = this.station.status()): string {
    const { database, publishedThrough } = readOutbox(this.store);
    return JSON.stringify({ database, publishedThrough, status });
  }

  private publishStatus(): void {
    if (!this.client.connected) return;
    this.changed = false;
    this.client.publish(topic(this.name, "status"), this.statusPayload(), { retain: true });
  }

  /** Returns the last part's number once the broker has acknowledged them all, however many reconnections that takes. */
  private async publishParts(channel: Channel, after: number): Promise<number | undefined> {
    const batch = readPartsAfter(this.store, after, PARTS_PER_BATCH);
    const payloads = batch.map((entry) => JSON.stringify({ database: this.database, ...entry }));
    await Promise.all(payloads.map((json) => this.client.publishAsync(topic(this.name, channel), json, { qos: 1 })));
    return batch.at(-1)?.number;
  }

  private drain(): void {
    const emptyOutbox = async (): Promise<void> => {
      while (this.client.connected && !this.closed && readOutbox(this.store).waiting > 0) {
        const through = await this.publishParts("parts", readOutbox(this.store).publishedThrough);
        if (this.closed || through === undefined) return;
        markPublished(this.store, through);
        this.changed = true;
      }
    };
    this.draining ??= emptyOutbox()
      .catch((error) => void (error.code === "storage" && this.station.stop(error)))
      .finally(() => (this.draining = undefined));
  }

  private async answer(payload: Buffer): Promise<void> {
    const ask = readMessage(askMessage, payload);
    if (!ask || this.answering >= 4 || this.closed) return;
    this.answering++;
    try {
      if ("picturesOf" in ask) {
        const message = { id: ask.picturesOf, pictures: await this.picturesOf(ask.picturesOf) };
        this.client.publish(topic(this.name, "pictures"), JSON.stringify(message));
      } else if (ask.database === this.database) {
        await this.publishParts("resent", ask.partsAfter);
        this.changed = true;
      }
    } finally {
      this.answering--;
    }
  }
}
