// Turns samples into the controller's sets. The sets are those of the step at hand, and give way when a step needs others.
import { COORDINATE_BITS, READING_BITS, SetKind } from "../../../protocol/operations.js";
import { Op } from "../../../protocol/wire.js";
import { spanOf } from "../../common/geometry/series.js";
import { Arguments } from "../link/packets.js";
import { BYTES_PER_VALUE, ColumnStack, type Key, type Lot, type Shipment } from "./column-stack.js";
import type { RequestQueue } from "./requests.js";
import { type Places, encodePlaces } from "./places.js";
import { quantise, quantisePoints, unscaled } from "./quantise.js";
import { StreamedReadings } from "./streamed-readings.js";

/** The core build's column slots, less those that one set may need. */
const MAX_STREAMS = 4;
/** The working space of a circle's association or of a Gaussian filter, and that of most other associations. */
const RING_SPARE_BYTES = 4000;
const USUAL_SPARE_BYTES = 12_000;
/** Readings within this range lose nothing by leaving room for a filter, so one column serves with and without. */
const NARROW_READINGS_MM = 1;
const ON_GRID = "on a grid";

/** Samples on the controller. A trace's reading r means `originMm + stepMm · r`. */
export interface HeldSet {
  id: number;
  count: number;
  originMm: number;
  stepMm: number;
}

export interface HeldTrace extends HeldSet {
  /** Present if the readings are still to be transformed. The caller does so, and then calls this. */
  onTransformed?: () => void;
}

export interface TraceColumns {
  kind: Exclude<SetKind, SetKind.Points>;
  abscissa: Places;
  /** One for each ring. */
  levelsMm: Float64Array;
  readingsMm: Float64Array;
  /** Added to every reading. */
  zeroMm: number;
  /** Stands for a change that the readings must have undergone, and by which the changed ones are known again. */
  transform?: object;
  /** The caller will overwrite the readings. */
  willChange: boolean;
  sensitive: boolean;
  /** The working space that the transform or the caller needs, if that is more than usual. */
  spareBytes?: number;
}

export class SampleStore {
  private readonly stack: ColumnStack;
  private readonly streams = new Map<StreamedReadings, Lot>();
  private held?: { key: unknown[]; sets: HeldSet[] };

  constructor(private readonly job: RequestQueue) {
    this.stack = new ColumnStack(job);
  }

  get hasKeptMore(): boolean {
    return this.stack.hasKeptMore;
  }

  /** Makes room for readings that are still to come, if there is any. Only before the first `hold`. */
  openStream(capacity: number): StreamedReadings | undefined {
    if (this.streams.size === MAX_STREAMS || !this.stack.hasRoomFor(1, capacity * BYTES_PER_VALUE + RING_SPARE_BYTES))
      return undefined;
    const lot = this.stack.open(capacity);
    const stream = new StreamedReadings(this.job, lot.numbers[0] - 1, capacity);
    this.streams.set(stream, lot);
    return stream;
  }

  holds(key: unknown[]): boolean {
    return this.held?.key.length === key.length && this.held.key.every((item, i) => item === key[i]);
  }

  /** The sets that `load` adds. It is not called if the last call had the same key. */
  async hold(key: unknown[], load: () => HeldSet[] | Promise<HeldSet[]>): Promise<HeldSet[]> {
    if (this.holds(key)) return this.held!.sets;
    const sets = await this.holdOnce(load);
    this.held = { key, sets };
    return sets;
  }

  /** Sets that serve once, such as readings that an operation will overwrite. */
  async holdOnce(load: () => HeldSet[] | Promise<HeldSet[]>): Promise<HeldSet[]> {
    this.held = undefined;
    for (const [stream, lot] of this.streams) if (!stream.usable) lot.key = undefined;
    this.stack.startStep();
    return load();
  }

  addPoints(columns: Float64Array[], sensitive: boolean): HeldSet {
    const shipment = (): Shipment => {
      const { quantised, fine, exact } = quantisePoints(columns, sensitive);
      return {
        key: [exact ? ON_GRID : sensitive, ...columns],
        columns: [quantised[0], quantised[1], quantised[2], fine && unscaled(fine)],
      };
    };
    const [lot] = this.stack.place([this.find(sensitive, columns) ?? shipment()], USUAL_SPARE_BYTES) ?? [];
    return lot ? this.addSet(SetKind.Points, 1, lot.numbers, [0, 0, 0], lot) : this.addPoints(columns, sensitive);
  }

  addTrace(trace: TraceColumns): HeldTrace {
    const { kind, abscissa, levelsMm, readingsMm, zeroMm, transform, willChange, sensitive } = trace;
    const spanMm = spanOf(readingsMm);
    const { listed, corrections, start, spacing } = encodePlaces(abscissa, {
      isProfile: kind === SetKind.Profile,
      rings: levelsMm.length,
      readingSpanMm: spanMm,
      canUnfold: this.job.info.revision > 0,
    });
    const levels = spanOf(levelsMm) > 0 ? quantise([levelsMm], COORDINATE_BITS, false).quantised[0] : undefined;
    const columns = [listed, levels, corrections];
    const placesKey: unknown[] = [];
    for (const each of columns) placesKey.push(each?.values, each?.originMm, each?.stepMm, each?.shift);
    if (listed?.turns) placesKey.push(...Object.values(listed.turns));
    const places = this.stack.find(placesKey) ?? { key: placesKey, columns };

    const bits = transform || willChange || spanMm <= NARROW_READINGS_MM ? READING_BITS - 1 : READING_BITS;
    const rawKey = [zeroMm, bits, readingsMm];
    const transformedKey = [transform, start, spacing, ...rawKey, ...placesKey];
    const transformed = transform && this.find(sensitive, transformedKey);
    const readings = transformed ?? this.find(sensitive, rawKey) ?? this.rawReadings(trace, bits, rawKey);
    const usualBytes = levelsMm.length === 1 ? RING_SPARE_BYTES : USUAL_SPARE_BYTES;
    const spareBytes = usualBytes + (transformed && !willChange ? 0 : (trace.spareBytes ?? 0));
    const [placesLot, source] = this.stack.place([places, readings], spareBytes) ?? [];
    if (!source) return this.addTrace(trace);

    const [precision] = source.key!;
    const isDue = transform !== undefined && !transformed;
    const lot = isDue || willChange ? this.stack.writable(source, spareBytes) : source;
    const [first, second, fourth] = placesLot.numbers;
    const period = readingsMm.length / levelsMm.length;
    const set = this.addSet(kind, period, [first, second, lot.numbers[0], fourth], [start, spacing, levelsMm[0]], lot);
    const onTransformed = (): void => void (lot.key = willChange ? undefined : [precision, ...transformedKey]);
    return isDue ? { ...set, onTransformed } : set;
  }

  /** Values that an operation will change in place, with no meaning but their order. */
  addValues(valuesMm: Float64Array): HeldSet {
    const columns = { abscissa: { start: 0, spacing: 1 }, levelsMm: Float64Array.of(0), readingsMm: valuesMm };
    const spareBytes = Infinity;
    return this.addTrace({
      ...columns,
      kind: SetKind.Profile,
      zeroMm: 0,
      willChange: true,
      sensitive: false,
      spareBytes,
    });
  }

  /** Values that lie on a grid have one form, however sensitive their use. */
  private find(sensitive: boolean, key: Key): Lot | undefined {
    return this.stack.find([ON_GRID, ...key]) ?? this.stack.find([sensitive, ...key]);
  }

  private rawReadings({ readingsMm, zeroMm, sensitive }: TraceColumns, bits: number, key: Key): Lot | Shipment {
    for (const [stream, lot] of this.streams) {
      if (!this.stack.has(lot) || !stream.matches(readingsMm)) continue;
      this.streams.delete(stream);
      const { originMm, stepMm } = stream.seal(zeroMm);
      return Object.assign(lot, { key: [ON_GRID, ...key], scale: { count: readingsMm.length, originMm, stepMm } });
    }
    const { quantised, exact } = quantise([readingsMm], bits, sensitive);
    quantised[0].originMm += zeroMm;
    return { key: [exact ? ON_GRID : sensitive, ...key], columns: quantised };
  }

  private addSet(kind: SetKind, period: number, numbers: number[], doubles: number[], { scale }: Lot): HeldSet {
    const id = this.stack.nextSet();
    this.job.send(Op.Set, new Arguments().words(id, kind, period, ...numbers).doubles(...doubles));
    return { id, ...scale };
  }
}
