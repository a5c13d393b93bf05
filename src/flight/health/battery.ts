import { BATTERY_STATUS, SYS_STATUS } from '../../mavlink/messages.js';
import { type Check, firstWarning, noData, worstOf } from './check.js';
import { Gauge } from './gauge.js';

/** The voltage that a sag is measured from follows a falling one this slowly, so that a pack may run down. */
const FOLLOWS_MS = 60_000;
/** Less is the noise of an input with nothing on it, or the 5 V of a USB cable. */
const LEAST_PACK_V = 5.5;

/** A pack whose voltage falls far under load is worn, cold or too small. One that lands nearly empty had no reserve. */
export const checkBattery: Check = (context) => {
  const { vehicle, armed, emit, limits } = context;
  const { volts, percent } = vehicle.batteries;
  const warning = firstWarning(context, 'battery');
  const sag = new Gauge(emit, { name: 'battery sag', unit: '%', decimals: 0, lastsMs: 3_000 });
  const reserve = new Gauge(emit, { name: 'battery reserve', unit: '%', decimals: 0, least: true, lastsMs: 3_000 });
  let [restV, lastMs, firstPercent] = [Number.NaN, Number.NaN, Number.NaN];
  /** Without a current sensor the percentage stands still. */
  let counts = false;

  function take(timeMs: number): void {
    if (volts.timeMs !== timeMs || timeMs === lastMs) return;
    const share = Math.min(1, (timeMs - lastMs) / FOLLOWS_MS);
    if (volts.value >= 0) restV = volts.value < restV ? restV + (volts.value - restV) * share : volts.value;
    lastMs = timeMs;
    if (restV > LEAST_PACK_V) sag.add(100 * (1 - volts.value / restV), limits.battery_sag_pct, timeMs);
    if (Number.isNaN(firstPercent)) firstPercent = percent.value;
    counts ||= percent.value < firstPercent;
    if (counts) reserve.add(percent.value, limits.battery_reserve_pct, timeMs);
  }
  armed.own(SYS_STATUS, (_, timeMs) => take(timeMs));
  armed.own(BATTERY_STATUS, (_, timeMs) => take(timeMs));
  return () => worstOf(reserve.finding(), sag.finding(), warning(), noData('no battery readings'));
};
