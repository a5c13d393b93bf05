import type { Bus } from '../base/bus.js';
import type { Emit } from '../base/event.js';
import type { VehicleState } from '../state/vehicle-state.js';

/** What the watchers of one flight work with. */
export interface FlightContext {
  readonly vehicle: VehicleState;
  /** Frames from the arming heartbeat up to the disarming one. */
  readonly armed: Bus;
  /** The same, and those of the two seconds after. */
  readonly throughout: Bus;
  /** False if the vehicle was armed when first heard. */
  readonly sawArming: boolean;
  readonly emit: Emit;
}
