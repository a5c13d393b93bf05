import { sourceOf } from '../base/address.js';
import type { FlightEvent } from '../base/event.js';
import type { Hearer } from '../events/context.js';
import type { Meaning } from '../firmware/firmware.js';
import type { VehicleState } from '../state/vehicle-state.js';

/** Hands a flight's events, and the meaning of what its autopilot says, to the watchers that listen for them. */
export class Hearing {
  readonly #vehicle: VehicleState;
  readonly #ownSource: string;
  readonly #ofEvents: ((event: FlightEvent) => void)[] = [];
  readonly #ofSayings = new Map<Meaning, Hearer[]>();

  constructor(vehicle: VehicleState) {
    this.#vehicle = vehicle;
    this.#ownSource = sourceOf(vehicle.context.address);
  }

  readonly onEvent = (hearer: (event: FlightEvent) => void): void => {
    this.#ofEvents.push(hearer);
  };

  readonly onSaid = (meaning: Meaning, hearer: Hearer): void => {
    this.#ofSayings.set(meaning, [...(this.#ofSayings.get(meaning) ?? []), hearer]);
  };

  hear(event: FlightEvent): void {
    for (const hearer of this.#ofEvents) hearer(event);
    if (event.type !== 'message' || event.source !== this.#ownSource) return;
    const [, meaning] = this.#vehicle.identity.quirks.sayings.find(([words]) => words.test(event.detail)) ?? [];
    for (const hearer of (meaning && this.#ofSayings.get(meaning)) ?? []) hearer(event.detail, event.timeMs);
  }
}
