// Work that several checks need, done once. Each of them gets what was noted on the way.
import { Logbook } from "./logbook.js";

export class Once<T> {
  private begun?: { result: Promise<T>; notes: Logbook; isOver: boolean };
  private done?: { value: T };

  async get(logbook: Logbook, work: (notes: Logbook) => Promise<T>): Promise<T> {
    if (!this.begun) {
      const notes = new Logbook(logbook.job);
      this.begun = { result: work(notes), notes, isOver: false };
      try {
        this.done = { value: await this.begun.result };
      } finally {
        this.begun.isOver = true;
      }
    }
    const { result, notes, isOver } = this.begun;
    const value = this.done ? this.done.value : await (isOver ? result : logbook.job.share(result));
    logbook.adopt(notes);
    return value;
  }
}
