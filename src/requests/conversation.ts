import type { BootView, VehicleView } from '../flight/index.js';
import type { Channel } from './channel.js';
import type { DownloadOptions } from './downloads.js';
import { Facts } from './facts.js';
import { Refusals } from './refusals.js';
import { Streams } from './streams.js';
import { Transfers } from './transfers.js';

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
  #wasArmed = false;
  streams: Streams | undefined;
  facts: Facts | undefined;
  transfers: Transfers | undefined;

  constructor(vehicle: VehicleView, channel: Channel, options: ConversationOptions) {
    this.#vehicle = vehicle;
    this.channel = channel;
    this.#options = options;
    this.refusals = new Refusals((message) => options.report('warn', message));
  }

  tick(nowMs: number): void {
    const vehicle = this.#vehicle;
    const { state: boot, saysArmed } = vehicle;
    if (boot !== this.transfers?.boot) {
      this.transfers?.drop();
      this.transfers = new Transfers(vehicle, this.channel, this.#options, nowMs);
      this.streams = this.facts = undefined;
    }
    const silent = vehicle.silentMs > SILENT_MS && !vehicle.resuming;
    const armed = saysArmed !== false;
    if ((silent && this.streams) || (this.#wasArmed && !armed)) this.transfers.doubt();
    this.transfers.tick(nowMs, !silent);
    if (silent) {
      this.streams = this.facts = undefined;
      return;
    }
    this.streams ??= new Streams(vehicle, this.channel, { ...this.#options, refusals: this.refusals }, nowMs);
    this.facts ??= new Facts(boot, this.channel);
    if (armed && !this.#wasArmed) this.facts.armed();
    this.#wasArmed = armed;
    if (vehicle.resuming) return;
    this.streams.tick(nowMs);
    this.facts.tick(nowMs, armed);
    this.#askForMissedEvents(boot);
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
