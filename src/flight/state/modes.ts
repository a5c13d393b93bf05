import { AVAILABLE_MODES, HEARTBEAT } from '../../mavlink/messages.js';
import { ARDUPILOT, type DroneType, PX4 } from '../base/heartbeat.js';
import { label } from '../base/values.js';
import type { BootContext } from './context.js';
import type { Identity } from './identity.js';

const ARDUPILOT_ENUMS: Readonly<Partial<Record<DroneType, string>>> = {
  multirotor: 'COPTER_MODE',
  helicopter: 'COPTER_MODE',
  fixed_wing: 'PLANE_MODE',
  vtol: 'PLANE_MODE',
  rover: 'ROVER_MODE',
  boat: 'ROVER_MODE',
  submarine: 'SUB_MODE',
};
// Both lists count from 1, as px4_custom_mode.h does.
const PX4_MAIN = 'MANUAL ALTCTL POSCTL AUTO ACRO OFFBOARD STABILIZED RATTITUDE SIMPLE TERMINATION ALTITUDE_CRUISE';
const PX4_SUB: Readonly<Record<string, string>> = {
  AUTO: 'READY TAKEOFF LOITER MISSION RTL LAND RTGS FOLLOW_TARGET PRECLAND VTOL_TAKEOFF',
  POSCTL: 'ORBIT SLOW',
};
const PX4_FIRST_EXTERNAL = 11;
const AUTO_FLAG = 4;
const GUIDED_FLAG = 8;

/** What the autopilot does in a mode. In all but `other` it flies a line of its own. */
export type ModeKind = 'mission' | 'guided' | 'return' | 'other';

const KINDS: readonly (readonly [ModeKind, RegExp])[] = [
  ['mission', /^(AUTO|AUTO\.MISSION|MISSION)$/],
  ['guided', /^(GUIDED|OFFBOARD|AUTO\.LOITER)$/],
  ['return', /RTL$|RTGS$|^SAFE_RECOVERY$/],
];

function px4Name(customMode: number): string | undefined {
  const main = PX4_MAIN.split(' ')[((customMode >>> 16) & 255) - 1];
  const sub = customMode >>> 24;
  if (!main || sub === 0 || !PX4_SUB[main]) return main;
  const name = PX4_SUB[main]?.split(' ')[sub - 1];
  return name && `${main}.${name}`;
}

function px4ExternalName(customMode: number): string | undefined {
  const number = (customMode >>> 24) - PX4_FIRST_EXTERNAL + 1;
  return ((customMode >>> 16) & 255) === 4 && number >= 1 && number <= 8 ? `AUTO.EXTERNAL${number}` : undefined;
}

/** The vehicle's flight mode, by name. */
export class Modes {
  readonly #context: BootContext;
  readonly #identity: Identity;
  /** From AVAILABLE_MODES, by its index. */
  readonly #offered = new Map<number, { customMode: number; name: string | undefined }>();
  customMode = Number.NaN;
  /** Undefined while only the number is known. */
  name: string | undefined;
  kind: ModeKind = 'other';

  constructor(context: BootContext, identity: Identity) {
    this.#context = context;
    this.#identity = identity;
    context.bus.own(HEARTBEAT, (frame) => {
      const customMode = HEARTBEAT.custom_mode(frame);
      if (customMode === this.customMode && !this.wantsName) return;
      this.customMode = customMode;
      this.name = this.#lookUp(customMode);
      const flags = HEARTBEAT.base_mode(frame);
      if (this.name) this.kind = KINDS.find(([, names]) => names.test(this.name as string))?.[0] ?? 'other';
      else this.kind = flags & AUTO_FLAG ? 'mission' : flags & GUIDED_FLAG ? 'guided' : 'other';
    });
    context.bus.own(AVAILABLE_MODES, (frame) => {
      const { custom_mode, mode_index, mode_name, standard_mode } = AVAILABLE_MODES;
      const given = mode_name(frame).trim().toUpperCase().replace(/\s+/g, '_');
      const standard = standard_mode(frame) ? label(context.dialect, 'MAV_STANDARD_MODE', standard_mode(frame)) : '';
      this.#offered.set(mode_index(frame), { customMode: custom_mode(frame), name: given || standard || undefined });
      context.memory.keep(`mode ${mode_index(frame)}`, frame);
    });
  }

  /** Whether AVAILABLE_MODES could say more about the mode than is known. */
  get wantsName(): boolean {
    return !Number.isNaN(this.customMode) && (!this.name || this.name.startsWith('AUTO.EXTERNAL'));
  }

  /** The name with the number behind it, or the number alone. */
  describe(): string {
    return this.name ? `${this.name} (${this.customMode})` : String(this.customMode);
  }

  #lookUp(customMode: number): string | undefined {
    const { autopilot, droneType } = this.#identity;
    const offered = [...this.#offered.values()].find((mode) => mode.customMode === customMode)?.name;
    if (autopilot === PX4) return px4Name(customMode) ?? offered ?? px4ExternalName(customMode);
    const enumName = autopilot === ARDUPILOT && ARDUPILOT_ENUMS[droneType];
    return (enumName && label(this.#context.dialect, enumName, customMode)) || offered;
  }
}
