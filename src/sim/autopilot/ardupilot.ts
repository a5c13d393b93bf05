import type { Moment } from '../flight/flight.js';
import type { State } from '../flight/state.js';
import type { VehicleKind } from '../options.js';
import type { Send } from '../protocol/component.js';
import { type Firmware, type Mode, SEVERITY } from './firmware.js';

function modes(waiting: Mode, auto: number, rtl: number, landing: Mode): Firmware['modes'] {
  const mission = { custom: auto, name: 'Auto' };
  return { waiting, takeoff: mission, survey: mission, return: { custom: rtl, name: 'RTL' }, landing, landed: landing };
}

const MODES = {
  copter: modes({ custom: 5, name: 'Loiter' }, 3, 6, { custom: 9, name: 'Land' }),
  plane: modes({ custom: 5, name: 'FBWA' }, 10, 11, { custom: 26, name: 'Autoland' }),
};

/** ArduPilot tells its story in STATUSTEXT. */
export class ArduPilot implements Firmware {
  readonly autopilot = 3;
  readonly version = [4, 7, 0] as const;
  readonly firstItem = 1;
  readonly modes: Firmware['modes'];
  readonly reports = {};
  readonly intervalsMs = { RAW_IMU: 250 };
  readonly offIntervalUs = -1;
  readonly #vehicle: VehicleKind;
  readonly #state: State;
  readonly #send: Send;

  constructor(vehicle: VehicleKind, state: State, send: Send) {
    this.modes = MODES[vehicle];
    this.#vehicle = vehicle;
    this.#state = state;
    this.#send = send;
  }

  announce(moment: Moment): void {
    const text = this.#textFor(moment);
    if (text) this.#send('STATUSTEXT', { severity: SEVERITY.info, text });
  }

  #textFor(moment: Moment): string | undefined {
    const copter = this.#vehicle === 'copter';
    const item = this.#state.item + this.firstItem;
    const texts: Partial<Record<Moment, string>> = {
      waiting: `Ardu${copter ? 'Copter' : 'Plane'} V${this.version.join('.')} (simulated)`,
      ready: 'EKF3 IMU0 is using GPS',
      armed: copter ? 'Arming motors' : 'Throttle armed',
      takeoff: `Mission: ${item} Takeoff`,
      reached: `Reached ${copter ? 'command' : 'waypoint'} #${item}`,
      finished: 'Mission complete',
      disarmed: copter ? 'Disarming motors' : 'Throttle disarmed',
    };
    return texts[moment];
  }
}
