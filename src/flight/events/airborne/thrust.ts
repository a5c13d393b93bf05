import { greater, lesser } from '../../base/values.js';
import type { VehicleState } from '../../state/vehicle-state.js';

const [STANDBY, ACTIVE] = [3, 4];
/** No rotorcraft flies on less throttle than this, and one that has more may. */
const [IDLE_PERCENT, LIFTING_PERCENT] = [5, 14];
/** Nor does it on this share of what it took so far. */
const IDLE_SHARE = 0.4;
const LEAST_FLYING_A = 2;
const AVERAGE_OF = 200;

/** The mean of a reading in flight, and its range since arming. */
class Level {
  now = Number.NaN;
  flying = Number.NaN;
  least = Number.NaN;
  greatest = Number.NaN;
  #count = 0;

  take(value: number, flying: boolean): void {
    this.now = value;
    this.least = lesser(this.least, value);
    this.greatest = greater(this.greatest, value);
    if (!flying || Number.isNaN(value)) return;
    this.#count = Math.min(AVERAGE_OF, this.#count + 1);
    this.flying = this.#count === 1 ? value : this.flying + (value - this.flying) / this.#count;
  }
}

/** What the autopilot's status, its throttle and its current say about flying. Each flag is false where they say nothing. */
export class Thrust {
  /** The autopilot's own land detector says that it is down. */
  saysLanded = false;
  /** The rotors give too little to fly on. */
  idle = false;
  /** They may be carrying it. */
  lifting = false;
  /** The same, where the readings have also been seen to change, and so mean something. */
  surelyLifting = false;
  hasLifted = false;
  readonly #vehicle: VehicleState;
  readonly #throttle = new Level();
  readonly #current = new Level();
  #hasSaidLanded = false;

  constructor(vehicle: VehicleState) {
    this.#vehicle = vehicle;
  }

  /** Whether the throttle has been zero all along, as it is on the ground, and on firmware that sends none. */
  get untouched(): boolean {
    return this.#throttle.greatest === 0 && !this.lifting;
  }

  /** `aloft` marks a moment of undoubted flight. */
  update(timeMs: number, aloft: boolean): void {
    const { identity, controls, batteries } = this.#vehicle;
    const { droneType, systemStatus } = identity;
    const throttle = this.#throttle;
    const current = this.#current;
    const hovers = droneType === 'multirotor' || droneType === 'helicopter';
    // A VTOL may report the throttle of its forward motor.
    throttle.take(hovers ? controls.throttlePercent.at(timeMs) : Number.NaN, aloft);
    current.take(hovers || droneType === 'vtol' ? batteries.amps.at(timeMs) : Number.NaN, aloft);
    this.saysLanded = systemStatus === STANDBY && identity.quirks.standbyMeansLanded;
    this.#hasSaidLanded ||= this.saysLanded;
    if (throttle.greatest > IDLE_PERCENT && !Number.isNaN(throttle.now)) {
      this.idle = throttle.now <= IDLE_PERCENT || throttle.now < IDLE_SHARE * throttle.flying;
      this.lifting = !this.idle && throttle.now >= LIFTING_PERCENT;
      this.surelyLifting = this.lifting && throttle.greatest - throttle.least > IDLE_PERCENT;
    } else {
      this.idle = hovers && current.flying > LEAST_FLYING_A && current.now < IDLE_SHARE * current.flying;
      this.lifting = !this.idle && current.now > 3 * current.least + LEAST_FLYING_A;
      this.surelyLifting = this.lifting;
    }
    // ACTIVE alone says little: old firmware keeps it until the disarm.
    const saysFlying = this.#hasSaidLanded && systemStatus === ACTIVE && droneType !== 'fixed_wing';
    if (saysFlying && !this.idle && !(throttle.now < LIFTING_PERCENT)) this.lifting = this.surelyLifting = true;
    this.hasLifted ||= this.lifting;
  }
}
