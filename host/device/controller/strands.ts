// Lets several lines of work share one controller, so that one's questions travel while another's are answered.
// Exactly one strand runs at a time. It keeps the controller, with its sets and its model, until it steps aside.

/** Waits for all, so that none is left running, and then fails as the first of them did. */
export async function inOrder<T extends readonly unknown[] | []>(
  promises: T,
): Promise<{ -readonly [Key in keyof T]: Awaited<T[Key]> }> {
  try {
    return await Promise.all(promises);
  } catch {
    await Promise.allSettled(promises);
    return Promise.all(promises);
  }
}

export class Strands {
  /** Whether several have ever run side by side. */
  haveMingled = false;
  private readonly waiting: (() => void)[] = [];
  private isFree = false;

  /** Leaves the controller to the others until `event`. */
  async aside<T>(event: Promise<T>): Promise<T> {
    this.handOver();
    try {
      return await event;
    } finally {
      if (this.isFree) this.isFree = false;
      else await new Promise<void>((resume) => this.waiting.push(resume));
    }
  }

  /** The tasks start in their order, ahead of any strand that waits. */
  together<T>(tasks: (() => Promise<T>)[]): Promise<T[]> {
    this.haveMingled = true;
    const starts: (() => void)[] = [];
    const runs = tasks.map((task) =>
      new Promise<void>((start) => starts.push(start)).then(task).finally(() => this.handOver()),
    );
    this.waiting.unshift(...starts);
    return this.aside(inOrder(runs));
  }

  private handOver(): void {
    const next = this.waiting.shift();
    this.isFree = !next;
    next?.();
  }
}
