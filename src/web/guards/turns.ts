/** Lets a few jobs run at once, and the others wait in order. */
export class Turns {
  readonly #waiting = new Set<() => void>();
  #free: number;

  constructor(count: number) {
    this.#free = count;
  }

  /** Resolves when it is this job's turn, which lasts until `over` is aborted. Rejects if that comes first. */
  take(over: AbortSignal): Promise<void> {
    return new Promise((begin, giveUp) => {
      over.throwIfAborted();
      const start = (): void => {
        this.#waiting.delete(start);
        this.#free--;
        begin();
      };
      const end = (): void => {
        if (this.#waiting.delete(start)) giveUp(over.reason);
        else this.#release();
      };
      over.addEventListener('abort', end, { once: true });
      if (this.#free > 0) start();
      else this.#waiting.add(start);
    });
  }

  #release(): void {
    this.#free++;
    this.#waiting.values().next().value?.();
  }
}
