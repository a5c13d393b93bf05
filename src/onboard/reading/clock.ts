import type { LogRecord } from './record.js';

/** A step forwards of more than this counts only once another record bears it out. */
const LEAP_US = 2e6;
/** A record this far behind the newest is left over from before. */
export const STALE_US = 2e6;
const MAX_HELD = 256;

export interface ClockListener {
  /** The log has come to this time. It only rises. */
  advance(timeUs: number): void;
  /** A record that is not ahead of the clock. */
  take(record: LogRecord): void;
}

/** Follows a log's boot clock. A time that is wild, as damage or a firmware's slip gives it, does not move it. */
export class LogClock {
  readonly #listener: ClockListener;
  /** A record that leapt, and those after it that say nothing either way. */
  #held: LogRecord[] | undefined;
  /** Without a `startUs`, the first time is a leap like any other. */
  nowUs: number;

  constructor(listener: ClockListener, startUs = Number.NEGATIVE_INFINITY) {
    this.#listener = listener;
    this.nowUs = startUs;
  }

  push(record: LogRecord): void {
    const { timeUs } = record;
    const held = this.#held;
    if (!(timeUs > this.nowUs)) {
      if (!held) this.#listener.take(record);
      else if (held.push(record.clone()) > MAX_HELD) this.end();
    } else if (timeUs - this.nowUs <= LEAP_US) {
      this.end();
      this.#advance(timeUs);
      this.#listener.take(record);
    } else if (held) {
      this.#held = undefined;
      this.#advance(Math.min(timeUs, (held[0] as LogRecord).timeUs));
      for (const one of [...held, record]) this.push(one);
    } else {
      this.#held = [record.clone()];
    }
  }

  /** Drops a leap that nothing bore out. */
  end(): void {
    const held = this.#held;
    this.#held = undefined;
    if (held) for (const record of held.slice(1)) this.#listener.take(record);
  }

  #advance(timeUs: number): void {
    this.nowUs = timeUs;
    this.#listener.advance(timeUs);
  }
}
