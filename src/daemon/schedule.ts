interface Task {
  readonly periodMs: number;
  readonly run: () => unknown;
  dueMs: number;
  busy: boolean;
}

/** Runs periodic tasks from one timer. A task that waits for the disk is not started again until it is done. */
export class Schedule {
  readonly #tickMs: number;
  readonly #onError: (error: unknown) => void;
  readonly #tasks: Task[] = [];
  #timer: NodeJS.Timeout | undefined;

  constructor(tickMs: number, onError: (error: unknown) => void) {
    this.#tickMs = tickMs;
    this.#onError = onError;
  }

  /** The first run is at the next tick. */
  every(periodMs: number, run: () => unknown): void {
    this.#tasks.push({ periodMs, run, dueMs: 0, busy: false });
    this.#timer ??= setInterval(() => this.#tick(), this.#tickMs);
  }

  stop(): void {
    clearInterval(this.#timer);
  }

  #tick(): void {
    const nowMs = performance.now();
    for (const task of this.#tasks) {
      if (task.busy || nowMs < task.dueMs) continue;
      task.dueMs = nowMs + task.periodMs - this.#tickMs / 2;
      void this.#run(task);
    }
  }

  async #run(task: Task): Promise<void> {
    task.busy = true;
    try {
      await task.run();
    } catch (error) {
      this.#onError(error);
    }
    task.busy = false;
  }
}
