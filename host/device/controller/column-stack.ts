// The host's account of the controller's columns. They stay there for as long as there is room, and are known again by
// what they were made from, so that a sample crosses the wire once however many steps need it.
import { CORE_COLUMNS, FULL_COLUMNS, Op } from "../../../protocol/wire.js";
import { haveSameBytes } from "../../common/geometry/series.js";
import { Arguments } from "../link/packets.js";
import { openColumn, sealColumn, sendValues } from "./columns.js";
import type { Quantised } from "./quantise.js";
import { lackOfMemory } from "./refusals.js";
import type { RequestQueue } from "./requests.js";

export const BYTES_PER_VALUE = 4;
/** Columns that nothing asks for are not worth more of a computer's memory than this. */
const MOST_IDLE_BYTES = 8 << 20;

/** Typed arrays count by their values, and all else by identity. */
export type Key = readonly unknown[];

/** Columns that belong together, on their way to the controller. Some places may be empty. */
export interface Shipment {
  key: Key;
  columns: (Quantised | undefined)[];
}

/** Such columns on the controller. */
export interface Lot {
  /** Absent once its values have been overwritten. */
  key?: Key;
  /** How a set names each column: its id plus 1, or 0 for none. */
  numbers: number[];
  bytes: number;
  /** Of its first column. */
  scale: { count: number; originMm: number; stepMm: number };
  /** Made on the controller, and so cheap to make again. */
  isDerived?: boolean;
  /** A set of the step at hand has it. */
  isInUse?: boolean;
}

function areAlike(one: unknown, other: unknown): boolean {
  if (one === other) return true;
  if (!ArrayBuffer.isView(one) || !ArrayBuffer.isView(other) || one.constructor !== other.constructor) return false;
  return haveSameBytes(one, other);
}

const isLot = (wanted: Lot | Shipment): wanted is Lot => "numbers" in wanted;
const sumOf = <T>(items: T[], amountOf: (item: T) => number): number =>
  items.reduce((sum, item) => sum + amountOf(item), 0);
const bytesOf = ({ columns }: Shipment): number =>
  sumOf(columns, (column) => (column?.values.length ?? 0) * BYTES_PER_VALUE);
const countPresent = (items: unknown[]): number => items.reduce<number>((count, item) => count + (item ? 1 : 0), 0);

export class ColumnStack {
  /** Whether the controller has ever held more than the step at hand could not do without. */
  hasKeptMore = false;
  setCount = 0;
  private readonly lots: Lot[] = [];
  /** What the controller has, until it is told of what has been given up. */
  private told = { columns: 0, sets: 0 };

  constructor(private readonly job: RequestQueue) {}

  private get columnCount(): number {
    return this.lots.reduce((count, { numbers }) => count + countPresent(numbers), 0);
  }

  private get heldBytes(): number {
    return this.lots.reduce((sum, { bytes }) => sum + bytes, 0);
  }

  find(key: Key): Lot | undefined {
    return this.lots.find(
      (lot) => lot.key?.length === key.length && lot.key.every((item, i) => areAlike(item, key[i])),
    );
  }

  has(lot: Lot): boolean {
    return this.lots.includes(lot);
  }

  hasRoomFor(columns: number, bytes: number): boolean {
    const { build, capacityBytes } = this.job.info;
    return (
      this.columnCount + columns <= (build === "full" ? FULL_COLUMNS : CORE_COLUMNS) &&
      this.heldBytes + bytes <= capacityBytes
    );
  }

  /** Gives up every set. Their columns stay, unless the job is frugal. */
  startStep(): void {
    this.setCount = 0;
    for (const lot of this.lots) lot.isInUse = false;
    this.dropWhile(({ key }) => this.job.frugal || !key);
  }

  /**
   * Sends what is not there yet, and leaves `spareBytes` free if it can. Refuses before the upload rather than after it.
   * Returns nothing if it had to give up a wanted lot, which lay above others: the caller then looks for its lots again.
   */
  place(wanted: (Lot | Shipment)[], spareBytes: number): Lot[] | undefined {
    const shipments = wanted.filter((each): each is Shipment => !isLot(each));
    const bytes = sumOf(shipments, bytesOf);
    const columns = sumOf(shipments, (shipment) => countPresent(shipment.columns));
    for (const lot of wanted.filter(isLot)) lot.isInUse = true;
    const idleBytes = (): number => sumOf(this.lots, (lot) => (lot.isInUse ? 0 : lot.bytes));
    this.dropWhile(() => !this.hasRoomFor(columns, bytes + spareBytes) || idleBytes() > MOST_IDLE_BYTES);
    if (!this.hasRoomFor(columns, bytes + spareBytes) && idleBytes() > 0 && this.setCount === 0) {
      this.lots.length = 0;
      return undefined;
    }
    this.hasKeptMore ||= idleBytes() > 0;
    const neededBytes = this.heldBytes + bytes;
    if (neededBytes > this.job.info.capacityBytes && idleBytes() === 0) throw lackOfMemory(neededBytes, this.job.info);
    return wanted.map((each) => (isLot(each) ? each : this.ship(each)));
  }

  /** Room for values that are sent as they come. */
  open(capacity: number): Lot {
    const id = this.columnCount;
    const lot = this.push([id + 1], capacity * BYTES_PER_VALUE, { count: 0, originMm: 0, stepMm: 1 });
    openColumn(this.job, id, capacity);
    return Object.assign(lot, { key: [lot], isInUse: false });
  }

  /** A lot of one column as one that may be overwritten: a copy if there is room for that, or else the lot itself. */
  writable(source: Lot, spareBytes: number): Lot {
    const bytes = source.scale.count * BYTES_PER_VALUE;
    const isVacant = (lot: Lot): boolean =>
      this.setCount === 0 && !lot.isInUse && lot.numbers.length === 1 && lot.bytes >= bytes;
    let target = source;
    if (this.job.info.revision > 0 && !this.job.frugal) {
      target =
        this.lots.find((lot) => isVacant(lot) && !lot.key) ??
        (this.hasRoomFor(1, bytes + spareBytes) && bytes <= MOST_IDLE_BYTES / 2
          ? this.push([this.columnCount + 1], bytes, source.scale)
          : this.lots.find((lot) => isVacant(lot) && lot.isDerived)) ??
        source;
    }
    if (target !== source) {
      this.hasKeptMore = true;
      this.tell();
      this.job.send(Op.Copy, new Arguments().words(target.numbers[0] - 1, source.numbers[0] - 1));
    }
    return Object.assign(target, { key: undefined, scale: source.scale, isDerived: true, isInUse: true });
  }

  /** Returns the id for a set that is about to be defined. */
  nextSet(): number {
    this.tell();
    this.told.sets++;
    return this.setCount++;
  }

  private dropWhile(isWanted: (top: Lot) => boolean): void {
    for (let top; (top = this.lots.at(-1)) && !top.isInUse && isWanted(top);) this.lots.pop();
  }

  private tell(): void {
    const [columns, sets] = [this.columnCount, this.setCount];
    if (this.told.columns > columns || this.told.sets > sets)
      this.job.send(Op.Release, new Arguments().words(columns, sets));
    this.told = { columns, sets };
  }

  private push(numbers: number[], bytes: number, scale: Lot["scale"]): Lot {
    this.tell();
    this.lots.push({ numbers, bytes, scale, isInUse: true });
    this.told.columns = this.columnCount;
    return this.lots.at(-1)!;
  }

  private ship(shipment: Shipment): Lot {
    let id = this.columnCount;
    const numbers = shipment.columns.map((column) => (column ? ++id : 0));
    const { values = [], originMm = 0, stepMm = 1 } = shipment.columns[0] ?? {};
    const lot = this.push(numbers, bytesOf(shipment), { count: values.length, originMm, stepMm });
    shipment.columns.forEach((column, i) => {
      if (!column) return;
      openColumn(this.job, numbers[i] - 1, column.values.length);
      sendValues(this.job, numbers[i] - 1, 0, column.values);
      sealColumn(this.job, numbers[i] - 1, column);
    });
    return Object.assign(lot, { key: shipment.key });
  }
}
