import type { FieldValues } from '../../mavlink/index.js';
import { CELLS } from '../flight/battery.js';
import type { Flight } from '../flight/flight.js';
import { altMm, GRAVITY_MSS } from '../flight/geometry.js';
import type { Report } from '../protocol/component.js';
import type { Random } from '../random.js';

const { round, sin, cos } = Math;
/** Gyro, accelerometer, compass, barometer, GPS, the control loops, motors, RC, AHRS and battery. */
const SENSORS = 0x0221fc2f;
const UNUSED_CELL = 65535;
const BATTERY = { functionAll: 1, typeLipo: 1, chargeOk: 1, chargeLow: 2 } as const;
const FIELD_GAUSS = { north: 0.21, down: 0.43 };
const TEMPERATURE_C = 31;
const LIDAR = { min_distance: 10, max_distance: 10_000, type: 0, orientation: 25, covariance: 255 };
/** How far the lidar is above the feet. */
const LIDAR_UP_M = 0.15;

/** What the sensors and the battery read. */
export function sensorReports(flight: Flight, random: Random): Record<string, Report> {
  const { state, battery } = flight;
  const pressureHpa = (): number => 1013.25 * (1 - altMm(state) / 44_330_000) ** 5.255 + random.noise(0.02);
  const shake = (): number => random.noise(0.02 + state.shaking * 0.45);
  const imu = (scale: (kind: 'acc' | 'other', value: number) => number): FieldValues => ({
    time_usec: state.bootUs,
    xacc: scale('acc', shake()),
    yacc: scale('acc', shake()),
    zacc: scale('acc', shake() - GRAVITY_MSS * (state.outOfControl ? cos(state.rollRad) : 1 / cos(state.rollRad))),
    xgyro: scale('other', state.rollRadps + shake() / 50),
    ygyro: scale('other', state.pitchRadps + shake() / 50),
    zgyro: scale('other', state.yawRadps + shake() / 50),
    xmag: scale('other', FIELD_GAUSS.north * cos(state.yawRad)),
    ymag: scale('other', -FIELD_GAUSS.north * sin(state.yawRad)),
    zmag: scale('other', FIELD_GAUSS.down),
  });
  const charge = (): FieldValues => ({
    current_battery: round(battery.currentA * 100),
    battery_remaining: round(battery.remaining * 100),
  });
  return {
    SYS_STATUS: () => ({
      onboard_control_sensors_present: SENSORS,
      onboard_control_sensors_enabled: SENSORS,
      onboard_control_sensors_health: SENSORS,
      load: round(320 + random.noise(40)),
      voltage_battery: round(battery.voltageV * 1000),
      ...charge(),
    }),
    BATTERY_STATUS: () => ({
      battery_function: BATTERY.functionAll,
      type: BATTERY.typeLipo,
      charge_state: flight.sagged ? BATTERY.chargeLow : BATTERY.chargeOk,
      temperature: TEMPERATURE_C * 100,
      voltages: new Array<number>(10).fill(UNUSED_CELL).fill(round((battery.voltageV * 1000) / CELLS), 0, CELLS),
      current_consumed: round(battery.consumedMah) % 2 ** 31,
      energy_consumed: round(battery.consumedJ / 100) % 2 ** 31,
      ...charge(),
    }),
    RAW_IMU: () => imu((kind, value) => round((value * 1000) / (kind === 'acc' ? GRAVITY_MSS : 1))),
    HIGHRES_IMU: () => ({ ...imu((_, value) => value), abs_pressure: pressureHpa(), temperature: TEMPERATURE_C }),
    SCALED_PRESSURE: () => ({ time_boot_ms: state.bootMs, press_abs: pressureHpa(), temperature: TEMPERATURE_C * 100 }),
    DISTANCE_SENSOR: () => {
      const slant = cos(state.rollRad) * cos(state.pitchRad);
      const cm = slant > 0 ? round(((state.upM + LIDAR_UP_M) / slant + random.noise(0.03)) * 100) : Number.NaN;
      const current_distance = cm <= LIDAR.max_distance ? cm : LIDAR.max_distance + 1;
      return { ...LIDAR, time_boot_ms: state.bootMs, current_distance };
    },
  };
}
