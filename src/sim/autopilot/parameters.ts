import { CELLS, LOW_V } from '../flight/battery.js';
import type { Settings } from '../options.js';
import type { ParameterSet } from '../protocol/parameter-server.js';

/** A row of parameters, with `#` in the name for 1, 2 and so on. */
const numbered = (name: string, values: readonly number[]): Record<string, number> =>
  Object.fromEntries(values.map((value, i) => [name.replace('#', String(i + 1)), value]));

const ARDUPILOT = {
  copter: {
    integers: {
      ...numbered('SERVO#_FUNCTION', [33, 34, 35, 36]),
      ...numbered('FLTMODE#', [5, 3, 6]),
      ...{ FRAME_CLASS: 1, FRAME_TYPE: 1, FS_GCS_ENABLE: 1, FS_THR_ENABLE: 1, MOT_PWM_MIN: 1000, MOT_PWM_MAX: 2000 },
    },
    reals: {
      ...{ ATC_RAT_RLL_P: 0.135, ATC_RAT_RLL_I: 0.135, ATC_RAT_RLL_D: 0.0036, ATC_RAT_PIT_P: 0.135 },
      ...{ WPNAV_RADIUS: 300, WPNAV_SPEED: 1000, MOT_SPIN_MAX: 0.95 },
    },
  },
  plane: {
    integers: {
      ...numbered('SERVO#_FUNCTION', [4, 19, 70, 21]),
      ...numbered('FLTMODE#', [5, 10, 11]),
      ...{ FS_GCS_ENABL: 1, THR_FAILSAFE: 1, WP_RADIUS: 42, SERVO3_MIN: 1000, SERVO3_MAX: 2000 },
    },
    reals: { RLL_RATE_P: 0.08, RLL_RATE_I: 0.15, PTCH_RATE_P: 0.04, PTCH_RATE_I: 0.15, NAVL1_PERIOD: 17 },
  },
};
const PX4 = {
  copter: {
    integers: { ...numbered('PWM_MAIN_FUNC#', [101, 102, 103, 104]), SYS_AUTOSTART: 4001, MAV_TYPE: 2 },
    reals: { MC_ROLLRATE_P: 0.15, MC_ROLLRATE_I: 0.2, MC_ROLLRATE_D: 0.003, MC_PITCHRATE_P: 0.15, NAV_ACC_RAD: 3 },
  },
  plane: {
    integers: { ...numbered('PWM_MAIN_FUNC#', [201, 202, 101, 203]), SYS_AUTOSTART: 2100, MAV_TYPE: 1 },
    reals: { FW_RR_P: 0.05, FW_RR_I: 0.1, FW_PR_P: 0.08, FW_PR_I: 0.1, NAV_ACC_RAD: 42 },
  },
};

/** A few parameters under each firmware's names. They have no effect on the flight. */
export function parameterSet({ autopilot, vehicle, systemId }: Settings): ParameterSet {
  if (autopilot === 'px4') {
    const { integers, reals } = PX4[vehicle];
    return {
      integers: {
        ...integers,
        MAV_SYS_ID: systemId,
        CAL_ACC0_ID: 1_310_988,
        BAT1_N_CELLS: CELLS,
        GF_ACTION: 3,
        NAV_DLL_ACT: 2,
      },
      reals: { ...reals, BAT_LOW_THR: 0.15, BAT_CRIT_THR: 0.07 },
      bytewise: true,
    };
  }
  const { integers, reals } = ARDUPILOT[vehicle];
  return {
    integers: { ...integers, MAV_SYSID: systemId, MAV_GCS_SYSID: 255, FENCE_ENABLE: 1, BATT_MONITOR: 4 },
    reals: { ...reals, BATT_LOW_VOLT: LOW_V, FENCE_MARGIN: 2, INS_ACCOFFS_X: -0.0625 },
    bytewise: false,
  };
}
