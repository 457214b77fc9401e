// Work that several checks need, done once. Each of them gets what was noted on the way.
import { Logbook } from "./logbook.js";

export class Once<T> {
  private begun?: { result: Promise<T>; notes: Logbook; isOver: boolean };

  async get(logbook: Logbook, work: (notes: Logbook) => Promise<T>): Promise<T> {
    const isFirst = !this.begun;
    if (!this.begun) {
      const notes = new Logbook(logbook.job);
      this.begun = { result: work(notes).finally(() => (this.begun!.isOver = true)), notes, isOver: false };
    }
    const { result, notes, isOver } = this.begun;
    const value = await (isFirst || isOver ? result : logbook.job.share(result));
    logbook.adopt(notes);
    return value;
  }
}
