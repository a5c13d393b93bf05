import { SYS_STATUS } from '../../mavlink/messages.js';
import { bitsOf } from '../base/values.js';
import type { FlightContext } from './context.js';

/** By bit of MAV_SYS_STATUS_SENSOR. The bits left out are control loops and pre-arm state, which are no sensors. */
const SENSOR_NAMES: Readonly<Record<number, string>> = {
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

/** The names of the sensors in a mask. */
export function sensorNames(mask: number): string[] {
  return bitsOf(mask).flatMap((bit) => SENSOR_NAMES[Math.log2(bit)] ?? []);
}

/** `anomaly` when a sensor that is in use becomes unhealthy, and when that ends. */
export function watchSensors({ vehicle: { telemetry }, armed, emit }: FlightContext): void {
  let last = 0;
  armed.own(SYS_STATUS, (_, timeMs) => {
    const now = telemetry.unhealthySensors.value;
    if (now === last || Number.isNaN(now)) return;
    for (const name of sensorNames(now & ~last)) emit(timeMs, 'anomaly', `${name} unhealthy`, { severity: 'warning' });
    for (const name of sensorNames(last & ~now)) emit(timeMs, 'anomaly', `${name} no longer unhealthy`);
    last = now;
  });
}
