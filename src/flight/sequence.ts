import type { Frame } from '../mavlink/frame.js';

const SLOTS = 4096;
/** A redundant link can be ten seconds late. */
const WINDOW_MS = 12_000;
/** Some senders never change their sequence number, and their equal frames this far apart are no duplicates. */
const SAME_SEQUENCE_MS = 500;
/** An equal frame whose number follows on this closely is a new one, 256 frames later. */
const FOLLOWS_ON = 3;

/** Drops frames that came over a second link, and counts those that the vehicle's numbering says were lost. */
export class SequenceFilter {
  /** Pairs of a frame's hash and when it was seen. */
  readonly #seen = new Int32Array(2 * SLOTS);
  /** The last sequence number by component; slot 256 is shared by all other systems. */
  readonly #last = new Int16Array(257).fill(-1);
  /** Of the vehicle's own component. */
  frames = 0;
  duplicates = 0;
  lost = 0;
  /** Steps backwards: the mark of several channels in one stream, whose numbering says nothing about loss. */
  disorder = 0;
  /** How far the vehicle's own number moved with its last frame. */
  step = 1;

  /** Whether the frame is new. `slot` is its component id, or 256 for another system's. */
  accept(frame: Frame, slot: number, own: boolean, nowMs: number): boolean {
    const last = this.#last[slot] as number;
    const step = last < 0 ? 1 : (frame.sequence - last) & 255;
    const hash = (frame.checksum | (frame.sequence << 16) | ((frame.messageId + slot) << 24)) ^ frame.i32(0);
    const at = 2 * (Math.imul(hash, 0x9e3779b1) >>> 20);
    if ((step === 0 || step > FOLLOWS_ON) && this.#seen[at] === hash) {
      const ageMs = (nowMs - (this.#seen[at + 1] as number)) | 0;
      if (ageMs >= 0 && ageMs < (step === 0 ? SAME_SEQUENCE_MS : WINDOW_MS)) {
        if (own) this.duplicates++;
        return false;
      }
    }
    this.#seen[at] = hash;
    this.#seen[at + 1] = nowMs;
    this.#last[slot] = frame.sequence;
    if (own) {
      this.frames++;
      this.step = step;
      if (step === 0 || step > 127) this.disorder++;
      else this.lost += step - 1;
    }
    return true;
  }
}
