import type { Phase, State } from '../flight/state.js';
import type { Settings } from '../options.js';
import type { Report } from '../protocol/component.js';
import type { Firmware, Mode } from './firmware.js';

const MAV_TYPE = { plane: 1, copter: 2 } as const;
const MODE_FLAG = { custom: 1, automatic: 4 | 8, stabilised: 16, armed: 128 } as const;
const MAV_STATE = { standby: 3, active: 4 } as const;
const LANDED_STATE: Readonly<Record<Phase, number>> = {
  waiting: 1,
  takeoff: 3,
  survey: 2,
  return: 2,
  landing: 4,
  landed: 1,
};
/** MISSION_INT, COMMAND_INT and MAVLink 2. */
const CAPABILITIES = 4 | 8 | 8192;
const OFFICIAL_RELEASE = 255;
const FIRST_UID = 0x5117_0000_0000_0000n;

/** What the vehicle is and which mode it is in. */
export function statusReports(settings: Settings, state: State, firmware: Firmware): Record<string, Report> {
  const mode = (): Mode => firmware.modes[state.phase];
  const modes = [...new Set(Object.values(firmware.modes))];
  const [major, minor, patch] = firmware.version;
  return {
    HEARTBEAT: () => ({
      type: MAV_TYPE[settings.vehicle],
      autopilot: firmware.autopilot,
      base_mode:
        MODE_FLAG.custom |
        MODE_FLAG.stabilised |
        (state.phase === 'waiting' ? 0 : MODE_FLAG.automatic) |
        (state.armed ? MODE_FLAG.armed : 0),
      custom_mode: mode().custom,
      system_status: state.armed ? MAV_STATE.active : MAV_STATE.standby,
      mavlink_version: 3,
    }),
    SYSTEM_TIME: () => ({
      time_unix_usec: BigInt(settings.startMs + state.elapsedMs) * 1000n,
      time_boot_ms: state.bootMs,
    }),
    EXTENDED_SYS_STATE: () => ({ landed_state: LANDED_STATE[state.airborne ? state.phase : 'landed'] }),
    AUTOPILOT_VERSION: () => ({
      capabilities: CAPABILITIES,
      flight_sw_version: (major << 24) | (minor << 16) | (patch << 8) | OFFICIAL_RELEASE,
      uid: FIRST_UID + BigInt(settings.systemId),
    }),
    CURRENT_MODE: () => ({
      standard_mode: mode().standard ?? 0,
      custom_mode: mode().custom,
      intended_custom_mode: mode().custom,
    }),
    AVAILABLE_MODES: (index) =>
      modes
        .map(({ custom, name, standard = 0 }, i) => ({
          number_modes: modes.length,
          mode_index: i + 1,
          standard_mode: standard,
          custom_mode: custom,
          mode_name: name,
        }))
        .filter(({ mode_index }) => !index || mode_index === index),
  };
}
