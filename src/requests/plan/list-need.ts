import { Backoff } from '../backoff.js';
import type { Outcome } from './list-read.js';
import { type MissionMessage, RESULT } from './mission-message.js';

const RETRY_MS = 3_000;
const QUICK_TRIES = 3;
/** A change that is told this soon after an overheard transfer belongs to that transfer. */
const TOLD_WITHIN_MS = 5_000;
const POLL_MS = 10_000;
/** Keeps the polling of a long list to four items a second. */
const POLL_MS_PER_ITEM = 250;
/** A ground station that is heard on this link would be heard to upload, too. */
const OVERHEARD_POLL_MS = 60_000;

/** Decides when one list is to be read. */
export class ListNeed {
  readonly backoff = new Backoff(RETRY_MS, QUICK_TRIES);
  /** What MISSION_CURRENT last said of the list. */
  #mark: string | undefined;
  #stale = true;
  #refused = false;
  #count = 0;
  #pollAtMs = Number.POSITIVE_INFINITY;
  #overheardMs = Number.NEGATIVE_INFINITY;
  /** Another client's transfer, as far as it was heard without a gap. */
  #other: { readonly count: number; next: number } | undefined;

  /** `held` is whether the engine has it whole, and `polls` whether it is read again for want of being told. */
  isDue(nowMs: number, held: boolean, polls: boolean): boolean {
    if (this.#refused) return false;
    if (!held || this.#stale || (polls && nowMs >= this.#pollAtMs)) return this.backoff.isDue(nowMs);
    this.backoff.reset();
    return false;
  }

  /** Takes what MISSION_CURRENT says of the list, and gives whether that is a change. */
  told(mark: string, nowMs: number): boolean {
    const changed = mark !== (this.#mark ?? mark);
    this.#mark = mark;
    if (changed && nowMs - this.#overheardMs > TOLD_WITHIN_MS) this.doubt();
    return changed;
  }

  /** It may have changed unheard. */
  doubt(): void {
    this.#stale = true;
    this.#refused = false;
    this.backoff.reset();
  }

  counted(count: number): void {
    this.#count = count;
  }

  ended(outcome: Outcome, nowMs: number): void {
    this.#refused = outcome === 'refused';
    this.#stale = outcome !== 'whole';
    if (outcome === 'whole') this.#pollAtMs = nowMs + this.#pollMs(POLL_MS);
    // Giving way is no failure. ArduPilot is busy for as long as someone uploads.
    if (outcome === 'stopped' || outcome === 'busy') this.backoff.tries--;
  }

  overheard({ kind, value }: MissionMessage, fromVehicle: boolean, nowMs: number): void {
    if (kind === 'count') this.#other = { count: value, next: 0 };
    const other = this.#other;
    if (!other) return;
    if (kind === 'item' && value === other.next) other.next++;
    // A download ends with the vehicle's last item, and an upload with its consent.
    if (!fromVehicle || other.next < other.count || (kind === 'ack' && value !== RESULT.accepted)) return;
    this.#other = undefined;
    this.#count = other.count;
    this.#stale = false;
    this.#overheardMs = nowMs;
    this.#pollAtMs = nowMs + this.#pollMs(OVERHEARD_POLL_MS);
  }

  #pollMs(leastMs: number): number {
    return Math.max(leastMs, this.#count * POLL_MS_PER_ITEM);
  }
}
