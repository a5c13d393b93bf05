import type { Frame } from '../../mavlink/frame.js';
import { HEARTBEAT } from '../../mavlink/messages.js';
import { OWN, type Sender } from '../base/bus.js';
import { bootTimeOf } from '../clock/boot-clock.js';
import type { Ending } from '../file/sink.js';
import type { Deliver, Lanes } from './lanes.js';
import { type Doubtful, Namesakes } from './namesakes.js';

const MAX_DOUBTFUL = 4_000;
/** How long one of two vehicles may be silent before it is gone. */
const GONE_MS = 10_000;

/** What is needed of the second vehicle at an address. */
export interface Second {
  readonly flight: object | undefined;
  readonly silentMs: number;
  frame(sender: Sender, frame: Frame): void;
  tick(arrivalMs: number): void;
  stop(ending: Ending): void;
}

/** What is needed of the first. */
export interface First<Other> {
  take(sender: Sender, frame: Frame, steadyMs: number, step?: number): void;
  /** Makes the second vehicle. `mixed` says that what was learned so far may be of both. */
  meet(mixed: boolean): Other;
  /** The address is its own again. */
  parted(): void;
}

/** Hands the frames of one address to its vehicle, and to a second one for as long as there are two. */
export class Sharing<Other extends Second> {
  /** The second vehicle. It is recorded too, and is nowhere else to be seen. */
  other: Other | undefined;
  #lanes: Lanes | undefined;
  readonly #first: First<Other>;
  readonly #namesakes = new Namesakes();

  constructor(first: First<Other>) {
    this.#first = first;
  }

  /** Whether frames wait until it is known whose they are. */
  get holding(): boolean {
    return this.#namesakes.held !== undefined;
  }

  /**
   * While there is one vehicle: says whether the frame is held back, to be handed on once it is known whose it is.
   * `step` is how far the numbering has moved, and negative for a duplicate.
   */
  holdsBack(sender: Sender, frame: Frame, steadyMs: number, step: number): boolean {
    const counts = sender === OWN && step >= 0;
    if (!this.#namesakes.held && !(counts && this.#namesakes.doubts(frame, steadyMs))) return false;
    this.#hold({ sender, frame: frame.clone(), steadyMs, step, counts });
    return true;
  }

  /** While there are two: hands the frame to the one that sent it. */
  sort(sender: Sender, frame: Frame, steadyMs: number): void {
    if (sender === OWN) {
      this.#lanes?.sort({ sender, frame: frame.clone(), steadyMs }, this.#deliver);
    } else {
      this.#first.take(sender, frame, steadyMs);
      this.other?.frame(sender, frame);
    }
  }

  /** `first` is how the first vehicle stands. */
  tick(arrivalMs: number, steadyMs: number, first: Pick<Second, 'flight' | 'silentMs'>): void {
    if (this.holding) this.#judge(steadyMs, false);
    const { other } = this;
    if (!other) return;
    this.#lanes?.flush(steadyMs, this.#deliver);
    other.tick(arrivalMs);
    if (!other.flight && (other.silentMs > GONE_MS || (first.silentMs > GONE_MS && !first.flight)))
      this.part('link_lost');
  }

  /** Stops waiting for what would settle whose the held frames are. */
  release(steadyMs: number): void {
    if (this.holding) this.#judge(steadyMs, true);
    this.#lanes?.flush(Number.POSITIVE_INFINITY, this.#deliver);
  }

  /** Goes back to one vehicle. */
  part(ending: Ending): void {
    this.#lanes?.flush(Number.POSITIVE_INFINITY, this.#deliver);
    this.other?.stop(ending);
    this.other = this.#lanes = undefined;
    this.#namesakes.reset();
    this.#first.parted();
  }

  #hold(item: Doubtful): void {
    const { frame, steadyMs, counts } = item;
    const held = this.#namesakes.held?.push(item) ?? 0;
    if (counts && (frame.messageId === HEARTBEAT.messageId || bootTimeOf(frame) !== 0)) this.#judge(steadyMs, false);
    else if (held > MAX_DOUBTFUL) this.#judge(steadyMs, true);
  }

  #judge(nowMs: number, final: boolean): void {
    const namesakes = this.#namesakes;
    const verdict = namesakes.verdict(nowMs, final);
    if (!verdict) return;
    const held = namesakes.held ?? [];
    namesakes.held = undefined;
    if (verdict !== 'alone') {
      this.#lanes = verdict;
      this.other = this.#first.meet(namesakes.wereMixed);
    }
    for (const { sender, frame, steadyMs, step } of held) {
      if (this.other) this.sort(sender, frame, steadyMs);
      else this.#first.take(sender, frame, steadyMs, step);
    }
  }

  readonly #deliver: Deliver = (lane, { sender, frame, steadyMs }) => {
    if (lane === this.#lanes?.second) this.other?.frame(sender, frame);
    else this.#first.take(sender, frame, steadyMs);
  };
}
