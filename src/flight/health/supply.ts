import { POWER_STATUS } from '../../mavlink/messages.js';
import { type Check, type Finding, noData, worstOf } from './check.js';
import { Gauge } from './gauge.js';

/** MAV_POWER_STATUS_PERIPH_OVERCURRENT and PERIPH_HIPOWER_OVERCURRENT. */
const OVERCURRENT = 8 | 16;

/** The autopilot's own 5 V. When it fails, the autopilot restarts. */
export const checkSupply: Check = ({ vehicle: { telemetry }, armed, emit, limits }) => {
  const options = { name: "autopilot's supply", unit: 'V', decimals: 2, lastsMs: 0 };
  const [low, high] = [new Gauge(emit, { ...options, least: true }), new Gauge(emit, options)];
  let overload: Finding | undefined;
  /** Boards without the sensing leave the flags set all along. */
  let wasClear = false;
  armed.own(POWER_STATUS, (frame, timeMs) => {
    low.add(telemetry.supplyVolts.value, limits.supply_min_v, timeMs);
    high.add(telemetry.supplyVolts.value, limits.supply_max_v, timeMs);
    const overloaded = (POWER_STATUS.flags(frame) & OVERCURRENT) !== 0;
    wasClear ||= !overloaded;
    if (overload || !overloaded || !wasClear) return;
    overload = { result: 'check', text: "autopilot's supply to its peripherals overloaded", timeMs };
    emit(timeMs, 'anomaly', overload.text, { severity: 'warning' });
  });
  return () => worstOf(low.finding(), high.finding(), overload, noData('the autopilot does not report its supply'));
};
