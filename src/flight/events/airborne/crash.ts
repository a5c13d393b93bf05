import type { FlightEvent } from '../../base/event.js';
import { RADIANS } from '../../base/geo.js';
import type { FlightContext } from '../context.js';
import { MOVING_MS } from './inference.js';
import type { Moment, Sample } from './sample.js';
import type { Thrust } from './thrust.js';

/** No landing is this fast, downward or along the ground. */
const [IMPACT_SINK_MS, IMPACT_SPEED_MS] = [6, 12];
/** No pilot stops in this short a time. Where positions are sparse, the stop must be from one to the next. */
const [STOP_MS, SPARSE_MS] = [600, 1_200];
/** One that sinks faster is coming in to land. */
const APPROACH_MS = 0.5;
const FALL_M = 2;
const NEAR_GROUND_M = 3;
/** How long it must lie, and how long after an impact the motors may take to stop. */
const [LIES_MS, STOPS_MS] = [2_000, 10_000];
/** The cosines of the tilts at which a vehicle is upside down, and a multirotor on its side. */
const [INVERTED, ON_ITS_SIDE] = [-0.3, 0.26];

interface Impact extends Moment {
  readonly evidence: string;
  readonly heightM: number;
  /** Whether it ended a fall at the height of the take-off, and so needs no other sign. */
  readonly plain: boolean;
  /** Whether it proves nothing alone. A plane that lands on its belly or in a net is stopped dead too. */
  readonly excusable: boolean;
}

/** The last moment of a fast motion. */
class Rush {
  rateMs = 0;
  timeMs = Number.NEGATIVE_INFINITY;

  /** Gives the rate that it had, if it has just been stopped dead; else 0. */
  stopped(rateMs: number, fastMs: number, { timeMs, stepMs }: Sample): number {
    const sinceMs = timeMs - this.timeMs;
    if (rateMs >= fastMs && (rateMs >= this.rateMs || sinceMs > STOP_MS / 2)) {
      this.rateMs = rateMs;
      this.timeMs = timeMs;
      return 0;
    }
    const sudden = sinceMs <= STOP_MS || (sinceMs === stepMs && stepMs <= SPARSE_MS && this.rateMs > 1.5 * fastMs);
    if (!sudden || rateMs > this.rateMs / 5) return 0;
    this.timeMs = Number.NEGATIVE_INFINITY;
    return this.rateMs;
  }
}

/** `abort` for a crash, with its evidence: the autopilot's word, an impact, or lying the wrong way up. */
export class Crash {
  readonly #context: FlightContext;
  readonly #sample: Sample;
  readonly #thrust: Thrust;
  readonly #onCrash: (timeMs: number) => void;
  readonly #sinking = new Rush();
  readonly #running = new Rush();
  #event: FlightEvent | undefined;
  #kinds = new Set<string>();
  #fellFromM = Number.NaN;
  #impact: Impact | undefined;
  #lying: Moment | undefined;
  #hasFlown = false;
  /** Whether it flew at the sample before. The autopilot's word of a landing may come ahead of the impact's position. */
  #wasFlying = false;
  #lastClimbMs = 0;
  #underCanopy = false;

  constructor(context: FlightContext, sample: Sample, thrust: Thrust, onCrash: (timeMs: number) => void) {
    this.#context = context;
    this.#sample = sample;
    this.#thrust = thrust;
    this.#onCrash = onCrash;
    context.onSaid('crash', (text, timeMs) =>
      this.#tell({ timeMs, position: undefined }, 'word', `the autopilot says '${text}'`),
    );
    context.onSaid('parachute', () => {
      this.#underCanopy = true;
    });
  }

  /** `heightM` is above the take-off. `moving` is false once the vehicle has been disarmed on the ground. */
  follow(heightM: number, disarmed: boolean, moving: boolean): void {
    const flying = this.#context.phase.flying === true;
    const stopped = disarmed || this.#thrust.idle || this.#thrust.saysLanded;
    this.#hasFlown ||= flying;
    if ((flying && moving) || this.#wasFlying) this.#feelImpact(heightM);
    this.#wasFlying = flying && moving;
    this.#lastClimbMs = this.#sample.climbMs;
    if (this.#impact) this.#judgeImpact(this.#impact, stopped);
    this.#judgeAttitude(heightM, stopped, moving);
  }

  /** It flies again, so the next crash is another. */
  recovered(): void {
    this.#event = undefined;
    this.#kinds = new Set();
  }

  /** Nothing more will be heard. */
  finish(disarmed: boolean): void {
    if (this.#impact && (this.#impact.plain || disarmed)) this.#tellImpact(this.#impact);
  }

  #feelImpact(heightM: number): void {
    const sample = this.#sample;
    const sinkMs = this.#sinking.stopped(-sample.climbMs, IMPACT_SINK_MS * (this.#underCanopy ? 2 : 1), sample);
    const speedMs = this.#running.stopped(sample.speedMs, IMPACT_SPEED_MS, sample);
    // A wild velocity is no fall: the height must have gone with it.
    const fell = sinkMs > 0 && this.#fellFromM - sample.heightM > FALL_M;
    if (!(sample.climbMs < -1) || Number.isNaN(this.#fellFromM)) this.#fellFromM = sample.heightM;
    if (!fell && speedMs === 0) return;
    if (this.#impact && !(fell && this.#impact.excusable)) return;
    const evidence = fell ? `hit at ${sinkMs.toFixed(1)} m/s downward` : `stopped dead from ${speedMs.toFixed(1)} m/s`;
    const low = heightM < NEAR_GROUND_M;
    const excusable = !fell && (low || this.#lastClimbMs < -APPROACH_MS);
    this.#impact = { ...sample.moment(), evidence, heightM: sample.heightM, plain: fell && low, excusable };
  }

  #judgeImpact(impact: Impact, stopped: boolean): void {
    const sample = this.#sample;
    const sinceMs = sample.timeMs - impact.timeMs;
    const flewOn =
      sample.heightM - impact.heightM > NEAR_GROUND_M || (sinceMs >= LIES_MS && sample.speedMs > 2 * MOVING_MS);
    const sure = !flewOn && sinceMs >= LIES_MS && (impact.plain || stopped);
    if ((sure && this.#tellImpact(impact)) || flewOn || sinceMs > STOPS_MS) this.#impact = undefined;
  }

  #tellImpact(impact: Impact): boolean {
    if (impact.excusable && !this.#event) return false;
    this.#tell(impact, 'impact', impact.evidence);
    return true;
  }

  #judgeAttitude(heightM: number, stopped: boolean, mayBegin: boolean): void {
    const sample = this.#sample;
    const { telemetry, identity } = this.#context.vehicle;
    const rollDeg = telemetry.rollDeg.at(sample.timeMs);
    const pitchDeg = telemetry.pitchDeg.at(sample.timeMs);
    const steep = Math.abs(rollDeg) + Math.abs(pitchDeg) > 70;
    const upright = steep ? Math.cos(rollDeg * RADIANS) * Math.cos(pitchDeg * RADIANS) : 1;
    const isMultirotor = identity.droneType === 'multirotor';
    if (!(upright < (isMultirotor ? ON_ITS_SIDE : INVERTED) && sample.isSlowerThan(MOVING_MS, 2))) {
      this.#lying = undefined;
      return;
    }
    // One that is turned over by hand, on the bench or after the flight, has not crashed.
    const wasDriven =
      this.#hasFlown || this.#thrust.hasLifted || identity.droneType === 'rover' || identity.droneType === 'boat';
    if (mayBegin && wasDriven) this.#lying ??= sample.moment();
    if (!this.#lying || sample.timeMs - this.#lying.timeMs < LIES_MS / (stopped ? 2 : 1)) return;
    // Aerobatic helicopters and planes hang upside down, under power.
    if (stopped || (isMultirotor && !(heightM > NEAR_GROUND_M))) {
      this.#tell(this.#lying, 'attitude', upright < INVERTED ? 'upside down' : 'on its side');
    }
  }

  #tell({ timeMs, position }: Moment, kind: string, evidence: string): void {
    if (this.#kinds.has(kind)) return;
    this.#kinds.add(kind);
    if (this.#event) {
      this.#event.detail += `; ${evidence}`;
      return;
    }
    this.#event = this.#context.emit(timeMs, 'abort', `crash: ${evidence}`, { severity: 'critical', position });
    this.#onCrash(timeMs);
  }
}
