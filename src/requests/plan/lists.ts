import { ARDUPILOT, type VehicleView } from '../../flight/index.js';
import type { FieldValues } from '../../mavlink/encoder.js';
import type { Frame } from '../../mavlink/frame.js';
import type { Channel } from '../channel.js';
import type { Pace } from '../pace.js';
import { ListNeed } from './list-need.js';
import { ListRead } from './list-read.js';
import { LISTS, MISSION, type MissionMessage } from './mission-message.js';

/** A ground station uploads the three lists in a row, and PX4 turns it away while a download is open. */
const SETTLE_MS = 3_000;
/** What PX4 says when it turns a client away. Behind a router that is all that is heard of another's transfer. */
const TURNED_AWAY = /^(Mission download request ignored|WPM: .*Busy)/;
const TURNED_AWAY_MS = 15_000;
/** The fields of MISSION_CURRENT that name each list's contents. ArduPilot, and PX4 before 1.15, leave them 0. */
const ID_FIELDS = ['mission_id', 'fence_id', 'rally_points_id'] as const;

/** Reads the mission, the fence and the rally points of one boot, and again when they may have changed. */
export class Lists {
  readonly #vehicle: VehicleView;
  readonly #channel: Channel;
  readonly #pace: Pace;
  readonly #needs = [new ListNeed(), new ListNeed(), new ListNeed()] as const;
  #read: ListRead | undefined;
  #tellsChanges = false;
  #waitUntilMs = Number.NEGATIVE_INFINITY;

  constructor(vehicle: VehicleView, channel: Channel, pace: Pace) {
    this.#vehicle = vehicle;
    this.#channel = channel;
    this.#pace = pace;
  }

  get running(): boolean {
    return this.#read !== undefined;
  }

  tick(nowMs: number, allowed: boolean): void {
    if (!allowed) this.abort();
    const read = this.#read;
    read?.tick(nowMs);
    if (read?.outcome) {
      this.#needs[read.list].ended(read.outcome, nowMs);
      this.#read = undefined;
    }
    if (!this.#read && allowed && nowMs >= this.#waitUntilMs) this.#start(nowMs);
  }

  reply(message: MissionMessage, nowMs: number): void {
    if (message.kind === 'count') this.#needs[message.list]?.counted(message.value);
    this.#read?.reply(message, nowMs);
  }

  overheard(message: MissionMessage, fromVehicle: boolean, nowMs: number): void {
    this.#read?.overheard(message, fromVehicle);
    this.#needs[message.list]?.overheard(message, fromVehicle, nowMs);
  }

  /** Takes a MISSION_CURRENT. */
  current(frame: Frame, nowMs: number): void {
    for (const list of LISTS) {
      const id = frame.get(ID_FIELDS[list]);
      this.#tellsChanges ||= Boolean(id);
      if (!this.#needs[list].told(`${id} ${list === MISSION && frame.get('total')}`, nowMs)) continue;
      this.#waitUntilMs = Math.max(this.#waitUntilMs, nowMs + SETTLE_MS);
      // Asking PX4 for an item past the end of a list that has shrunk would alarm the pilot.
      this.#read?.invalidate();
    }
  }

  /** Takes the text of a STATUSTEXT. */
  said(text: string, nowMs: number): void {
    if (!TURNED_AWAY.test(text)) return;
    this.#waitUntilMs = nowMs + TURNED_AWAY_MS;
    this.#read?.giveWay();
  }

  /** After a flight or a silence. */
  doubt(): void {
    if (!this.#tellsChanges) for (const need of this.#needs) need.doubt();
  }

  abort(): void {
    this.#read?.abort();
  }

  leave(): void {
    this.#read?.leave();
  }

  #start(nowMs: number): void {
    const { voice } = this.#channel;
    // Only ArduPilot serves a download without turning others away, so only it is polled.
    const stateless = this.#vehicle.state.identity.autopilot === ARDUPILOT;
    const polls = stateless && !this.#tellsChanges;
    // MAVLink 1 cannot name the other lists.
    const lists = voice?.version === 2 ? LISTS : [MISSION];
    const list = lists.find((one) => this.#needs[one].isDue(nowMs, this.#vehicle.holds(one), polls));
    if (list === undefined) return;
    // On another port the vehicle knows nothing of this transfer.
    const ask = (name: string, fields: FieldValues): boolean =>
      this.#channel.voice?.outlet === voice?.outlet && this.#channel.send(this.#vehicle.componentId, name, fields);
    const read = new ListRead({ list, keepsOpen: !stateless, pace: this.#pace, ask }, nowMs);
    if (this.#needs[list].backoff.attempt(nowMs, () => read.open(nowMs))) this.#read = read;
  }
}
