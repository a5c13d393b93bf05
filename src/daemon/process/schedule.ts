import type { Clock } from './clock.js';

interface Task {
  readonly periodMs: number;
  readonly run: () => unknown;
  dueMs: number;
  busy: boolean;
}

/** Runs periodic tasks from one timer. A task that waits for the disk is not started again until it is done. */
export class Schedule {
  readonly #clock: Clock;
  readonly #tickMs: number;
  readonly #onError: (error: unknown) => void;
  readonly #tasks: Task[] = [];
  #cancel: (() => void) | undefined;

  constructor(clock: Clock, tickMs: number, onError: (error: unknown) => void) {
    this.#clock = clock;
    this.#tickMs = tickMs;
    this.#onError = onError;
  }

  /** The first run is at the next tick. */
  every(periodMs: number, run: () => unknown): void {
    this.#tasks.push({ periodMs, run, dueMs: 0, busy: false });
    this.#cancel ??= this.#clock.repeat(this.#tickMs, () => this.#tick());
  }

  stop(): void {
    this.#cancel?.();
  }

  #tick(): void {
    const nowMs = this.#clock.steadyMs();
    for (const task of this.#tasks) {
      if (task.busy || nowMs < task.dueMs) continue;
      task.dueMs = nowMs + task.periodMs - this.#tickMs / 2;
      void this.#run(task);
    }
  }

  async #run(task: Task): Promise<void> {
    task.busy = true;
    try {
      const result = task.run();
      if (result instanceof Promise) await result;
    } catch (error) {
      this.#onError(error);
    }
    task.busy = false;
  }
}
