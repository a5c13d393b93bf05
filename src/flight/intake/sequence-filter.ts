import type { Frame } from '../../mavlink/frame.js';
import { isHappening } from '../clock/late-link.js';
import { Losses } from './losses.js';

/** This many frames are remembered of each sequence number: ten seconds at 800 frames a second. */
const LAPS = 32;
/** A redundant link can be ten seconds late. */
const WINDOW_MS = 12_000;
/** Some senders never change their sequence number, and their equal frames this far apart are no duplicates. */
const SAME_SEQUENCE_MS = 500;
/** An equal frame whose number follows on this closely is a new one, 256 frames later. */
const FOLLOWS_ON = 3;
/** How long after its last duplicate a second link is taken to be there. */
const ECHO_MS = 2_000;
/** So many duplicates that are this old prove a slow second link. A few may be chance. */
const LATE_ECHOES = 8;
const LATE_MS = 500;

const followsOn = (step: number): boolean => step >= 1 && step <= FOLLOWS_ON;

/** Drops frames that came over a second link, and counts those that the vehicle's numbering says were lost. */
export class SequenceFilter {
  /** Pairs of a frame's hash and when it was seen, by lap and sequence number. */
  readonly #seen = new Int32Array(2 * 256 * LAPS);
  readonly #laps = new Uint8Array(256);
  /** The last sequence number by component; slot 256 is shared by all other systems. */
  readonly #last = new Int16Array(257).fill(-1);
  /** The same of the duplicates: how far the second link has come. */
  readonly #lastEcho = new Int16Array(257).fill(-1);
  readonly #losses = new Losses();
  #echoUntilMs = 0;
  #lateEchoes = 0;
  /** Of the vehicle's own component. */
  frames = 0;
  duplicates = 0;
  /** `lost` and `disorder` as they stood at the last boot time that was surely of this boot. */
  readonly inBoot = { lost: 0, disorder: 0 };
  /** How far the vehicle's own number moved with its last frame. */
  step = 1;

  get lost(): number {
    return this.#losses.lost;
  }

  get disorder(): number {
    return this.#losses.disorder;
  }

  /** All frames so far were of one boot. */
  settle(): void {
    this.inBoot.lost = this.#losses.lost;
    this.inBoot.disorder = this.#losses.disorder;
  }

  /** The frames so far will be offered again. */
  forget(): void {
    this.#seen.fill(0);
    this.#echoUntilMs = this.#lateEchoes = 0;
  }

  /** Whether the frame is new. `slot` is its component id, or 256 for another system's. */
  accept(frame: Frame, slot: number, own: boolean, nowMs: number): boolean {
    const { sequence } = frame;
    const last = this.#last[slot] as number;
    const step = last < 0 ? 1 : (sequence - last) & 255;
    const hash = (frame.checksum | (sequence << 16) | ((frame.messageId + slot) << 24)) ^ frame.i32(0);
    if ((step !== 1 || nowMs < this.#echoUntilMs) && this.#isEcho(frame, slot, own, step, hash, nowMs)) {
      if (own) this.duplicates++;
      return false;
    }
    const at = ((((this.#laps[sequence] as number)++ & (LAPS - 1)) << 8) | sequence) << 1;
    this.#seen[at] = hash;
    this.#seen[at + 1] = nowMs;
    this.#last[slot] = sequence;
    if (own) {
      this.frames++;
      this.step = step;
      this.#losses.take(sequence);
    }
    return true;
  }

  #isEcho(frame: Frame, slot: number, own: boolean, step: number, hash: number, nowMs: number): boolean {
    const lastEcho = nowMs < this.#echoUntilMs ? (this.#lastEcho[slot] as number) : -1;
    const echoStep = lastEcho < 0 ? 0 : (frame.sequence - lastEcho) & 255;
    const slowLink = this.#lateEchoes >= LATE_ECHOES;
    // Where the two links' numbers cross, a frame follows on from both.
    if (followsOn(step) && !(followsOn(echoStep) && (slowLink || echoStep <= step))) return false;
    const unnumbered = step === 0 && !followsOn(echoStep) && (!own || this.step === 0);
    const ageMs = this.#ageMs(frame.sequence, hash, nowMs, unnumbered ? SAME_SEQUENCE_MS : WINDOW_MS);
    if (ageMs < 0) {
      // What only the slow link delivered is as late as its duplicates.
      return slowLink && followsOn(echoStep) && !followsOn(step) && !isHappening(frame);
    }
    if (nowMs >= this.#echoUntilMs) this.#lateEchoes = 0;
    if (own) this.#lateEchoes = ageMs > LATE_MS ? this.#lateEchoes + 1 : 0;
    this.#lastEcho[slot] = frame.sequence;
    this.#echoUntilMs = nowMs + ECHO_MS;
    return true;
  }

  /** How long ago an equal frame came; -1 if none did within `windowMs`. */
  #ageMs(sequence: number, hash: number, nowMs: number, windowMs: number): number {
    const laps = this.#laps[sequence] as number;
    for (let back = 1; back <= LAPS; back++) {
      const at = ((((laps - back) & (LAPS - 1)) << 8) | sequence) << 1;
      const ageMs = (nowMs - (this.#seen[at + 1] as number)) | 0;
      if (ageMs < 0 || ageMs >= windowMs) break;
      if (this.#seen[at] === hash) return ageMs;
    }
    return -1;
  }
}
