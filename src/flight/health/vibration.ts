import { VIBRATION } from '../../mavlink/messages.js';
import { canFly } from '../base/heartbeat.js';
import { type Check, isUnderWay, noData } from './check.js';
import { Gauge } from './gauge.js';

const NOT_FLYING = 'no limit applies to a vehicle that does not fly';

export const checkVibration: Check = (context) => {
  const { vehicle, armed, emit, limits } = context;
  const gauge = new Gauge(emit, { name: 'vibration', unit: 'm/s²', decimals: 1, lastsMs: 3_000 });
  if (!canFly(vehicle.identity.droneType)) return () => noData(NOT_FLYING);
  armed.own(VIBRATION, (_, timeMs) => {
    const limit = limits.vibration_ms2 || vehicle.identity.quirks.vibrationLimitMs2;
    // Firmware that does not measure it sends zero.
    if (isUnderWay(context)) gauge.add(vehicle.telemetry.vibrationMs2.value || Number.NaN, limit, timeMs);
    else gauge.interrupt();
  });
  return () => gauge.finding() ?? noData('no vibration readings in flight');
};

/** Counts how often an accelerometer was driven past its range. A hard touchdown does that too, and is left out. */
export const checkClipping: Check = ({ vehicle, armed, emit, limits, phase }) => {
  const gauge = new Gauge(emit, { name: 'accelerometer clipping', unit: 'times', decimals: 0, lastsMs: 0 });
  if (!canFly(vehicle.identity.droneType)) return () => noData(NOT_FLYING);
  let [last, pending, total] = [Number.NaN, 0, 0];
  armed.own(VIBRATION, (_, timeMs) => {
    const count = vehicle.telemetry.clipping.value;
    const flying = phase.flying !== false && !phase.grounded;
    // What came with the last reading counts only if the vehicle flew on.
    if (flying) total += pending;
    if (flying) gauge.add(total, limits.clipping, timeMs);
    pending = flying && count > last ? count - last : 0;
    last = count;
  });
  return () => gauge.finding() ?? noData('no vibration readings in flight');
};
