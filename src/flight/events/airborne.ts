import { EXTENDED_SYS_STATE } from '../../mavlink/messages.js';
import type { Position } from '../base/geo.js';
import { canFly } from '../base/heartbeat.js';
import type { Fix } from '../state/telemetry.js';
import type { FlightContext } from './context.js';

const [ON_GROUND, IN_AIR] = [1, 2];
/** Above the ground: where a climb is said to begin, where it is surely a flight, and where no landing is. */
const LIFT_M = 0.5;
const FLYING_M = 2;
const HIGH_M = 10;
/** A barometer drifts by metres on the ground, but slower than this. */
const DRIFT_MS = 0.05;
const STALLED_MS = 7;
const CLIMBING_MS = 0.3;
const STILL_MS = 0.7;
const MOVING_MS = 3;
const SETTLED_MS = 3_000;
const FRESH_MS = 5_000;

interface Moment {
  readonly timeMs: number;
  readonly position: Position | undefined;
}

/** `takeoff` and `landing`, as reported or else inferred, and `abort` for a disarm in the air. */
export class Airborne {
  readonly #context: FlightContext;
  /** Undefined until it is known. */
  #flying: boolean | undefined;
  #sinceMs: number;
  /** The height above home of the ground that it stands on or took off from. */
  #groundM: number;
  #lastFixMs = Number.POSITIVE_INFINITY;
  #lift: Moment | undefined;
  #climbed = false;
  #still: Moment | undefined;
  #atDisarm: (Moment & { heightM: number; moving: boolean; state: number; lastSignMs: number }) | undefined;
  /** NaN while nothing is known about it. */
  airTimeMs = Number.NaN;

  constructor(context: FlightContext, startMs: number) {
    this.#context = context;
    this.#sinceMs = startMs;
    this.#groundM = context.sawArming ? Number.NaN : 0;
    const state = context.vehicle.telemetry.landedState.at(startMs);
    if (!this.#applies) return;
    if (state === ON_GROUND) this.#change(false, { timeMs: startMs, position: undefined }, '');
    context.armed.own(EXTENDED_SYS_STATE, (frame, timeMs) => {
      const now = EXTENDED_SYS_STATE.landed_state(frame);
      if (now !== 0) this.#change(now !== ON_GROUND, { timeMs, position: undefined }, 'reported');
    });
  }

  /** Takes each position of the estimator while armed. */
  follow(fix: Fix): void {
    // The first position may come long after arming, when a link or a fix was missing.
    if (Number.isNaN(this.#groundM)) this.#groundM = fix.altRelM > HIGH_M && fix.speedMs > MOVING_MS ? 0 : fix.altRelM;
    if (this.#context.vehicle.telemetry.landedState.at(fix.timeMs) > 0 || !this.#applies) return;
    const heightM = fix.altRelM - this.#groundM;
    if (this.#flying === undefined) {
      const aloft = heightM > HIGH_M || (heightM > FLYING_M && fix.speedMs > MOVING_MS);
      if (!aloft) this.#groundM = fix.altRelM;
      this.#change(aloft, this.#moment(fix), '');
    } else if (this.#flying) {
      this.#followFlying(fix, heightM);
    } else {
      this.#followGrounded(fix, heightM);
    }
    this.#lastFixMs = fix.timeMs;
  }

  disarmed(timeMs: number): void {
    const { telemetry } = this.#context.vehicle;
    const { fix } = telemetry;
    const heightM = timeMs - fix.timeMs < FRESH_MS ? fix.altRelM - this.#groundM : Number.NaN;
    const moving = fix.speedMs > MOVING_MS || Math.abs(fix.climbMs) > MOVING_MS;
    this.#atDisarm = {
      timeMs,
      position: telemetry.position(),
      heightM,
      moving,
      state: telemetry.landedState.at(timeMs),
      lastSignMs: this.#lastSignMs,
    };
  }

  /** A disarm while flying is judged last, when it is known whether the vehicle fell afterwards. */
  finish(endMs: number): void {
    if (!this.#flying) return;
    const { vehicle, emit } = this.#context;
    const disarm = this.#atDisarm;
    if (disarm) {
      const { timeMs, position, heightM, moving, state } = disarm;
      const fellM = heightM - (vehicle.telemetry.fix.altRelM - this.#groundM);
      const grounded = vehicle.telemetry.landedState.value === ON_GROUND;
      const inAir = Number.isNaN(heightM)
        ? state === IN_AIR && !grounded
        : heightM > FLYING_M && (moving || fellM > FLYING_M || (state === IN_AIR && heightM > HIGH_M));
      if (inAir) {
        const height = Number.isNaN(heightM) ? '' : `, ${heightM.toFixed(1)} m above the take-off`;
        emit(timeMs, 'abort', `disarmed in the air${height}`, { severity: 'critical', position });
      } else if (grounded || !Number.isNaN(heightM)) {
        this.#change(false, this.#still ?? { timeMs: timeMs - 1, position }, grounded ? 'reported' : 'inferred');
        return;
      }
    }
    // It may have landed unheard, so a long time after the last sign of flight does not count.
    const untilMs = endMs - this.#lastSignMs > FRESH_MS ? this.#lastSignMs : endMs;
    this.airTimeMs += Math.max(0, untilMs - this.#sinceMs);
  }

  #followFlying(fix: Fix, heightM: number): void {
    const { identity, telemetry } = this.#context.vehicle;
    // A plane that stands still is down. Anything else may be hovering, unless it is as low as it started.
    const down = identity.droneType === 'fixed_wing' && !(telemetry.airspeedMs.at(fix.timeMs) > STALLED_MS);
    const still = heightM < (down ? HIGH_M : FLYING_M) && fix.speedMs < STILL_MS && Math.abs(fix.climbMs) < CLIMBING_MS;
    this.#still = still ? (this.#still ?? this.#moment(fix)) : undefined;
    if (this.#still && (down || heightM < LIFT_M) && fix.timeMs - this.#still.timeMs >= SETTLED_MS) {
      this.#change(false, this.#still, 'inferred');
      this.#groundM = fix.altRelM;
    }
  }

  #followGrounded(fix: Fix, heightM: number): void {
    const driftM = (DRIFT_MS * Math.min(FRESH_MS, Math.max(0, fix.timeMs - this.#lastFixMs))) / 1000;
    const climbs = fix.climbMs > CLIMBING_MS && this.#context.vehicle.identity.droneType !== 'fixed_wing';
    this.#groundM += Math.max(-driftM, Math.min(driftM, heightM));
    this.#lift = heightM > LIFT_M ? (this.#lift ?? this.#moment(fix)) : undefined;
    this.#climbed = heightM > 0 && (this.#climbed || climbs || fix.speedMs > MOVING_MS);
    if (this.#lift && heightM > (this.#climbed ? FLYING_M : HIGH_M)) this.#change(true, this.#lift, 'inferred');
  }

  get #applies(): boolean {
    return canFly(this.#context.vehicle.identity.droneType);
  }

  get #lastSignMs(): number {
    const { fix, landedState } = this.#context.vehicle.telemetry;
    return this.#atDisarm?.lastSignMs ?? Math.max(fix.timeMs, landedState.timeMs);
  }

  #moment({ timeMs, lat, lon, altM }: Fix): Moment {
    return { timeMs, position: { lat, lon, altM } };
  }

  /** The first state that becomes known is no change, and so no event. */
  #change(flying: boolean, { timeMs, position }: Moment, how: string): void {
    if (flying === this.#flying) return;
    if (this.#flying === undefined) this.airTimeMs = 0;
    else this.#context.emit(timeMs, flying ? 'takeoff' : 'landing', how, { position });
    if (this.#flying) this.airTimeMs += timeMs - this.#sinceMs;
    this.#flying = flying;
    this.#sinceMs = timeMs;
    this.#lift = this.#still = undefined;
    this.#climbed = false;
  }
}
