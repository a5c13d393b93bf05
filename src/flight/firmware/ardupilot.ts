import type { DroneType } from '../base/heartbeat.js';
import { label } from '../base/values.js';
import { type Build, type Firmware, outputsOf } from './firmware.js';
import { STANDARD } from './others.js';

const MODE_ENUMS: Readonly<Partial<Record<DroneType, string>>> = {
  multirotor: 'COPTER_MODE',
  helicopter: 'COPTER_MODE',
  fixed_wing: 'PLANE_MODE',
  vtol: 'PLANE_MODE',
  rover: 'ROVER_MODE',
  boat: 'ROVER_MODE',
  submarine: 'SUB_MODE',
};
/** The values of SERVOn_FUNCTION for motors 1 to 12. */
const MOTOR_FUNCTIONS = [33, 34, 35, 36, 37, 38, 39, 40, 82, 83, 84, 85];

/** Parameters that the firmware changes by itself on every boot or flight. */
export const ARDUPILOT_COUNTERS =
  /^(STAT_(BOOTCNT|FLTTIME|RUNTIME|FLTCNT|DISTFLWN|RESET)|(BARO\d_GND_PRESS|GND_ABS_PRESS\d?|GND_TEMP)|INS\d?_GYR\d?(OFFS_[XYZ]|_CALTEMP)|COMPASS_DEC|ARSPD\d?_OFFSET|(MOT|Q_M)_THST_HOVER|SYS_NUM_RESETS)$/;

const SAYINGS: Firmware['sayings'] = [
  [/^(PreArm|Arm):/, undefined],
  [/^Crash(: | detected)/, 'crash'],
  [/^Parachute:? released/i, 'parachute'],
  [/^Terminating due to/, 'termination'],
  [/^Potential (VTOL )?Thrust Loss/i, 'motor fault'],
  [/^(Mission: \d+ RTL|Executing nav command ID #20)$/, 'returning'],
  [/^Fence breach cleared/i, 'fence regained'],
  [/fences? breached/i, 'fence breached'],
  [/cleared|\boff\b|disabled|resolved/i, undefined],
  [/^(Radio|Throttle|RC( Short| Long)?) failsafe/i, 'rc lost'],
  [/^(GCS failsafe|No GCS heartbeat)/i, 'station lost'],
  [/failsafe/i, 'failsafe'],
];

export function ardupilot({ version }: Build): Firmware {
  return {
    ...STANDARD,
    // Up to Copter 3.5 vz pointed upward. The other vehicles numbered their versions apart until 4.0.
    vzPoints: version >= 400 ? 'down' : version < 306 ? 'likely up' : 'likely down',
    standbyMeansLanded: true,
    enablesMissingSensors: false,
    firstItemIsHome: true,
    numbersCamerasByLens: true,
    mayHaveOldSeverities: !(version >= 400),
    sayings: SAYINGS,
    modeName(customMode, droneType, dialect) {
      const enumName = MODE_ENUMS[droneType];
      return enumName && label(dialect, enumName, customMode);
    },
    // A QuadPlane says FIXED_WING unless Q_MAV_TYPE is set.
    isVtol: (modeName, vtolState, parameter) =>
      vtolState > 0 || /^Q|_QLAND$/.test(modeName ?? '') || Boolean(parameter('Q_ENABLE')),
    motors(parameter) {
      const outputs = outputsOf(MOTOR_FUNCTIONS, (output) => parameter(`SERVO${output}_FUNCTION`));
      const minUs = parameter('MOT_PWM_MIN') || parameter('Q_M_PWM_MIN') || 1000;
      const maxUs = parameter('MOT_PWM_MAX') || parameter('Q_M_PWM_MAX') || 2000;
      return outputs.length > 0 ? { outputs, minUs, maxUs } : undefined;
    },
  };
}
