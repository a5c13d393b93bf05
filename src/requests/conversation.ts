import type { BootView, VehicleView } from '../flight/index.js';
import type { Frame } from '../mavlink/frame.js';
import type { Channel } from './channel.js';
import { type DownloadOptions, Downloads } from './downloads.js';
import { Facts } from './facts.js';
import { Refusals } from './refusals.js';
import { Streams } from './streams.js';

/** A vehicle that was silent this long may have rebooted and forgotten what it was asked for. */
const SILENT_MS = 3_000;

export interface ConversationOptions extends DownloadOptions {
  readonly positionHz: number;
}

/** All that the recorder asks of one vehicle. */
export class Conversation {
  readonly channel: Channel;
  readonly refusals: Refusals;
  readonly #vehicle: VehicleView;
  readonly #options: ConversationOptions;
  #boot: BootView | undefined;
  #facts: Facts | undefined;
  #wasArmed = false;
  streams: Streams | undefined;
  downloads: Downloads | undefined;

  constructor(vehicle: VehicleView, channel: Channel, options: ConversationOptions) {
    this.#vehicle = vehicle;
    this.channel = channel;
    this.#options = options;
    this.refusals = new Refusals((message) => options.report('warn', message));
  }

  tick(nowMs: number): void {
    const vehicle = this.#vehicle;
    const { state: boot, saysArmed } = vehicle;
    if (boot !== this.#boot) {
      this.downloads?.stop();
      this.downloads = new Downloads(boot, this.channel, this.#options);
      this.streams = this.#facts = undefined;
      this.#boot = boot;
    }
    if (vehicle.silentMs > SILENT_MS && !vehicle.resuming) {
      this.streams = this.#facts = undefined;
      return;
    }
    const armed = saysArmed !== false;
    this.streams ??= new Streams(vehicle, this.channel, { ...this.#options, refusals: this.refusals }, nowMs);
    this.#facts ??= new Facts(boot, this.channel);
    if (armed && !this.#wasArmed) this.#facts.armed();
    this.#wasArmed = armed;
    if (vehicle.resuming) return;
    this.streams.tick(nowMs);
    this.#facts.tick(nowMs, armed);
    this.downloads?.tick(nowMs, this.#mayBeArmed);
    this.#askForMissedEvents(boot);
  }

  /** A reply sets off the next read, which must not follow an arming that no tick has seen yet. */
  ftpReply(frame: Frame): void {
    if (this.#mayBeArmed) this.downloads?.stop();
    this.downloads?.reply(frame);
  }

  /** Frames that are held back may hide an arming. */
  get #mayBeArmed(): boolean {
    const { saysArmed, holding } = this.#vehicle;
    return saysArmed !== false || holding;
  }

  #askForMissedEvents({ px4Events }: BootView): void {
    for (const [componentId, { missing }] of px4Events.sequences) {
      for (const first of missing.keys()) {
        if (missing.has((first - 1) & 0xffff)) continue;
        let last = first;
        while (missing.has((last + 1) & 0xffff)) last = (last + 1) & 0xffff;
        this.channel.send(componentId, 'REQUEST_EVENT', { first_sequence: first, last_sequence: last });
      }
    }
  }
}
