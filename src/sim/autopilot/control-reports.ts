import type { FieldValues } from '../../mavlink/index.js';
import { altMm, clamp, latE7, lonE7 } from '../flight/geometry.js';
import type { State } from '../flight/state.js';
import type { VehicleKind } from '../options.js';
import type { Report } from '../protocol/component.js';
import type { Random } from '../random.js';

const { round, sin, cos } = Math;
const CENTRE_US = 1500;
const LOW_US = 1000;
/** A motor's share of its range is capped here, as by ArduPilot's MOT_SPIN_MAX. */
const MOST = 0.95;
/** What each motor is asked for beside the throttle while the first is weak. The second is across from it. */
const UNEVEN = [0.46, -0.14, 0.02, 0.02];
const FRAME_GLOBAL_INT = 5;
/** All but the position. */
const IGNORED = 0xdf8;

function quaternion(rollRad: number, pitchRad: number, yawRad: number): number[] {
  const [cr, sr, cp, sp] = [cos(rollRad / 2), sin(rollRad / 2), cos(pitchRad / 2), sin(pitchRad / 2)];
  const [cy, sy] = [cos(yawRad / 2), sin(yawRad / 2)];
  return [
    cr * cp * cy + sr * sp * sy,
    sr * cp * cy - cr * sp * sy,
    cr * sp * cy + sr * cp * sy,
    cr * cp * sy - sr * sp * cy,
  ];
}

/** What the pilot's sticks say, what the autopilot wants, and what it tells the motors and servos. */
export function controlReports(vehicle: VehicleKind, state: State, random: Random): Record<string, Report> {
  const surface = (radps: number): number => CENTRE_US + round(clamp(radps * 180 + random.noise(12), -400, 400));
  function motor(index: number): number {
    if (!state.armed) return LOW_US;
    if (state.outOfControl) return LOW_US + round(1000 * ([MOST, 0.15][index] ?? 0.6 + random.noise(0.2)));
    const uneven = state.fault === 'motor' && state.airborne ? (UNEVEN[index] as number) : 0;
    return LOW_US + round(1000 * clamp(state.throttle * (1 + random.noise(0.06)) + uneven + 0.08, 0.1, MOST));
  }
  function outputs(): FieldValues {
    const [servo1_raw, servo2_raw, servo3_raw, servo4_raw] =
      vehicle === 'copter'
        ? ([motor(0), motor(1), motor(2), motor(3)] as const)
        : [surface(state.rollRadps), surface(state.pitchRadps), LOW_US + round(state.throttle * 1000), surface(0)];
    return { servo1_raw, servo2_raw, servo3_raw, servo4_raw };
  }
  return {
    RC_CHANNELS: () => ({
      time_boot_ms: state.bootMs,
      chancount: 4,
      chan1_raw: CENTRE_US,
      chan2_raw: CENTRE_US,
      chan3_raw: state.airborne ? CENTRE_US : LOW_US,
      chan4_raw: CENTRE_US,
      rssi: round(220 + random.noise(15)),
    }),
    SERVO_OUTPUT_RAW: () => ({ time_usec: state.bootUs % 2 ** 32, ...outputs() }),
    ATTITUDE_TARGET: () => ({
      time_boot_ms: state.bootMs,
      q: quaternion(state.wantedRollRad, state.wantedPitchRad, state.yawRad),
      thrust: state.throttle,
    }),
    POSITION_TARGET_GLOBAL_INT: () =>
      state.airborne
        ? {
            time_boot_ms: state.bootMs,
            coordinate_frame: FRAME_GLOBAL_INT,
            type_mask: IGNORED,
            lat_int: latE7(state.target),
            lon_int: lonE7(state.target),
            alt: altMm(state.target) / 1000,
          }
        : [],
  };
}
