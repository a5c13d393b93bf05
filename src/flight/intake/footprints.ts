import type { Frame } from '../../mavlink/frame.js';
import { GLOBAL_POSITION_INT as P } from '../../mavlink/messages.js';
import { distanceM, isPlace } from '../base/geo.js';

/** Enough for the half minute within which two boot clocks may be of one vehicle. */
const [KEPT, SPACING_MS] = [80, 400];
/** Between positions further apart than this, the vehicle may have been anywhere. */
const MAX_GAP_MS = 1_500;
const SLACK_M = 3;
/** So many positions in a row must be elsewhere. One may be a glitch that the other link did not carry. */
const PROOF = 3;

interface Footprint {
  readonly bootMs: number;
  readonly lat: number;
  readonly lon: number;
}

/** Where a vehicle has just been. A second link from it repeats that later, and a second vehicle does not. */
export class Footprints {
  #trail: Footprint[] = [];
  #elsewhere = 0;

  /** Takes a GLOBAL_POSITION_INT, and says whether there have been two places at one boot time. */
  differ(frame: Frame): boolean {
    const [trail, bootMs] = [this.#trail, P.time_boot_ms(frame)];
    const aheadMs = bootMs - (trail[trail.length - 1]?.bootMs ?? Number.NEGATIVE_INFINITY);
    if (aheadMs >= 0 && aheadMs < SPACING_MS) return false;
    const [lat, lon] = [P.lat(frame) / 1e7, P.lon(frame) / 1e7];
    if (!isPlace(lat, lon)) return false;
    if (aheadMs > 0 || aheadMs < -KEPT * SPACING_MS) {
      if (aheadMs < 0) trail.length = 0;
      if (trail.push({ bootMs, lat, lon }) > KEPT) trail.shift();
      return false;
    }
    const next = trail.findIndex((footprint) => footprint.bootMs > bootMs);
    const [before, after] = [trail[next - 1], trail[next]];
    if (!before || !after || after.bootMs - before.bootMs > MAX_GAP_MS) return false;
    const reachM = distanceM(before.lat, before.lon, after.lat, after.lon) + SLACK_M;
    this.#elsewhere = distanceM(before.lat, before.lon, lat, lon) > reachM ? this.#elsewhere + 1 : 0;
    return this.#elsewhere >= PROOF;
  }
}
