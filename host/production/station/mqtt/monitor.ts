// Gathers the parts of many stations into one store. Each station says how far it has published, and the monitor asks
// again for whatever it lacks, so its record is whole even if the broker keeps nothing.
import { EventEmitter, once } from "node:events";
import { setImmediate } from "node:timers/promises";
import type { MqttClient } from "mqtt";
import type { Store } from "../../store/database.js";
import { forgetNumbers, hasOtherPart, receivedThrough, receivePart } from "../../store/inbox.js";
import { fileIdentity } from "../../store/outbox.js";
import { findSeries, seriesId } from "../../store/parts.js";
import type { PartHeading } from "../../store/records.js";
import type { DeviceStatus, Pictures, StationStatus } from "../status.js";
import { connectBroker } from "./broker.js";
import { everyStation, partMessage, picturesMessage, readMessage, statusMessage, topic } from "./messages.js";

/** A station speaks every second. */
const OFFLINE_AFTER_MS = 15_000;
const ASK_AGAIN_MS = 3000;
const PICTURES_TIMEOUT_MS = 5000;
const MAX_STATIONS = 1000;
/** Of messages that wait for another program's lock. Parts beyond it are asked for again. */
const MAX_WAITING_BYTES = 32e6;
const WRITES_PER_TRANSACTION = 50;

interface Heard {
  status: StationStatus;
  atMs: number;
  asked?: { database: string; after: number; atMs: number };
}

export class Monitor extends EventEmitter<{ change: []; failure: [unknown] }> {
  readonly broker: () => DeviceStatus;
  private readonly client: MqttClient;
  private readonly stations = new Map<string, Heard>();
  private readonly answers = new EventEmitter().setMaxListeners(0);
  private readonly waiting: { write: () => void; bytes: number }[] = [];
  private waitingBytes = 0;
  private writing?: Promise<void>;
  private readonly closing = new AbortController();

  constructor(
    url: string,
    private readonly store: Store,
  ) {
    super();
    const clientId = `formgaugeM${fileIdentity(store).slice(0, 13)}`;
    const { client, state } = connectBroker(url, { clientId, clean: false });
    [this.client, this.broker] = [client, state];
    client.on("connect", () => {
      client.subscribe([everyStation("parts"), everyStation("resent")], { qos: 1 }, () => {});
      client.subscribe([everyStation("status"), everyStation("pictures")], () => {});
    });
    client.on("close", () => this.emit("change"));
    client.on("message", (name, payload) => {
      try {
        this.receive(name.slice(name.lastIndexOf("/") + 1), payload);
        this.emit("change");
      } catch (error) {
        this.emit("failure", error);
      }
    });
  }

  statuses(): StationStatus[] {
    return [...this.stations.values()].map(({ status, atMs }) => {
      const heard = this.client.connected && performance.now() - atMs < OFFLINE_AFTER_MS;
      return heard || status.phase === "stopped" ? status : { ...status, phase: "offline", devices: [] };
    });
  }

  /** Traces stay at the station, so it draws the pictures. */
  async pictures({ id, station }: PartHeading): Promise<Pictures> {
    const answer = once(this.answers, id, { signal: AbortSignal.timeout(PICTURES_TIMEOUT_MS) });
    this.client.publish(topic(station, "ask"), JSON.stringify({ picturesOf: id }), () => {});
    return answer.then(
      ([pictures]) => pictures,
      () => ({ checks: [], note: "The station has this part's traces, and does not answer." }),
    );
  }

  async close(): Promise<void> {
    this.client.removeAllListeners("message");
    this.closing.abort();
    await Promise.all([this.client.endAsync(true), this.writing]);
  }

  private receive(channel: string, payload: Buffer): void {
    if (channel === "status") return this.hear(payload);
    if (channel === "pictures") {
      const message = readMessage(picturesMessage, payload);
      return void (message && this.answers.emit(message.id, message.pictures));
    }
    const message = readMessage(partMessage, payload);
    if (message) this.write(() => receivePart(this.store, message), payload.length);
  }

  /** At once, and so before the broker has its acknowledgement, unless another program has the lock. */
  private write(write: () => void, bytes: number): void {
    if (this.waitingBytes + bytes > MAX_WAITING_BYTES) return;
    this.waitingBytes += bytes;
    if (this.waiting.push({ write, bytes }) > 1) return;
    this.writing = this.writeWaiting().catch(
      (error) => void (this.closing.signal.aborted || this.emit("failure", error)),
    );
  }

  private async writeWaiting(): Promise<void> {
    const writeSome = (): boolean => {
      for (const { write, bytes } of this.waiting.splice(0, WRITES_PER_TRANSACTION)) {
        this.waitingBytes -= bytes;
        write();
      }
      return this.waiting.length > 0;
    };
    while (await this.store.whenFree(writeSome, this.closing.signal)) await setImmediate();
    this.emit("change");
  }

  private hear(payload: Buffer): void {
    const message = readMessage(statusMessage, payload);
    if (!message) return;
    const { database, publishedThrough, publishedId, status } = message;
    const key = JSON.stringify([status.station, status.part, status.simulated]);
    if (!this.stations.has(key) && this.stations.size >= MAX_STATIONS) return;
    const heard: Heard = { ...this.stations.get(key), status, atMs: performance.now() };
    // A station is shown from its first word, not from its first part.
    if (!this.stations.has(key) && findSeries(this.store, status) === undefined) {
      this.write(() => seriesId(this.store, status), 0);
    }
    this.stations.set(key, heard);
    if (this.waiting.length > 0) return;
    if (hasOtherPart(this.store, database, publishedThrough, publishedId)) {
      this.write(() => forgetNumbers(this.store, database, publishedThrough), 0);
    }
    const after = receivedThrough(this.store, database);
    const { asked } = heard;
    const justAsked = asked?.database === database && asked.after === after && heard.atMs - asked.atMs < ASK_AGAIN_MS;
    if (after >= publishedThrough || justAsked) return;
    heard.asked = { database, after, atMs: heard.atMs };
    this.client.publish(topic(status.station, "ask"), JSON.stringify({ database, partsAfter: after }), () => {});
  }
}
