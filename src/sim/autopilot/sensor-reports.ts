import type { FieldValues } from '../../mavlink/index.js';
import { CELLS } from '../flight/battery.js';
import type { Flight } from '../flight/flight.js';
import { altMm, compass, GRAVITY_MSS, latE7, lonE7 } from '../flight/geometry.js';
import type { Report } from '../protocol/component.js';
import type { Random } from '../random.js';

const { round, sin, cos } = Math;
/** Gyro, accelerometer, compass, barometer, GPS, the control loops, motors, RC, AHRS and battery. */
const SENSORS = 0x0221fc2f;
const UNUSED_CELL = 65535;
const FIX_3D = 3;
const BATTERY = { functionAll: 1, typeLipo: 1, chargeOk: 1 } as const;
const FIELD_GAUSS = { north: 0.21, down: 0.43 };
const TEMPERATURE_C = 31;
const CENTRE_US = 1500;
const LOW_US = 1000;

/** What the sensors, battery, receiver and outputs read. */
export function sensorReports({ state, battery }: Flight, random: Random): Record<string, Report> {
  const pressureHpa = (): number => 1013.25 * (1 - altMm(state) / 44_330_000) ** 5.255 + random.noise(0.02);
  const shake = (): number => random.noise(0.02 + state.throttle);
  const imu = (scale: (kind: 'acc' | 'other', value: number) => number): FieldValues => ({
    time_usec: state.bootUs,
    xacc: scale('acc', shake()),
    yacc: scale('acc', shake()),
    zacc: scale('acc', shake() - GRAVITY_MSS / cos(state.rollRad)),
    xgyro: scale('other', state.rollRadps + shake() / 50),
    ygyro: scale('other', state.pitchRadps + shake() / 50),
    zgyro: scale('other', state.yawRadps + shake() / 50),
    xmag: scale('other', FIELD_GAUSS.north * cos(state.yawRad)),
    ymag: scale('other', -FIELD_GAUSS.north * sin(state.yawRad)),
    zmag: scale('other', FIELD_GAUSS.down),
  });
  const motorUs = (): number => LOW_US + round(state.throttle * (1000 + random.noise(60)));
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
      charge_state: BATTERY.chargeOk,
      temperature: TEMPERATURE_C * 100,
      voltages: new Array<number>(10).fill(UNUSED_CELL).fill(round((battery.voltageV * 1000) / CELLS), 0, CELLS),
      current_consumed: round(battery.consumedMah) % 2 ** 31,
      energy_consumed: round(battery.consumedJ / 100) % 2 ** 31,
      ...charge(),
    }),
    GPS_RAW_INT: () => ({
      time_usec: state.bootUs,
      fix_type: FIX_3D,
      lat: latE7(state) + round(random.noise(30)),
      lon: lonE7(state) + round(random.noise(40)),
      alt: altMm(state) + round(random.noise(600)),
      eph: 72,
      epv: 110,
      vel: round(state.groundSpeedMps * 100),
      cog: compass(state.courseRad, 100),
      satellites_visible: round(16 + 1.4 * sin(state.elapsedMs / 30_000)),
      h_acc: 600,
      v_acc: 900,
    }),
    RAW_IMU: () => imu((kind, value) => round((value * 1000) / (kind === 'acc' ? GRAVITY_MSS : 1))),
    HIGHRES_IMU: () => ({ ...imu((_, value) => value), abs_pressure: pressureHpa(), temperature: TEMPERATURE_C }),
    SCALED_PRESSURE: () => ({ time_boot_ms: state.bootMs, press_abs: pressureHpa(), temperature: TEMPERATURE_C * 100 }),
    VIBRATION: () => ({
      time_usec: state.bootUs,
      vibration_x: state.throttle * (12 + random.noise(3)),
      vibration_y: state.throttle * (12 + random.noise(3)),
      vibration_z: state.throttle * (20 + random.noise(5)),
    }),
    RC_CHANNELS: () => ({
      time_boot_ms: state.bootMs,
      chancount: 4,
      chan1_raw: CENTRE_US,
      chan2_raw: CENTRE_US,
      chan3_raw: state.airborne ? CENTRE_US : LOW_US,
      chan4_raw: CENTRE_US,
      rssi: round(220 + random.noise(15)),
    }),
    SERVO_OUTPUT_RAW: () => ({
      time_usec: state.bootUs % 2 ** 32,
      servo1_raw: motorUs(),
      servo2_raw: motorUs(),
      servo3_raw: motorUs(),
      servo4_raw: motorUs(),
    }),
  };
}
