/** Arrival times in whole Unix milliseconds. They follow the system's clock, but never step during a flight. */
export class ArrivalClock {
  #offsetMs = Date.now() - performance.now();

  nowMs(): number {
    return Math.floor(performance.now() + this.#offsetMs);
  }

  /** Catches up with the system's clock, if that was set. */
  follow(): void {
    const offsetMs = Date.now() - performance.now();
    if (Math.abs(offsetMs - this.#offsetMs) > 500) this.#offsetMs = offsetMs;
  }
}
