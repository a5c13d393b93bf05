import type { Position } from '../../base/geo.js';
import type { Fix } from '../../state/reading.js';

export interface Moment {
  readonly timeMs: number;
  readonly position: Position | undefined;
}

/** Over this long a change of height gives the climb, where the firmware sends none. */
const RATE_MS = 500;

/** The vehicle's newest motion, as far as flying goes. */
export class Sample {
  timeMs = Number.NEGATIVE_INFINITY;
  /** Since the sample before. */
  stepMs = Number.POSITIVE_INFINITY;
  /** Above the home that it first had. */
  heightM = Number.NaN;
  climbMs = Number.NaN;
  /** Zero where it is unknown. */
  speedMs = 0;
  #fix: Fix | undefined;
  #rateMs = 0;
  #rateFromM = Number.NaN;
  #rateFromMs = Number.NEGATIVE_INFINITY;

  take(fix: Fix, heightM: number): void {
    const { timeMs } = fix;
    if (timeMs - this.#rateFromMs >= RATE_MS) {
      this.#rateMs = ((heightM - this.#rateFromM) * 1000) / (timeMs - this.#rateFromMs) || 0;
      this.#rateFromM = heightM;
      this.#rateFromMs = timeMs;
    }
    this.#fix = fix;
    this.stepMs = timeMs - this.timeMs;
    this.timeMs = timeMs;
    this.heightM = heightM;
    this.climbMs = Number.isNaN(fix.climbMs) ? this.#rateMs : fix.climbMs;
    this.speedMs = fix.speedMs || 0;
  }

  isSlowerThan(speedMs: number, climbMs: number): boolean {
    return this.speedMs < speedMs && Math.abs(this.climbMs) < climbMs;
  }

  moment(): Moment {
    const fix = this.#fix;
    const position = fix && !Number.isNaN(fix.lat) ? { lat: fix.lat, lon: fix.lon, altM: fix.altM } : undefined;
    return { timeMs: this.timeMs, position };
  }
}
