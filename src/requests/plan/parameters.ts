import type { Frame } from '../../mavlink/frame.js';
import { Backoff } from '../backoff.js';
import type { Pace } from '../pace.js';

const MAX_PARAMETERS = 8_192;
const VALUE_BYTES = 37;
/** Reads under way at once. ArduPilot queues 20, for all its clients together. */
const WINDOW = 12;
const LOST_MS = 1_500;
/** An answer this late is still taken for the recorder's own. */
const LATE_MS = 10_000;
const QUICK_TRIES = 6;
/** A value that is not given after so many tries is left to the slow round. */
const MAX_TRIES = 12;
/** The slow round reads a value a tick, and none that is younger than this. */
const AGED_MS = 20_000;
/** The index of a value that is sent because it has changed. */
const NO_INDEX = 65_535;

interface Slot {
  wanted: boolean;
  tries: number;
  askedMs: number;
  heardMs: number;
}

const NEVER = Number.NEGATIVE_INFINITY;
const emptySlots = (length: number): Slot[] =>
  Array.from({ length }, () => ({ wanted: true, tries: 0, askedMs: NEVER, heardMs: NEVER }));

/**
 * Reads the parameters of one boot. It keeps no values: the engine hears them.
 *
 * They are read one by one. PARAM_REQUEST_LIST could be neither paced nor stopped at arming, would restart a ground
 * station's own list, and makes ArduPilot send its banner to the pilot. Both firmwares tell every port of a change,
 * but only once, so a slow round goes on for as long as the vehicle stands.
 */
export class Parameters {
  readonly #send: (index: number) => boolean;
  readonly #pace: Pace;
  /** Spaces out the reads while none is answered. */
  readonly #probe = new Backoff(LOST_MS, QUICK_TRIES);
  /** The first answer tells how many there are. */
  #slots = emptySlots(1);
  #counted = false;
  /** The indices under way, in the order of asking. */
  #pending: number[] = [];
  #unanswered = 0;
  #roundAt = 0;

  constructor(send: (index: number) => boolean, pace: Pace) {
    this.#send = send;
    this.#pace = pace;
  }

  /** Takes a PARAM_VALUE, and says whether it answers another client. */
  heard(frame: Frame, nowMs: number): boolean {
    const [index, count] = [Number(frame.get('param_index')), Number(frame.get('param_count'))];
    const ours = nowMs - (this.#slots[index]?.askedMs ?? NEVER) < LATE_MS;
    // When the count changes, so do the indices.
    if (count > 0 && Math.min(count, MAX_PARAMETERS) !== this.#slots.length) this.#recount(count);
    const slot = this.#slots[index];
    if (!slot) return index !== NO_INDEX;
    Object.assign(slot, { wanted: false, tries: 0, heardMs: nowMs });
    // Answers come in order, so what was asked for earlier is lost.
    this.#pending.splice(0, this.#pending.indexOf(index) + 1);
    this.#counted = true;
    this.#unanswered = 0;
    this.#probe.reset();
    return !ours;
  }

  /** A change may have gone unheard. */
  doubt(): void {
    for (const slot of this.#slots) Object.assign(slot, { wanted: true, tries: 0 });
    this.#probe.reset();
  }

  tick(nowMs: number): void {
    if (!this.#counted || this.#unanswered >= 2 * WINDOW) {
      this.#probe.attempt(nowMs, () => this.#ask(0, nowMs));
      this.#pending = [];
      return;
    }
    const slots = this.#slots;
    this.#pending = this.#pending.filter((index) => nowMs - (slots[index] as Slot).askedMs < LOST_MS);
    for (const [index, { wanted, tries, askedMs }] of slots.entries()) {
      if (!wanted || tries >= MAX_TRIES || nowMs - askedMs < LOST_MS) continue;
      if (this.#pending.length >= WINDOW || !this.#ask(index, nowMs)) return;
    }
    if (this.#pending.length > 0) return;
    this.#roundAt = (this.#roundAt + 1) % slots.length;
    const { askedMs, heardMs } = slots[this.#roundAt] as Slot;
    if (nowMs - Math.max(askedMs, heardMs) >= AGED_MS) this.#ask(this.#roundAt, nowMs);
  }

  #recount(count: number): void {
    const old = this.#slots;
    this.#slots = emptySlots(Math.min(count, MAX_PARAMETERS));
    for (const [index, slot] of this.#slots.entries()) slot.askedMs = old[index]?.askedMs ?? NEVER;
    this.#pending = [];
  }

  #ask(index: number, nowMs: number): boolean {
    if (!this.#pace.spend(VALUE_BYTES) || !this.#send(index)) return false;
    const slot = this.#slots[index] as Slot;
    slot.askedMs = nowMs;
    slot.tries++;
    this.#pending.push(index);
    this.#unanswered++;
    return true;
  }
}
