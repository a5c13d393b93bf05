import type { Boot } from '../boot.js';
import type { Bus } from '../bus.js';
import type { Emit } from '../event.js';

/** What the watchers of one flight work with. */
export interface FlightContext {
  readonly boot: Boot;
  /** Frames from the arming heartbeat up to the disarming one. */
  readonly armed: Bus;
  /** The same, and those of the two seconds after. */
  readonly throughout: Bus;
  /** False if the vehicle was armed when first heard. */
  readonly sawArming: boolean;
  readonly emit: Emit;
}
