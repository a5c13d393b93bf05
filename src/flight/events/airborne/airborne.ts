import { EXTENDED_SYS_STATE } from '../../../mavlink/messages.js';
import type { FlightEvent } from '../../base/event.js';
import { canFly } from '../../base/heartbeat.js';
import type { Fix } from '../../state/reading.js';
import type { FlightContext } from '../context.js';
import { Crash } from './crash.js';
import { FLYING_M, FRESH_MS, HIGH_M, Inference, MOVING_MS } from './inference.js';
import { type Moment, Sample } from './sample.js';
import { Thrust } from './thrust.js';

const [ON_GROUND, IN_AIR] = [1, 2];
/** A landing this soon before a crash was the crash. */
const TOPPLES_MS = 5_000;
const AT_REST_MS = 2_000;
/** An autopilot calls itself landed as it disarms, wherever it is, and may say so this long before its heartbeat does. */
const AHEAD_MS = 2_500;
/** For this long a landing is taken back if the vehicle turns out to have hovered. The event is not yet written. */
const DOUBTED_MS = 50_000;

/** A landing, with what is needed to take it back. */
interface Landing {
  readonly event: FlightEvent;
  readonly groundM: number;
  readonly sinceMs: number;
  readonly airTimeMs: number;
}

interface Disarm extends Moment {
  /** Above the take-off; NaN if no position was fresh. */
  readonly heightM: number;
  readonly state: number;
  readonly lastSignMs: number;
  readonly touchdown: Moment | undefined;
}

/** `takeoff` and `landing`, as reported or else inferred, and `abort` for a flight that ends in the air. */
export class Airborne {
  /** NaN while nothing is known about it. */
  airTimeMs = Number.NaN;
  landings = 0;
  /** Whether it was disarmed in the air, and is not yet down. */
  falling = false;
  readonly #context: FlightContext;
  readonly #sample = new Sample();
  readonly #thrust: Thrust;
  readonly #inference: Inference;
  readonly #crash: Crash;
  #sinceMs: number;
  #landing: Landing | undefined;
  /** The height at which it lies after a crash, else NaN. */
  #wreckM = Number.NaN;
  #disarm: Disarm | undefined;
  #aborted = false;
  #restingMs = Number.NaN;
  /** The last time that no position came. */
  #gap: { readonly fromMs: number; readonly toMs: number } | undefined;

  /** `onGround` says that the arming was heard as it happened. */
  constructor(context: FlightContext, startMs: number, onGround: boolean) {
    const { vehicle } = context;
    this.#context = context;
    this.#sinceMs = startMs;
    this.#thrust = new Thrust(vehicle);
    // Home is on the ground.
    const homeM = vehicle.motion.heightM - vehicle.motion.latest.altRelM || 0;
    this.#inference = new Inference(vehicle, this.#sample, this.#thrust, onGround ? Number.NaN : homeM);
    this.#crash = new Crash(context, this.#sample, this.#thrust, (timeMs) => this.#crashed(timeMs));
    if (!canFly(vehicle.identity.droneType)) return;
    if (vehicle.telemetry.landedState.at(startMs) === ON_GROUND)
      this.#change(false, { timeMs: startMs, position: undefined }, '');
    context.armed.own(EXTENDED_SYS_STATE, (_, timeMs) => {
      const state = vehicle.telemetry.landedState.value;
      if (state > 0 && Number.isNaN(this.#wreckM))
        this.#change(state !== ON_GROUND, { timeMs, position: undefined }, 'reported');
    });
  }

  /** Takes each motion of the estimator until the flight is closed. `heightM` is free of leaps. */
  follow(fix: Fix, heightM: number): void {
    const sample = this.#sample;
    const inference = this.#inference;
    const { phase, vehicle } = this.#context;
    if (Number.isNaN(heightM) || fix.timeMs <= sample.timeMs || vehicle.identity.droneType === 'submarine') return;
    const lastMs = sample.timeMs;
    sample.take(fix, heightM);
    inference.follow();
    if (this.#disarm) this.#followDisarmed(this.#disarm);
    else this.#thrust.update(fix.timeMs, phase.flying === true && inference.heightM > FLYING_M / 2);
    this.#crash.follow(inference.heightM, this.#disarm !== undefined, !this.#disarm || this.falling);
    if (this.#disarm || !canFly(vehicle.identity.droneType)) return;
    if (!Number.isNaN(this.#wreckM)) this.#followWreck();
    else if (!(vehicle.telemetry.landedState.at(fix.timeMs) > 0)) this.#infer(lastMs);
    else if (phase.flying === false && inference.still) inference.landed();
    phase.grounded = phase.flying === false || (inference.heightM < FLYING_M / 2 && inference.still !== undefined);
  }

  disarmed(timeMs: number): void {
    const { vehicle, phase } = this.#context;
    const sample = this.#sample;
    const doubted = this.#landedWithin(AHEAD_MS, timeMs);
    const ageMs = timeMs - sample.timeMs;
    const heightM = ageMs < FRESH_MS ? sample.heightM - (doubted ?? this.#inference).groundM : Number.NaN;
    const state = vehicle.telemetry.landedState.at(timeMs);
    const touchdown = this.#inference.touchdown();
    this.#disarm = {
      timeMs,
      position: vehicle.motion.position(),
      heightM,
      state,
      lastSignMs: this.#lastSignMs,
      touchdown,
    };
    // A plane may be disarmed as it rolls out, with its barometer a few metres off.
    const rollsM = vehicle.identity.droneType === 'fixed_wing' ? HIGH_M : FLYING_M;
    // It may have come down since its last position.
    const leastM = heightM + (Math.min(0, sample.climbMs) * Math.max(0, ageMs)) / 1000;
    const moving =
      (sample.speedMs > MOVING_MS && leastM > rollsM) || (Math.abs(sample.climbMs) > MOVING_MS && leastM > FLYING_M);
    if (phase.flying && (moving || (state === IN_AIR && leastM > HIGH_M))) this.#abort(this.#disarm);
  }

  /** Closes the account. Gives how it was last heard, if that was in the air and it was not disarmed. */
  finish(endMs: number): string | undefined {
    const { vehicle, phase } = this.#context;
    const disarm = this.#disarm;
    this.#crash.finish(disarm !== undefined);
    if (!phase.flying) return undefined;
    const grounded = vehicle.telemetry.landedState.value === ON_GROUND;
    if (disarm && !this.#aborted) {
      const unheard = Number.isNaN(disarm.heightM);
      const heardSince = this.#sample.timeMs > disarm.lastSignMs;
      const seenDown = heardSince ? this.#inference.touchdown() !== undefined : this.#inference.isAboutToLand;
      if (unheard && disarm.state === IN_AIR && !grounded && !seenDown) {
        this.#abort(disarm);
      } else if (grounded || (unheard ? seenDown : this.#stoodAt(disarm))) {
        const position = unheard ? vehicle.motion.position() : disarm.position;
        const moment = (unheard ? undefined : disarm.touchdown) ?? { timeMs: disarm.timeMs - 1, position };
        this.#change(false, moment, grounded ? 'reported' : 'inferred', disarm.lastSignMs);
        return undefined;
      }
    }
    const lastSignMs = this.#aborted ? this.#restingMs || this.#lastSignMs : (disarm?.lastSignMs ?? this.#lastSignMs);
    this.#countAirTime(this.#aborted ? lastSignMs : endMs, lastSignMs);
    return disarm || phase.grounded || endMs - lastSignMs > FRESH_MS ? undefined : this.#describeHeight();
  }

  /** Whether it was last heard too high to have been about to land. */
  get wasHigh(): boolean {
    return !(this.#inference.heightM < FLYING_M) || this.#sample.climbMs < -MOVING_MS;
  }

  /** High up, only staying put after the disarm tells a roof from a hover. */
  #stoodAt({ timeMs, heightM, touchdown }: Disarm): boolean {
    return heightM <= HIGH_M || touchdown !== undefined || this.#sample.timeMs - timeMs > AT_REST_MS / 2;
  }

  #describeHeight(): string {
    const { heightM } = this.#inference;
    const { climbMs } = this.#sample;
    const falling = climbMs < -2 * MOVING_MS ? `, falling at ${(-climbMs).toFixed(1)} m/s` : '';
    return Number.isNaN(heightM) ? 'in the air' : `in the air, ${heightM.toFixed(1)} m above the take-off${falling}`;
  }

  #infer(lastSignMs: number): void {
    const { flying } = this.#context.phase;
    const inference = this.#inference;
    if (flying === undefined) {
      const first = inference.first();
      if (first !== undefined) this.#change(first, this.#sample.moment(), '');
    } else {
      const moment = flying ? inference.landing() : inference.takeoff();
      if (this.#sample.stepMs > FRESH_MS) this.#gap = { fromMs: lastSignMs, toMs: this.#sample.timeMs };
      if (!moment) return;
      // One that goes on downward had only stopped in the air, as high as it took off.
      const hovered = !flying && inference.heightM < -FLYING_M && this.#landedWithin(DOUBTED_MS, this.#sample.timeMs);
      if (hovered) this.#flewOn(hovered);
      else this.#change(!flying, moment, 'inferred', moment.timeMs === this.#gap?.toMs ? this.#gap.fromMs : undefined);
    }
  }

  /** A disarm in a hover shows only in the fall that follows. */
  #followDisarmed(disarm: Disarm): void {
    const sample = this.#sample;
    const doubted = this.#landedWithin(AHEAD_MS, disarm.timeMs);
    const heightM = sample.heightM - (doubted ?? this.#inference).groundM;
    const fell = disarm.heightM > FLYING_M && disarm.heightM - heightM > FLYING_M && sample.climbMs < -1;
    if (fell && doubted) this.#flewOn(doubted);
    const glides = Number.isNaN(disarm.heightM) && heightM > HIGH_M && !sample.isSlowerThan(2 * MOVING_MS, MOVING_MS);
    if (this.#context.phase.flying && !this.#aborted && (fell || glides)) this.#abort(disarm);
    if (!this.falling) return;
    this.#restingMs = sample.isSlowerThan(1, 1) ? this.#restingMs || sample.timeMs : Number.NaN;
    if (sample.timeMs - this.#restingMs > AT_REST_MS) this.falling = false;
  }

  #followWreck(): void {
    if (!(this.#sample.heightM - this.#wreckM > 2 * FLYING_M && this.#thrust.lifting && this.#sample.climbMs > 0))
      return;
    this.#wreckM = Number.NaN;
    this.#crash.recovered();
    this.#change(true, this.#sample.moment(), 'inferred');
  }

  #abort({ timeMs, position, heightM }: Disarm): void {
    const height = Number.isNaN(heightM) ? '' : `, ${heightM.toFixed(1)} m above the take-off`;
    this.#context.emit(timeMs, 'abort', `disarmed in the air${height}`, { severity: 'critical', position });
    this.#aborted = this.falling = true;
  }

  #crashed(timeMs: number): void {
    const { phase } = this.#context;
    if (this.#landing && timeMs - this.#landing.event.timeMs < TOPPLES_MS) this.#withdraw(this.#landing);
    this.#wreckM = this.#sample.heightM || 0;
    if (!phase.flying) return;
    this.#countAirTime(timeMs, timeMs);
    phase.flying = false;
    phase.grounded = true;
  }

  /** The landing that it is thought to have made no longer than `spanMs` before `timeMs`. */
  #landedWithin(spanMs: number, timeMs: number): Landing | undefined {
    const landing = this.#context.phase.flying ? undefined : this.#landing;
    return landing && timeMs - landing.event.timeMs <= spanMs ? landing : undefined;
  }

  #withdraw({ event }: Landing): void {
    event.withdrawn = true;
    this.#landing = undefined;
    this.landings--;
  }

  /** What was taken for a landing was none. */
  #flewOn(landing: Landing): void {
    this.#withdraw(landing);
    this.#inference.groundM = landing.groundM;
    this.#sinceMs = landing.sinceMs;
    this.airTimeMs = landing.airTimeMs;
    Object.assign(this.#context.phase, { flying: true, grounded: false });
  }

  get #lastSignMs(): number {
    const reportedMs = this.#aborted ? Number.NEGATIVE_INFINITY : this.#context.vehicle.telemetry.landedState.timeMs;
    return Math.max(this.#sample.timeMs, reportedMs);
  }

  /** It may have landed unheard, so a long time after the last sign of flight does not count. */
  #countAirTime(untilMs: number, lastSignMs: number): void {
    this.airTimeMs += Math.max(0, (untilMs - lastSignMs > FRESH_MS ? lastSignMs : untilMs) - this.#sinceMs);
  }

  /** The first state that becomes known is no change, and so no event. */
  #change(flying: boolean, { timeMs, position }: Moment, how: string, lastSignMs = timeMs): void {
    const { phase, emit } = this.#context;
    if (flying === phase.flying) return;
    if (phase.flying === undefined) {
      this.airTimeMs = 0;
    } else if (flying) {
      emit(timeMs, 'takeoff', how, { position });
    } else {
      const event = emit(timeMs, 'landing', how, { position });
      this.#landing = { event, groundM: this.#inference.groundM, sinceMs: this.#sinceMs, airTimeMs: this.airTimeMs };
      this.landings++;
      this.#countAirTime(timeMs, lastSignMs);
    }
    if (!flying && !Number.isNaN(this.#sample.heightM)) this.#inference.landed();
    phase.flying = flying;
    phase.grounded = !flying;
    this.#sinceMs = timeMs;
  }
}
