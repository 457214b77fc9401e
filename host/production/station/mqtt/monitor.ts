// Gathers the parts of many stations into one store. Each station says how far it has published, and the monitor asks
// again for whatever it lacks, so its record is whole even if the broker keeps nothing.
import { EventEmitter, once } from "node:events";
import { setImmediate } from "node:timers/promises";
import type { MqttClient } from "mqtt";
import { forgetNumbersIfForked, receivedThrough, receivePart } from "../../store/inbox.js";
import { selectIdentity } from "../../store/outbox.js";
import type { PartHeading, SeriesName } from "../../store/records.js";
import { ensureSeries } from "../../store/series.js";
import type { Database, Work } from "../../store/work.js";
import type { DeviceStatus, Pictures, StationStatus } from "../status.js";
import { connectBroker } from "./broker.js";
import {
  everyStation,
  partMessage,
  type PictureNotation,
  picturesMessage,
  readMessage,
  statusMessage,
  topic,
} from "./messages.js";

/** A station speaks every second. */
const OFFLINE_AFTER_MS = 15_000;
const ASK_AGAIN_MS = 3000;
const COMPARE_AGAIN_MS = 1500;
const PICTURES_TIMEOUT_MS = 5000;
/** For a station that is known to run. Its first picture starts a thread, which is slow on a busy computer. */
const DRAWING_TIMEOUT_MS = 20_000;
const MAX_STATIONS = 1000;
/** Of messages that wait for the database. Parts beyond it are asked for again. */
const MAX_WAITING_BYTES = 32e6;
const WRITES_PER_TRANSACTION = 50;

interface Heard {
  status: StationStatus;
  atMs: number;
  /** A comparison of its numbers with ours is waiting. */
  comparing?: boolean;
  /** When nothing was last found to be lacking. */
  whole?: { database: string; atMs: number };
  asked?: { database: string; after: number; atMs: number };
}

interface Write {
  /** May be begun more than once. What it returns is called after the commit. */
  begin(): Work<void | (() => void)>;
  bytes: number;
}

const keyOf = ({ station, part, simulated }: SeriesName): string => JSON.stringify([station, part, simulated]);

function answerKey(id: string, notation?: PictureNotation): string {
  return notation ? [id, notation.lengths, notation.language].join() : id;
}

export class Monitor extends EventEmitter<{ change: []; failure: [unknown] }> {
  readonly broker: () => DeviceStatus;
  private readonly client: MqttClient;
  private readonly stations = new Map<string, Heard>();
  private readonly answers = new EventEmitter().setMaxListeners(0);
  private readonly waiting: Write[] = [];
  private waitingBytes = 0;
  private writing?: Promise<void>;
  private readonly closing = new AbortController();

  static async connect(url: string, store: Database): Promise<Monitor> {
    return new Monitor(url, store, `formgaugeM${(await store.read(selectIdentity())).slice(0, 13)}`);
  }

  private constructor(
    url: string,
    private readonly store: Database,
    clientId: string,
  ) {
    super();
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

  database(): DeviceStatus {
    const { hindrance, name } = this.store;
    return { name: "Database", ok: hindrance === undefined, detail: hindrance ?? name };
  }

  statuses(): StationStatus[] {
    return [...this.stations.values()].map(({ status, atMs }) => {
      const heard = this.client.connected && performance.now() - atMs < OFFLINE_AFTER_MS;
      return heard || status.phase === "stopped" ? status : { ...status, phase: "offline", devices: [] };
    });
  }

  /** Traces stay at the station, so it draws the pictures. */
  async pictures({ id, station }: PartHeading, notation: PictureNotation = {}): Promise<Pictures> {
    const runs = this.statuses().some((one) => one.station === station && !["offline", "stopped"].includes(one.phase));
    const signal = AbortSignal.timeout(runs ? DRAWING_TIMEOUT_MS : PICTURES_TIMEOUT_MS);
    // A station of the first release knows no notation, and answers without one.
    const answer = Promise.race([answerKey(id, notation), id].map((key) => once(this.answers, key, { signal })));
    this.client.publish(topic(station, "ask"), JSON.stringify({ picturesOf: id, notation }), () => {});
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
      return void (message && this.answers.emit(answerKey(message.id, message.notation), message.pictures));
    }
    const message = readMessage(partMessage, payload);
    if (message) this.write({ begin: () => receivePart(message), bytes: payload.length });
  }

  /** In the order of their coming, so that a station's count is compared only after the parts that it counts. */
  private write(write: Write): void {
    if (write.bytes > 0 && this.waitingBytes + write.bytes > MAX_WAITING_BYTES) return;
    this.waitingBytes += write.bytes;
    if (this.waiting.push(write) > 1) return;
    this.writing = this.writeWaiting().catch(
      (error) => void (this.closing.signal.aborted || this.emit("failure", error)),
    );
  }

  private async writeWaiting(): Promise<void> {
    do {
      const writes = this.waiting.slice(0, WRITES_PER_TRANSACTION);
      const sequels = await this.store.write(function* () {
        const returned = [];
        for (const { begin } of writes) returned.push(yield* begin());
        return returned;
      }, this.closing.signal);
      for (const sequel of sequels) sequel?.();
      this.emit("change");
      await setImmediate();
      for (const { bytes } of this.waiting.splice(0, writes.length)) this.waitingBytes -= bytes;
    } while (this.waiting.length > 0);
  }

  private hear(payload: Buffer): void {
    const message = readMessage(statusMessage, payload);
    if (!message) return;
    const { database, publishedThrough, publishedId, status } = message;
    const [key, atMs] = [keyOf(status), performance.now()];
    // A plan that the station has left is not offline.
    for (const { part } of status.plans ?? [])
      if (part !== status.part) this.stations.delete(keyOf({ ...status, part }));
    const known = this.stations.get(key);
    if (!known && this.stations.size >= MAX_STATIONS) return;
    const heard = Object.assign(known ?? {}, { status, atMs }) as Heard;
    this.stations.set(key, heard);

    if (heard.comparing || (heard.whole?.database === database && atMs - heard.whole.atMs < COMPARE_AGAIN_MS)) return;
    heard.comparing = true;
    const conclude = (after: number): void => {
      heard.comparing = false;
      if (after >= publishedThrough) heard.whole = { database, atMs };
      else this.askForParts(heard, database, after);
    };
    this.write({
      bytes: 0,
      *begin() {
        // A station is shown from its first word, not from its first part.
        if (!known) yield* ensureSeries(status);
        yield* forgetNumbersIfForked(database, publishedThrough, publishedId);
        const after = yield* receivedThrough(database);
        return () => conclude(after);
      },
    });
  }

  private askForParts(heard: Heard, database: string, after: number): void {
    const [{ asked, status }, atMs] = [heard, performance.now()];
    if (asked?.database === database && asked.after === after && atMs - asked.atMs < ASK_AGAIN_MS) return;
    heard.asked = { database, after, atMs };
    this.client.publish(topic(status.station, "ask"), JSON.stringify({ database, partsAfter: after }), () => {});
  }
}
