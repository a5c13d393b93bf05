import type { Dialect, FieldValues, Frame } from '../../mavlink/index.js';
import type { Flight, Moment } from '../flight/flight.js';
import type { State } from '../flight/state.js';
import type { Settings } from '../options.js';
import { Component, numberIn, type Send } from '../protocol/component.js';
import { Random } from '../random.js';
import { ArduPilot } from './ardupilot.js';
import type { Firmware } from './firmware.js';
import { GROUND_STATION, missionItems } from './mission.js';
import { navigationReports } from './navigation-reports.js';
import { Px4 } from './px4.js';
import { sensorReports } from './sensor-reports.js';
import { statusReports } from './status-reports.js';

const HEARTBEAT_ONLY = { HEARTBEAT: 1000 };
/** Position comes last, so that the rest of a tick's state is known when it arrives. */
const INTERVALS_MS = {
  SYSTEM_TIME: 1000,
  SYS_STATUS: 500,
  BATTERY_STATUS: 1000,
  GPS_RAW_INT: 500,
  EXTENDED_SYS_STATE: 1000,
  MISSION_CURRENT: 1000,
  NAV_CONTROLLER_OUTPUT: 200,
  ATTITUDE: 100,
  VFR_HUD: 200,
  SCALED_PRESSURE: 500,
  VIBRATION: 500,
  RC_CHANNELS: 500,
  SERVO_OUTPUT_RAW: 500,
  LOCAL_POSITION_NED: 200,
  GLOBAL_POSITION_INT: 200,
};
const ALL_STREAMS = 0;
/** The messages of each MAV_DATA_STREAM, as ArduPilot groups them. */
const DATA_STREAMS: Readonly<Record<number, readonly string[]>> = {
  1: ['RAW_IMU', 'SCALED_PRESSURE'],
  2: ['SYS_STATUS', 'GPS_RAW_INT', 'MISSION_CURRENT', 'NAV_CONTROLLER_OUTPUT'],
  3: ['RC_CHANNELS', 'SERVO_OUTPUT_RAW'],
  6: ['LOCAL_POSITION_NED', 'GLOBAL_POSITION_INT'],
  10: ['ATTITUDE'],
  11: ['VFR_HUD'],
  12: ['SYSTEM_TIME', 'BATTERY_STATUS', 'VIBRATION'],
};
const REQUEST_COMMANDS = { 410: 'HOME_POSITION', 520: 'AUTOPILOT_VERSION' };

/** Component 1: it reports the flight, in the manner of one firmware. */
export class Autopilot {
  readonly #state: State;
  readonly #send: Send;
  readonly #firmware: Firmware;
  readonly #component: Component;
  readonly #mission: readonly FieldValues[];
  #shown = '';

  constructor(settings: Settings, flight: Flight, dialect: Dialect, send: Send) {
    const { state } = flight;
    const firmware =
      settings.autopilot === 'px4' ? new Px4(flight, send) : new ArduPilot(settings.vehicle, state, send);
    this.#state = state;
    this.#send = send;
    this.#firmware = firmware;
    this.#mission = missionItems(flight.airframe, firmware.firstItem, settings.durationS !== undefined);
    this.#component = new Component({
      dialect,
      send,
      reports: {
        ...statusReports(settings, state, firmware),
        ...navigationReports(state),
        ...sensorReports(flight, new Random(settings.seed, 'sensors')),
        ...firmware.reports,
        MISSION_CURRENT: () => ({ seq: this.#item(), total: this.#mission.length - firmware.firstItem }),
      },
      intervalsMs: { ...HEARTBEAT_ONLY, ...(settings.silent ? {} : { ...firmware.intervalsMs, ...INTERVALS_MS }) },
      offIntervalUs: firmware.offIntervalUs,
      requestCommands: REQUEST_COMMANDS,
    });
  }

  announce(moment: Moment): void {
    // Firmware sends a heartbeat at once when the mode or the arming changes.
    const shown = `${this.#state.armed} ${this.#firmware.modes[this.#state.phase].custom}`;
    if (shown !== this.#shown) this.#component.report('HEARTBEAT');
    this.#shown = shown;
    if (moment === 'ready') this.#showMission();
    if (moment === 'armed') this.#component.report('HOME_POSITION');
    if (moment === 'airborne' || moment === 'landed') this.#component.reportIfStreamed('EXTENDED_SYS_STATE');
    if (moment === 'reached') this.#send('MISSION_ITEM_REACHED', { seq: this.#item() });
    this.#firmware.announce(moment);
  }

  tick(): void {
    this.#component.tick();
    this.#firmware.tick?.();
  }

  receive(frame: Frame): void {
    if (frame.name === 'REQUEST_DATA_STREAM') this.#setDataStream(frame);
    this.#component.receive(frame);
    this.#firmware.receive?.(frame);
  }

  #item(): number {
    return this.#state.item + this.#firmware.firstItem;
  }

  #showMission(): void {
    this.#send('MISSION_COUNT', { ...GROUND_STATION, count: this.#mission.length });
    for (const item of this.#mission) this.#send('MISSION_ITEM_INT', item);
  }

  /** It is a message and no command, so nothing acknowledges it. */
  #setDataStream(frame: Frame): void {
    const id = numberIn(frame, 'req_stream_id');
    const rateHz = numberIn(frame, 'start_stop') && numberIn(frame, 'req_message_rate');
    const names = id === ALL_STREAMS ? Object.values(DATA_STREAMS).flat() : (DATA_STREAMS[id] ?? []);
    for (const name of names) this.#component.setInterval(name, rateHz && 1000 / rateHz);
  }
}
