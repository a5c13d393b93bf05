import type { Bus } from '../base/bus.js';
import type { Emit } from '../base/event.js';
import type { Limits } from '../base/settings.js';
import type { Meaning } from '../firmware/firmware.js';
import type { VehicleState } from '../state/vehicle-state.js';

/** Whether the vehicle is in the air. `airborne/airborne.ts` keeps it. */
export interface Phase {
  /** Undefined while it cannot be told, and for what does not fly. */
  flying: boolean | undefined;
  /** Whether it is down, or so low and still that it may be. */
  grounded: boolean;
}

export type Hearer = (text: string, timeMs: number) => void;

/** What the watchers of one flight work with. */
export interface FlightContext {
  readonly vehicle: VehicleState;
  /** Frames from the arming heartbeat up to the disarming one. */
  readonly armed: Bus;
  /** The same, and those after it until the flight is closed. */
  readonly throughout: Bus;
  /** False if the vehicle was armed when first heard. */
  readonly sawArming: boolean;
  readonly phase: Phase;
  readonly limits: Limits;
  readonly emit: Emit;
  /** Calls `hearer` when the autopilot says a thing with this meaning. */
  onSaid(meaning: Meaning, hearer: Hearer): void;
}
