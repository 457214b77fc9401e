// Gathers the parts of many stations into one store. Each station says how far it has published, and the monitor asks
// again for whatever it lacks, so its record is whole even if the broker keeps nothing.
import { EventEmitter, once } from "node:events";
import type { MqttClient } from "mqtt";
import type { Store } from "../../store/database.js";
import { readOutbox, receivedThrough, receivePart } from "../../store/outbox.js";
import { seriesId } from "../../store/parts.js";
import type { PartHeading } from "../../store/records.js";
import type { DeviceStatus, Pictures, StationStatus } from "../status.js";
import { connectBroker } from "./broker.js";
import { everyStation, partMessage, picturesMessage, readMessage, statusMessage, topic } from "./messages.js";

/** A station speaks every second. */
const OFFLINE_AFTER_MS = 15_000;
const ASK_AGAIN_MS = 3000;
const PICTURES_TIMEOUT_MS = 5000;
const MAX_STATIONS = 1000;

interface Heard {
  status: StationStatus;
  atMs: number;
  asked?: { after: number; atMs: number };
}

export class Monitor extends EventEmitter<{ change: []; failure: [unknown] }> {
  readonly broker: () => DeviceStatus;
  private readonly client: MqttClient;
  private readonly stations = new Map<string, Heard>();
  private readonly answers = new EventEmitter().setMaxListeners(0);

  constructor(
    url: string,
    private readonly store: Store,
  ) {
    super();
    const clientId = `formgaugeM${readOutbox(store).database.slice(0, 13)}`;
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
    await this.client.endAsync(true);
  }

  private receive(channel: string, payload: Buffer): void {
    if (channel === "status") return this.hear(payload);
    if (channel === "pictures") {
      const message = readMessage(picturesMessage, payload);
      return void (message && this.answers.emit(message.id, message.pictures));
    }
    const message = readMessage(partMessage, payload);
    if (message) receivePart(this.store, message.database, message.number, message.part);
  }

  private hear(payload: Buffer): void {
    const message = readMessage(statusMessage, payload);
    if (!message) return;
    const { database, publishedThrough, status } = message;
    const key = JSON.stringify([status.station, status.part, status.simulated]);
    if (!this.stations.has(key) && this.stations.size >= MAX_STATIONS) return;
    const heard: Heard = { ...this.stations.get(key), status, atMs: performance.now() };
    this.stations.set(key, heard);
    // A station is shown from its first word, not from its first part.
    seriesId(this.store, status);
    const after = receivedThrough(this.store, database);
    const justAsked = heard.asked?.after === after && heard.atMs - heard.asked.atMs < ASK_AGAIN_MS;
    if (after >= publishedThrough || justAsked) return;
    heard.asked = { after, atMs: heard.atMs };
    this.client.publish(topic(status.station, "ask"), JSON.stringify({ database, partsAfter: after }), () => {});
  }
}
