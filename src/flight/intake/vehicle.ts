import type { Dialect } from '../../mavlink/dialect.js';
import type { Frame } from '../../mavlink/frame.js';
import { HEARTBEAT } from '../../mavlink/messages.js';
import type { Address } from '../base/address.js';
import { ID_LIMIT, OWN, type Sender, SIBLING } from '../base/bus.js';
import { bootTimeOf } from '../clock/boot-clock.js';
import { SteadyClock } from '../clock/steady-clock.js';
import { SILENT_MS } from '../events/link.js';
import type { Ending } from '../file/sink.js';
import type { Boot } from '../recording/boot.js';
import type { EngineHost } from '../recording/host.js';
import { Recording } from '../recording/recording.js';
import type { FlightView, VehicleView } from '../recording/view.js';
import { readableIds } from './readable.js';
import { Resumption } from './resumption.js';
import { SequenceFilter } from './sequence-filter.js';

const SWEEP_MS = 250;
/** A larger step of the sequence number is a break. */
const MAX_STEP = 3;

export interface VehicleOptions {
  readonly dialect: Dialect;
  /** Whether flights are journaled, and so need the frames behind what is known. */
  readonly remember: boolean;
  readonly onboard: boolean;
}

/** One vehicle's way in: drops duplicates, keeps its clocks going, and holds frames back after a restart. */
export class Vehicle implements VehicleView {
  readonly systemId: number;
  readonly componentId: number;
  readonly recording: Recording;
  readonly sequence = new SequenceFilter();
  readonly counts = new Uint32Array(ID_LIMIT);
  readonly #steady = new SteadyClock();
  readonly #readable: Uint8Array;
  #resumption: Resumption | undefined;
  #sweptMs = 0;
  /** Stands in for the arrival clock in a raw stream, to age the frames that might be duplicates. */
  #rawClockMs = 0;
  /** The time at a raw stream's last break in the numbering. It stands until the next boot time. */
  #breakMs = -1;

  constructor(address: Address, host: EngineHost, options: VehicleOptions) {
    this.systemId = address.systemId;
    this.componentId = address.componentId;
    this.#readable = readableIds(options.dialect);
    this.recording = new Recording({ ...options, ...address, host, steady: this.#steady, sequence: this.sequence });
  }

  get state(): Boot {
    return this.recording.boot;
  }

  get flight(): FlightView | undefined {
    return this.recording.flight;
  }

  get armed(): boolean {
    return this.recording.armed;
  }

  get saysArmed(): boolean | undefined {
    return this.recording.saysArmed;
  }

  get timeMs(): number {
    return this.recording.timeline.nowMs;
  }

  get nowMs(): number {
    return this.recording.timeline.lastHeardMs + this.silentMs;
  }

  get holding(): boolean {
    return this.recording.timeline.holding;
  }

  get silentMs(): number {
    return this.#steady.nowMs - this.recording.timeline.heardSteadyMs;
  }

  get resuming(): boolean {
    return this.#resumption !== undefined;
  }

  frame(sender: Sender, frame: Frame): void {
    const steadyMs = this.#steady.advance(frame.arrivalMs);
    if (this.#resumption) {
      this.#resumption.hold({ sender, frame, steadyMs }, sender === OWN && frame.messageId < ID_LIMIT);
      this.#resume(false);
    } else {
      this.#take(sender, frame, steadyMs);
    }
  }

  tick(arrivalMs: number): void {
    const steadyMs = this.#steady.advance(arrivalMs);
    if (this.#resumption) this.#resume(false);
    else this.#sweep(steadyMs, this.recording.timeline.estimate(steadyMs));
  }

  /** The recorder has restarted. The flight goes on only if the same boot is heard armed soon. */
  suspend(arrivalMs: number): void {
    // A recorder that died again while it waited has decided nothing.
    if (this.#resumption?.verdict(this.#steady.nowMs, true) === 'same') this.#resume(true);
    const { timeline, boot } = this.recording;
    timeline.release();
    if (!this.recording.armed) return;
    const lastMs = timeline.lastHeardMs;
    const gapTo = timeline.hasBootClock ? (bootMs: number): number => timeline.place(bootMs) - lastMs : undefined;
    this.#resumption = new Resumption(this.#steady.advance(arrivalMs), gapTo, lastMs + boot.utc.offsetMs);
  }

  mark(text: string, source: string, arrivalMs: number): void {
    const { timeline, boot } = this.recording;
    boot.context.emit(timeline.estimate(this.#steady.advance(arrivalMs)), 'mark', text, { source });
  }

  /** Ends the flight, if there is one. */
  stop(ending: Ending): void {
    if (this.#resumption) this.#resume(true);
    this.recording.timeline.release();
    this.recording.close(ending);
  }

  #take(sender: Sender, frame: Frame, steadyMs: number): void {
    const { recording, sequence } = this;
    const { timeline } = recording;
    const id = frame.messageId;
    const own = sender === OWN;
    const raw = Number.isNaN(frame.arrivalMs);
    if (own) timeline.heard(steadyMs);
    if (raw) this.#rawClockMs += 10;
    if (!sequence.accept(frame, sender > SIBLING ? 256 : frame.componentId, own, raw ? this.#rawClockMs : steadyMs))
      return;
    if (raw && own) this.#watchBreaks(frame, steadyMs);
    if (id >= ID_LIMIT || this.#readable[id] === 0) return;
    if (own) (this.counts[id] as number)++;
    timeline.push(sender, frame, steadyMs);
    // A simulator's clock, or a raw stream's, outruns the ticks.
    if (timeline.nowMs - this.#sweptMs >= SWEEP_MS) this.#sweep(steadyMs, timeline.nowMs);
  }

  /** A raw stream shows no silence, but a break in the numbering may be one. */
  #watchBreaks(frame: Frame, steadyMs: number): void {
    const { timeline } = this.recording;
    if (this.sequence.step > MAX_STEP) this.#breakMs = timeline.nowMs;
    if (this.#breakMs !== timeline.nowMs || frame.messageId >= ID_LIMIT) return;
    const bootMs = bootTimeOf(frame);
    const leaps = bootMs !== 0 && Math.abs(timeline.place(bootMs) - timeline.nowMs) > SILENT_MS;
    if (leaps || frame.messageId === HEARTBEAT.messageId) timeline.pause(steadyMs);
  }

  #sweep(steadyMs: number, timeMs: number): void {
    this.#sweptMs = timeMs;
    this.recording.sweep(steadyMs);
  }

  #resume(final: boolean): void {
    const resumption = this.#resumption as Resumption;
    const verdict = resumption.verdict(this.#steady.nowMs, final);
    if (!verdict) return;
    this.#resumption = undefined;
    if (verdict === 'same') this.recording.resumed(resumption.held[0]?.steadyMs ?? 0);
    else this.recording.forget('interrupted');
    for (const { sender, frame, steadyMs } of resumption.held) this.#take(sender, frame, steadyMs);
  }
}
