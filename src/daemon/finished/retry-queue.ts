const FIRST_WAIT_MS = 5_000;
const LONGEST_WAIT_MS = 300_000;
/** After this many failures in a row the fault is hardly the file's, and the whole queue rests between tries. */
const STREAK = 3;

const waitAfter = (failures: number): number => Math.min(LONGEST_WAIT_MS, FIRST_WAIT_MS * 2 ** (failures - 1));

export interface Waiting {
  readonly stem: string;
  /** Since the start. */
  failures: number;
  lastError: string | undefined;
  dueMs: number;
}

/** Which flight is tried next, and when. One that always fails holds up no other. */
export class RetryQueue {
  readonly #flights = new Map<string, Waiting>();
  #streak = 0;
  #restUntilMs = 0;

  get size(): number {
    return this.#flights.size;
  }

  has(stem: string): boolean {
    return this.#flights.has(stem);
  }

  all(): Waiting[] {
    return [...this.#flights.values()];
  }

  /** A new flight ends a rest: a landing is when the network is most likely to be back. */
  add(stem: string): void {
    if (!this.has(stem)) this.#flights.set(stem, { stem, failures: 0, lastError: undefined, dueMs: 0 });
    this.#restUntilMs = 0;
  }

  remove(stem: string): void {
    this.#flights.delete(stem);
  }

  dueMs(flight: Waiting): number {
    return Math.max(flight.dueMs, this.#restUntilMs);
  }

  /** Of those that are due, the first that has failed least. */
  next(nowMs: number): Waiting | undefined {
    let best: Waiting | undefined;
    if (nowMs < this.#restUntilMs) return undefined;
    for (const flight of this.#flights.values()) {
      if (flight.dueMs <= nowMs && (!best || flight.failures < best.failures)) best = flight;
    }
    return best;
  }

  succeeded(flight: Waiting): void {
    this.remove(flight.stem);
    this.#streak = this.#restUntilMs = 0;
  }

  failed(flight: Waiting, error: string, nowMs: number): void {
    flight.lastError = error;
    flight.dueMs = nowMs + waitAfter(++flight.failures);
    if (++this.#streak >= STREAK) this.#restUntilMs = nowMs + waitAfter(this.#streak - STREAK + 1);
  }
}
