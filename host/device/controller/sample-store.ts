// The host's account of what the controller holds. Readings that were streamed ahead lie at the bottom of its stack;
// above them are the sets of the step at hand, which give way when a step needs others.
import { COORDINATE_BITS, READING_BITS, SetKind } from "../../../protocol/operations.js";
import { Op } from "../../../protocol/wire.js";
import { spanOf } from "../../common/geometry/series.js";
import { Arguments } from "../link/packets.js";
import { openColumn, sealColumn, sendValues } from "./columns.js";
import type { RequestQueue } from "./requests.js";
import { type Places, encodePlaces } from "./places.js";
import { type Quantised, quantise, quantisePoints, unscaled } from "./quantise.js";
import { lackOfMemory } from "./refusals.js";
import { StreamedReadings } from "./streamed-readings.js";

const BYTES_PER_VALUE = 4;
/** The core build's column slots, less those that one set may need. */
const MAX_STREAMS = 4;

/** Samples on the controller. A trace's reading r means `originMm + stepMm · r`. */
export interface HeldSet {
  id: number;
  count: number;
  originMm: number;
  stepMm: number;
}

export interface TraceColumns {
  kind: Exclude<SetKind, SetKind.Points>;
  abscissa: Places;
  /** One for each ring. */
  levelsMm: Float64Array;
  readingsMm: Float64Array;
  /** Added to every reading. */
  zeroMm: number;
  /** The readings will be changed in place, which needs headroom. */
  willChange: boolean;
  sensitive: boolean;
}

export class SampleStore {
  private streams: StreamedReadings[] = [];
  private columnCount = 0;
  private setCount = 0;
  private usedBytes = 0;
  private held?: { key: unknown[]; sets: HeldSet[] };

  constructor(private readonly job: RequestQueue) {}

  /** Makes room for readings that are still to come, if there is any. Only before the first `hold`. */
  openStream(capacity: number): StreamedReadings | undefined {
    const bytes = capacity * BYTES_PER_VALUE;
    if (this.streams.length === MAX_STREAMS || this.usedBytes + bytes > 0.85 * this.job.info.capacityBytes) return;
    this.usedBytes += bytes;
    this.streams.push(new StreamedReadings(this.job, this.columnCount++, capacity));
    return this.streams.at(-1);
  }

  holds(key: unknown[]): boolean {
    return this.held?.key.length === key.length && this.held.key.every((item, i) => item === key[i]);
  }

  /** The sets that `load` adds. It is not called if the last call had the same key. */
  async hold(key: unknown[], load: () => HeldSet[] | Promise<HeldSet[]>): Promise<HeldSet[]> {
    if (this.holds(key)) return this.held!.sets;
    this.release();
    const sets = await load();
    this.held = { key, sets };
    return sets;
  }

  /** Sets that serve once, such as readings that an operation will overwrite. */
  async holdOnce(load: () => HeldSet[] | Promise<HeldSet[]>): Promise<HeldSet[]> {
    this.release();
    return load();
  }

  addPoints(columns: Float64Array[], sensitive: boolean): HeldSet {
    const { quantised, fine } = quantisePoints(columns, sensitive);
    const all = [quantised[0], quantised[1], quantised[2], fine && unscaled(fine)];
    this.makeRoom(all, true);
    const numbers = all.map((column) => this.addColumn(column));
    return this.addSet(
      new Arguments().words(this.setCount, SetKind.Points, 1, ...numbers).doubles(0, 0, 0),
      quantised[0],
    );
  }

  addTrace({ kind, abscissa, levelsMm, readingsMm, zeroMm, willChange, sensitive }: TraceColumns): HeldSet {
    const bits = willChange ? READING_BITS - 1 : READING_BITS;
    const isProfile = kind === SetKind.Profile;
    const { listed, corrections, start, spacing } = encodePlaces(
      abscissa,
      isProfile,
      levelsMm.length,
      spanOf(readingsMm),
    );
    const levels = spanOf(levelsMm) > 0 ? quantise([levelsMm], COORDINATE_BITS, false).quantised[0] : undefined;
    const stream = this.streams.find((candidate) => candidate.matches(readingsMm, zeroMm));
    const readings = stream?.seal(willChange, zeroMm) ?? quantise([readingsMm], bits, sensitive).quantised[0];
    if (!stream) readings.originMm += zeroMm;
    this.makeRoom([listed, corrections, levels, stream ? undefined : readings], !stream);
    const numbers = [this.addColumn(listed), this.addColumn(levels), stream ? stream.id + 1 : this.addColumn(readings)];
    const period = readingsMm.length / levelsMm.length;
    const args = new Arguments().words(this.setCount, kind, period, ...numbers, this.addColumn(corrections));
    return this.addSet(args.doubles(start, spacing, levelsMm[0]), readings);
  }

  /** Values that an operation will change in place, with no meaning but their order. */
  addValues(valuesMm: Float64Array): HeldSet {
    const columns = { abscissa: { start: 0, spacing: 1 }, levelsMm: Float64Array.of(0), readingsMm: valuesMm };
    return this.addTrace({ ...columns, kind: SetKind.Profile, zeroMm: 0, willChange: true, sensitive: false });
  }

  private release(): void {
    if (this.columnCount > this.streams.length || this.setCount > 0) {
      this.job.send(Op.Release, new Arguments().words(this.streams.length, 0));
    }
    this.columnCount = this.streams.length;
    this.setCount = 0;
    this.usedBytes = this.streams.reduce((bytes, stream) => bytes + stream.capacity * BYTES_PER_VALUE, 0);
    this.held = undefined;
  }

  /** Refuses before the upload rather than after it. Streams that are in the way are given up, and sent again later. */
  private makeRoom(columns: (Quantised | undefined)[], mayDropStreams: boolean): void {
    const bytes = columns.reduce((sum, column) => sum + (column?.values.length ?? 0) * BYTES_PER_VALUE, 0);
    const { info } = this.job;
    const crowded = this.usedBytes + 2 * bytes > 0.9 * info.capacityBytes;
    if (crowded && mayDropStreams && this.setCount === 0 && this.streams.length > 0) {
      this.streams = [];
      this.release();
    }
    this.usedBytes += bytes;
    if (this.usedBytes > info.capacityBytes) throw lackOfMemory(this.usedBytes, info);
  }

  /** Returns the number by which a set names the column: 0 for none. */
  private addColumn(column: Quantised | undefined): number {
    if (!column) return 0;
    const id = this.columnCount++;
    openColumn(this.job, id, column.values.length);
    sendValues(this.job, id, 0, column.values);
    sealColumn(this.job, id, column);
    return id + 1;
  }

  private addSet(args: Arguments, { values, originMm, stepMm }: Quantised): HeldSet {
    this.job.send(Op.Set, args);
    return { id: this.setCount++, count: values.length, originMm, stepMm };
  }
}
