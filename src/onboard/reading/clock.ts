import type { LogRecord } from './record.js';

/** A step forwards of more than this counts only once so many records have taken it, and none has stayed behind. */
const LEAP_US = 2e6;
const WITNESSES = 3;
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
  /** The records that leapt, and those among them that say nothing either way. */
  readonly #held: LogRecord[] = [];
  /** Without a `startUs`, the first time is a leap like any other. */
  nowUs: number;

  constructor(listener: ClockListener, startUs = Number.NEGATIVE_INFINITY) {
    this.#listener = listener;
    this.nowUs = startUs;
  }

  push(record: LogRecord): void {
    const stepUs = record.timeUs - this.nowUs;
    if (stepUs > 0 && stepUs <= LEAP_US) {
      if (this.#held.length > 0) this.end();
      this.#advance(record.timeUs);
      this.#listener.take(record);
    } else if (stepUs > 0 || this.#held.length > 0) {
      this.#hold(record.clone());
    } else {
      this.#listener.take(record);
    }
  }

  /** Drops the leaps that nothing bore out. */
  end(): void {
    for (const record of this.#held.splice(0)) if (!(record.timeUs > this.nowUs)) this.#listener.take(record);
  }

  #hold(record: LogRecord): void {
    if (this.#held.push(record) > MAX_HELD) this.end();
    if (!(record.timeUs > this.nowUs)) return;
    const leapsUs = this.#held.map(({ timeUs }) => timeUs).filter((timeUs) => timeUs > this.nowUs);
    if (leapsUs.length < WITNESSES) return;
    this.#advance(Math.min(...leapsUs));
    for (const held of this.#held.splice(0)) this.push(held);
  }

  #advance(timeUs: number): void {
    this.nowUs = timeUs;
    this.#listener.advance(timeUs);
  }
}
