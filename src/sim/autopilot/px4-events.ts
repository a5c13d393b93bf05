// Names, argument types and enum values are PX4's where it has the event, so its own metadata reads these too.
import type { FieldValues } from '../../mavlink/index.js';
import { SEVERITY } from './firmware.js';

export const COMPONENT = 1;
/** The log level of an event that is meant for programs, not people. */
const PROTOCOL = 8;

export const REASON = { external_command: 4, landing: 6, failure_detector: 10 } as const;
export const HEALTH = { gps: 1 << 3, battery: 1 << 11, position_estimate: 1 << 24 } as const;
export const MODE_GROUP = { position: 1 << 2, mission: 1 << 3, hold: 1 << 4, return: 1 << 5 } as const;

export const ENUMS = {
  arm_disarm_reason_t: { type: 'uint8_t', values: REASON, bits: false },
  health_component_t: { type: 'uint32_t', values: HEALTH, bits: true },
  navigation_mode_group_t: { type: 'uint32_t', values: MODE_GROUP, bits: true },
} as const;

type ArgumentType = 'uint8_t' | 'uint32_t' | 'float' | keyof typeof ENUMS;

export interface EventDefinition {
  readonly message: string;
  readonly description?: string;
  /** Default `default`. */
  readonly group?: 'arming_check' | 'health';
  readonly type?: 'summary';
  /** Default info. */
  readonly level?: number;
  readonly arguments?: Readonly<Record<string, ArgumentType>>;
}

const PROBLEMS = { error: 'health_component_t', warning: 'health_component_t' } as const;
const DEFINITIONS = {
  commander_armed_by: { message: 'Armed by {1}', arguments: { reason: 'arm_disarm_reason_t' } },
  commander_disarmed_by: { message: 'Disarmed by {1}', arguments: { reason: 'arm_disarm_reason_t' } },
  commander_takeoff_detected: { message: 'Takeoff detected' },
  commander_landing_detected: { message: 'Landing detected' },
  mission_finished: { message: 'Mission finished' },
  rtl_land_at_destination: { message: 'Landing at home' },
  sim_battery_low: { message: 'Low battery, {1:.1} V', level: SEVERITY.warning, arguments: { voltage: 'float' } },
  sim_attitude_failure: { message: 'Attitude failure detected', level: SEVERITY.critical },
  sim_survey_started: { message: 'Survey started at {1:.1m_v}', arguments: { height: 'float' } },
  sim_returning: {
    message: 'Returning from {1:.0m} away with {2}% battery',
    description: 'The vehicle flies home and lands.<profile name="dev"> See <param>RTL_TYPE</param>.</profile>',
    arguments: { distance: 'float', battery: 'uint8_t' },
  },
  check_modes_global_pos: {
    message: 'Position estimate has not settled',
    group: 'arming_check',
    level: SEVERITY.critical,
    arguments: { modes: 'navigation_mode_group_t', health_component_index: 'uint8_t' },
  },
  commander_arming_check_summary: {
    message: 'Result of the arming checks',
    group: 'arming_check',
    type: 'summary',
    level: PROTOCOL,
    arguments: {
      chunk_idx: 'uint8_t',
      ...PROBLEMS,
      can_arm: 'navigation_mode_group_t',
      can_run: 'navigation_mode_group_t',
    },
  },
  commander_health_summary: {
    message: 'Result of the health checks',
    group: 'health',
    type: 'summary',
    level: PROTOCOL,
    arguments: { chunk_idx: 'uint8_t', is_present: 'health_component_t', ...PROBLEMS },
  },
} as const;

export type EventName = keyof typeof DEFINITIONS;
export const EVENTS: Readonly<Record<EventName, EventDefinition>> = DEFINITIONS;

/** The low 24 bits of the name's 32-bit FNV-1a hash. */
export function subId(name: string): number {
  return Buffer.from(name).reduce((hash, byte) => Math.imul(hash ^ byte, 0x01000193), 0x811c9dc5) & 0xffffff;
}

function pack(type: ArgumentType, value: number): Buffer {
  const base = type in ENUMS ? ENUMS[type as keyof typeof ENUMS].type : type;
  const bytes = Buffer.alloc(base === 'uint8_t' ? 1 : 4);
  if (base === 'float') bytes.writeFloatLE(value);
  else bytes.writeUIntLE(value, 0, bytes.length);
  return bytes;
}

/** The fields of EVENT that say what happened. */
export function eventFields(name: EventName, values: readonly number[]): FieldValues {
  const { level = SEVERITY.info, arguments: types = {} } = EVENTS[name];
  return {
    id: (COMPONENT << 24) | subId(name),
    log_levels: (level << 4) | level,
    arguments: Buffer.concat(Object.values(types).map((type, i) => pack(type, values[i] ?? 0))),
  };
}
