import { SYS_STATUS } from '../../mavlink/messages.js';
import { bitsOf } from '../values.js';
import { Condition } from './condition.js';
import type { FlightContext } from './context.js';

/** By bit of MAV_SYS_STATUS_SENSOR. The bits left out are control loops and pre-arm state, which are no sensors. */
export const SENSOR_NAMES: Readonly<Record<number, string>> = {
  0: 'gyroscope',
  1: 'accelerometer',
  2: 'compass',
  3: 'barometer',
  4: 'airspeed sensor',
  5: 'GPS',
  6: 'optical flow',
  7: 'vision position',
  8: 'rangefinder',
  15: 'motor outputs',
  16: 'RC receiver',
  17: 'second gyroscope',
  18: 'second accelerometer',
  19: 'second compass',
  21: 'attitude estimate',
  22: 'terrain data',
  24: 'onboard logging',
  25: 'battery',
  26: 'proximity sensor',
  27: 'satellite link',
  29: 'obstacle avoidance',
  30: 'propulsion',
};
const WATCHED = Object.keys(SENSOR_NAMES).reduce((mask, bit) => mask | (1 << Number(bit)), 0);

/** The sensors of a SYS_STATUS that are fitted, in use and unhealthy, as a mask. */
export function unhealthySensors(present: number, enabled: number, health: number): number {
  return present & enabled & ~health & WATCHED;
}

/** `anomaly` while a sensor that is in use is unhealthy. */
export function watchSensors({ armed, emit }: FlightContext): void {
  const conditions = new Map<number, Condition>();
  let last = 0;
  armed.own(SYS_STATUS, (frame, timeMs) => {
    const S = SYS_STATUS;
    const health = S.onboard_control_sensors_health(frame);
    // Firmware of 2012 and before leaves the whole field at zero.
    if (health === 0) return;
    const bad = unhealthySensors(
      S.onboard_control_sensors_present(frame),
      S.onboard_control_sensors_enabled(frame),
      health,
    );
    if (bad === last) return;
    for (const bit of bitsOf(bad ^ last)) {
      const name = SENSOR_NAMES[Math.log2(bit)];
      const condition =
        conditions.get(bit) ??
        new Condition(emit, { begins: `${name} unhealthy`, ends: `${name} no longer unhealthy` });
      conditions.set(bit, condition);
      condition.update((bad & bit) !== 0, timeMs);
    }
    last = bad;
  });
}
