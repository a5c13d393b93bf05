import type { VehicleState } from '../../state/vehicle-state.js';
import type { Moment, Sample } from './sample.js';
import type { Thrust } from './thrust.js';

/** Above the ground: where a climb is said to begin, where it is surely a flight, and where no landing is. */
export const [LIFT_M, FLYING_M, HIGH_M] = [0.5, 2, 10];
/** With the rotors lifting, this little is a flight once it has lasted. */
const HOVER_M = 0.3;
/** A barometer drifts by metres on the ground, but slower than this. */
const DRIFT_MS = 0.05;
const STALLED_MS = 7;
const CLIMBING_MS = 0.3;
const STILL_MS = 0.7;
export const MOVING_MS = 3;
const SETTLED_MS = 3_000;
const IDLED_MS = 1_500;
export const FRESH_MS = 5_000;

/** Tells takeoffs and landings of a vehicle that does not report them. Each method gives the moment of one, or nothing. */
export class Inference {
  /** The height of the ground that it stands on or took off from. */
  groundM: number;
  /** Since when it has stood, or hovered, at one height. */
  still: Moment | undefined;
  readonly #vehicle: VehicleState;
  readonly #sample: Sample;
  readonly #thrust: Thrust;
  #stillM = 0;
  #idle: Moment | undefined;
  #lift: Moment | undefined;
  #sink: Moment | undefined;
  #climbed = false;
  /** What the rangefinder reads on the ground. */
  #groundRangeM = Number.NaN;
  #firstM = Number.NaN;

  /** `groundM` is NaN where the vehicle is known to start on the ground, at whatever height. */
  constructor(vehicle: VehicleState, sample: Sample, thrust: Thrust, groundM: number) {
    this.#vehicle = vehicle;
    this.#sample = sample;
    this.#thrust = thrust;
    this.groundM = groundM;
  }

  get heightM(): number {
    return this.#sample.heightM - this.groundM;
  }

  /** Whether it is low, and comes down at a landing's rate. */
  get isAboutToLand(): boolean {
    const { climbMs } = this.#sample;
    return this.heightM < HIGH_M / 2 && climbMs < -CLIMBING_MS / 2 && climbMs > -2 * MOVING_MS;
  }

  /** Takes each sample, whether the vehicle reports its state or not. */
  follow(): void {
    const sample = this.#sample;
    // The first position may come long after arming, when a link or a fix was missing.
    if (Number.isNaN(this.groundM))
      this.groundM = sample.heightM > HIGH_M && sample.speedMs > MOVING_MS ? 0 : sample.heightM;
    const moved = Math.abs(sample.heightM - this.#stillM) > HOVER_M || sample.stepMs > FRESH_MS;
    if (moved || !sample.isSlowerThan(STILL_MS, CLIMBING_MS)) this.still = undefined;
    if (!this.still && sample.isSlowerThan(STILL_MS, CLIMBING_MS)) {
      this.still = sample.moment();
      this.#stillM = sample.heightM;
    }
  }

  /** Starts afresh on the ground that it is on. */
  landed(): void {
    this.groundM = this.#sample.heightM;
    this.#lift = this.#sink = this.#idle = undefined;
    this.#climbed = false;
  }

  /** Whether it is flying, when nothing is known yet. Undefined while it cannot be told. */
  first(): boolean | undefined {
    const { heightM } = this;
    const sample = this.#sample;
    if (Number.isNaN(this.#firstM)) this.#firstM = heightM;
    if (this.#isDown() || (heightM <= LIFT_M && sample.speedMs <= STALLED_MS)) return false;
    const { lifting, untouched } = this.#thrust;
    const carried = sample.speedMs > MOVING_MS || lifting || Math.abs(heightM - this.#firstM) > FLYING_M;
    if (heightM > HIGH_M || (heightM > FLYING_M && carried) || (lifting && this.#rangeM > FLYING_M / 2)) return true;
    return (untouched || heightM <= FLYING_M) && !lifting ? false : undefined;
  }

  takeoff(): Moment | undefined {
    const sample = this.#sample;
    const thrust = this.#thrust;
    const isPlane = this.#vehicle.identity.droneType === 'fixed_wing';
    const rangeM = this.#rangeM;
    if (this.#isDown() || Number.isNaN(this.#groundRangeM))
      this.#groundRangeM = rangeM < FLYING_M / 2 ? rangeM : Number.NaN;
    if (this.#isDown()) {
      this.landed();
      return undefined;
    }
    const driftM = (DRIFT_MS * Math.min(FRESH_MS, sample.stepMs)) / 1000;
    if (!thrust.surelyLifting && sample.climbMs < 2 * CLIMBING_MS)
      this.groundM += Math.max(-driftM, Math.min(driftM, this.heightM));
    const { heightM } = this;
    // From a roof or a cliff, a flight may go down.
    this.#sink = sample.climbMs < -CLIMBING_MS && heightM < 0 ? (this.#sink ?? sample.moment()) : undefined;
    const sankM = this.#sink ? (-sample.climbMs * (sample.timeMs - this.#sink.timeMs)) / 1000 : 0;
    if (Math.min(sankM, -heightM) > HIGH_M / 2 && !thrust.untouched && !isPlane && !(rangeM < FLYING_M / 2))
      return this.#sink;
    // A rangefinder knows better than a barometer that the vehicle has left the ground, or has not.
    const rangeRoseM = isPlane ? Number.NaN : rangeM - this.#groundRangeM;
    const lifted = heightM > (thrust.surelyLifting ? HOVER_M : LIFT_M) || rangeRoseM > HOVER_M;
    this.#lift = lifted ? (this.#lift ?? sample.moment()) : undefined;
    this.#climbed =
      heightM > 0 && (this.#climbed || (sample.climbMs > CLIMBING_MS && !isPlane) || sample.speedMs > MOVING_MS);
    if (!this.#lift) return undefined;
    // A barometer may be off by any height for a moment, and a plane does not rise on the spot.
    const airspeedMs = this.#vehicle.telemetry.airspeedMs.at(sample.timeMs);
    if (isPlane && sample.speedMs <= MOVING_MS && !(airspeedMs > STALLED_MS)) return undefined;
    const lasted = sample.timeMs - this.#lift.timeMs >= SETTLED_MS;
    const doubted = rangeRoseM < HOVER_M / 3 || (thrust.untouched && sample.speedMs <= MOVING_MS);
    if (doubted) return heightM > HIGH_M ? this.#lift : undefined;
    if (lasted && (thrust.surelyLifting || rangeRoseM > HOVER_M)) return this.#lift;
    const hovers = thrust.surelyLifting || (lasted && !isPlane);
    return heightM > (this.#climbed ? (hovers ? FLYING_M / 2 : FLYING_M) : HIGH_M) ? this.#lift : undefined;
  }

  landing(): Moment | undefined {
    const sample = this.#sample;
    const thrust = this.#thrust;
    const { still, heightM } = this;
    const { identity, telemetry } = this.#vehicle;
    // Without thrust it falls, unless it stands on something.
    this.#idle = this.#isDown() && sample.isSlowerThan(MOVING_MS, 1) ? (this.#idle ?? sample.moment()) : undefined;
    if (this.#idle && sample.timeMs - this.#idle.timeMs >= IDLED_MS) return this.touchdown();
    if (!still || sample.timeMs - still.timeMs < SETTLED_MS) return undefined;
    // A plane that stands still is down. Anything else may be hovering, unless it is as low as it started.
    if (identity.droneType === 'fixed_wing') {
      return heightM < HIGH_M && !(telemetry.airspeedMs.at(sample.timeMs) > STALLED_MS) ? still : undefined;
    }
    const aboveM = this.#rangeM - (this.#groundRangeM || 0);
    return !thrust.surelyLifting && (Number.isNaN(aboveM) ? heightM < LIFT_M : aboveM < HOVER_M / 2)
      ? still
      : undefined;
  }

  /** When a vehicle that is now known to be down came down, if anything shows it. */
  touchdown(): Moment | undefined {
    const idle = this.#idle;
    const { still } = this;
    if (idle) return still && still.timeMs < idle.timeMs && idle.timeMs - still.timeMs < FRESH_MS ? still : idle;
    return this.heightM < FLYING_M ? still : undefined;
  }

  get #rangeM(): number {
    return this.#vehicle.telemetry.rangeM.at(this.#sample.timeMs);
  }

  /** Whether the autopilot or its rotors say that it is down, and it does not plainly fly. */
  #isDown(): boolean {
    const { saysLanded, idle } = this.#thrust;
    return (saysLanded || idle) && this.#sample.isSlowerThan(STALLED_MS, MOVING_MS);
  }
}
