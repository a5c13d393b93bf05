import { type Build, type Firmware, outputsOf } from './firmware.js';
import { STANDARD } from './others.js';

// Both lists count from 1, as px4_custom_mode.h does.
const MAIN_MODES = 'MANUAL ALTCTL POSCTL AUTO ACRO OFFBOARD STABILIZED RATTITUDE SIMPLE TERMINATION ALTITUDE_CRUISE';
const SUB_MODES: Readonly<Record<string, string>> = {
  AUTO: 'READY TAKEOFF LOITER MISSION RTL LAND RTGS FOLLOW_TARGET PRECLAND VTOL_TAKEOFF',
  POSCTL: 'ORBIT SLOW',
};
const FIRST_EXTERNAL = 11;
/** The values of PWM_MAIN_FUNCn for motors 1 to 12. */
const MOTOR_FUNCTIONS = Array.from({ length: 12 }, (_, motor) => 101 + motor);

/** Parameters that the firmware changes by itself on every boot or flight. */
export const PX4_COUNTERS =
  /^(COM_FLIGHT_UUID|LND_FLIGHT_T_(HI|LO)|EKF2_MAG_DECL|CAL_((GYRO|ACC|MAG)\d_[XYZ]OFF|BARO\d_OFF))$/;

const SAYINGS: Firmware['sayings'] = [
  [/^(cleared|Preflight)|regained|deactivated|disabled/i, undefined],
  [/^Parachute:? released/i, 'parachute'],
  [/^(Motor failure|Imbalanced propeller) detected/i, 'motor fault'],
  [/signal spoofed|spoofing/i, 'spoofing'],
  [/jamming/i, 'jamming'],
  [/^(Manual control|RC signal) lost|manual control loss/i, 'rc lost'],
  [/^(Connection to ground( control)? station|Data link) lost|GCS connection loss/i, 'station lost'],
  [/^Failsafe (activated|enabled)/i, 'failsafe'],
];

function modeName(customMode: number): string | undefined {
  const main = MAIN_MODES.split(' ')[((customMode >>> 16) & 255) - 1];
  const sub = customMode >>> 24;
  if (!main || sub === 0 || !SUB_MODES[main]) return main;
  const name = SUB_MODES[main]?.split(' ')[sub - 1];
  return name && `${main}.${name}`;
}

function spareModeName(customMode: number): string | undefined {
  const number = (customMode >>> 24) - FIRST_EXTERNAL + 1;
  return ((customMode >>> 16) & 255) === 4 && number >= 1 && number <= 8 ? `AUTO.EXTERNAL${number}` : undefined;
}

export function px4({ version }: Build): Firmware {
  return {
    ...STANDARD,
    vzPoints: 'down',
    // It sent the actual altitude less the demanded one up to 1.13.
    altitudeErrorSign: version >= 114 ? 1 : -1,
    terminatesForKillSwitch: true,
    fullRssi: 100,
    showsEmptiestBattery: true,
    parametersAreBytes: true,
    holdMode: 'AUTO.LOITER',
    vibrationLimitMs2: 9.81,
    sayings: SAYINGS,
    // x and y are the gyroscope's. Before 1.13, z was a change of velocity from one sample to the next.
    vibration: (_x, _y, z) => (version < 113 ? Number.NaN : z),
    modeName,
    spareModeName,
    motors(parameter) {
      const outputs = outputsOf(MOTOR_FUNCTIONS, (output) => parameter(`PWM_MAIN_FUNC${output}`));
      const first = (outputs[0] ?? 0) + 1;
      const [minUs, maxUs] = [parameter(`PWM_MAIN_MIN${first}`) || 1000, parameter(`PWM_MAIN_MAX${first}`) || 2000];
      // Motors on another bank than the main one are not in the first SERVO_OUTPUT_RAW.
      return parameter('PWM_MAIN_FUNC1') === undefined ? undefined : { outputs, minUs, maxUs };
    },
  };
}
