/** Lets a limited number of things happen at once, and the rest in the order in which they came. */
export class Turns {
  private taken = 0;
  private readonly waiting = new Set<() => void>();

  constructor(public limit: number) {}

  get isFull(): boolean {
    return this.taken >= this.limit;
  }

  get isBusy(): boolean {
    return this.taken > 0;
  }

  /** The signal ends the wait. Once `work` has begun, heeding it is up to `work`. */
  async take<T>(work: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    signal?.throwIfAborted();
    await new Promise<void>((resolve, reject) => {
      this.waiting.add(resolve);
      signal?.addEventListener("abort", () => this.waiting.delete(resolve) && reject(signal.reason));
      this.admit();
    });
    try {
      return await work();
    } finally {
      this.taken--;
      this.admit();
    }
  }

  private admit(): void {
    for (const start of this.waiting) {
      if (this.isFull) return;
      this.waiting.delete(start);
      this.taken++;
      start();
    }
  }
}
