import { PX4 } from '../flight/airframe.js';
import type { Vehicle } from '../flight/vehicle.js';
import type { MessageKind } from '../mavlink/accessors.js';
import * as M from '../mavlink/messages.js';
import { Backoff } from './backoff.js';
import type { Channel } from './channel.js';
import { SET_MESSAGE_INTERVAL } from './gate.js';

const WINDOW_MS = 3_000;
/** A stream at this share of the wanted rate will do. It lets a ground station's usual 4 Hz stand for 5. */
const ENOUGH = 0.7;
/** A stream that was fine for this long, and then fails, is asked for at once. */
const STEADY_MS = 60_000;
/** The older request follows this many unanswered tries of the newer one. */
const TRIES_BEFORE_FALLBACK = 2;
/** ArduPilot's groups, from MAV_DATA_STREAM. */
const [EXTENDED_STATUS, POSITION, EXTRA1, EXTRA2, EXTRA3] = [2, 6, 10, 11, 12];

interface Want {
  readonly message: MessageKind;
  readonly hz: number;
  readonly group: number | undefined;
  readonly backoff: Backoff;
  count: number;
  measuredHz: number;
  fineSinceMs: number;
}

/** Asks for the streams that are missing or too slow, and never for less than is there. */
export class Streams {
  readonly #vehicle: Vehicle;
  readonly #channel: Channel;
  readonly #wants: readonly Want[];
  #windowStartMs: number;
  #frames: number;
  #lost: number;
  /** Whether the vehicle has accepted a SET_MESSAGE_INTERVAL. */
  takesIntervals = false;

  constructor(vehicle: Vehicle, channel: Channel, positionHz: number, nowMs: number) {
    const want = (message: MessageKind, hz: number, group?: number, maxTries?: number): Want => {
      const count = vehicle.counts[message.messageId] as number;
      return {
        message,
        hz,
        group,
        backoff: new Backoff(WINDOW_MS, 3, maxTries),
        count,
        measuredHz: 0,
        fineSinceMs: Number.NaN,
      };
    };
    this.#vehicle = vehicle;
    this.#channel = channel;
    this.#windowStartMs = nowMs;
    this.#frames = vehicle.sequence.frames;
    this.#lost = vehicle.sequence.lost;
    this.#wants = [
      want(M.GLOBAL_POSITION_INT, positionHz, POSITION),
      want(M.ATTITUDE, positionHz, EXTRA1),
      want(M.SYSTEM_TIME, 1, EXTRA3),
      want(M.GPS_RAW_INT, 1, EXTENDED_STATUS),
      want(M.SYS_STATUS, 1, EXTENDED_STATUS),
      want(M.VFR_HUD, 1, EXTRA2),
      want(M.MISSION_CURRENT, 1, EXTENDED_STATUS),
      // Not every vehicle has these, or has them in every mode.
      want(M.NAV_CONTROLLER_OUTPUT, 1, undefined, 5),
      want(M.BATTERY_STATUS, 1, undefined, 5),
      want(M.EXTENDED_SYS_STATE, 1, undefined, 5),
      want(
        vehicle.recording.boot.identity.autopilot === PX4 ? M.ESTIMATOR_STATUS : M.EKF_STATUS_REPORT,
        1,
        undefined,
        5,
      ),
    ];
  }

  tick(nowMs: number): void {
    const seconds = (nowMs - this.#windowStartMs) / 1000;
    if (seconds * 1000 < WINDOW_MS) return;
    const { counts, sequence } = this.#vehicle;
    const [frames, lost] = [sequence.frames - this.#frames, sequence.lost - this.#lost];
    [this.#windowStartMs, this.#frames, this.#lost] = [nowMs, sequence.frames, sequence.lost];
    for (const want of this.#wants) {
      const count = counts[want.message.messageId] as number;
      want.measuredHz = (count - want.count) / seconds;
      want.count = count;
    }
    const groups = new Set<number>();
    for (const want of this.#wants) {
      if (want.measuredHz * seconds >= Math.max(1, Math.floor(want.hz * ENOUGH * seconds))) {
        want.fineSinceMs ||= nowMs;
        if (nowMs - want.fineSinceMs > STEADY_MS) want.backoff.reset();
        continue;
      }
      want.fineSinceMs = Number.NaN;
      // On a link that loses most frames, a stream that looks slow may be faster than what would be asked for.
      if (want.measuredHz > 0 && lost > frames) continue;
      if (this.#ask(want, nowMs) && want.group !== undefined && this.#needsFallback(want)) groups.add(want.group);
    }
    for (const group of groups) this.#askGroup(group);
  }

  #ask({ message, hz, backoff }: Want, nowMs: number): boolean {
    const { componentId } = this.#vehicle;
    return backoff.attempt(nowMs, () =>
      this.#channel.command(componentId, SET_MESSAGE_INTERVAL, message.messageId, 1e6 / hz),
    );
  }

  #needsFallback(want: Want): boolean {
    const { autopilot } = this.#vehicle.recording.boot.identity;
    return !this.takesIntervals && autopilot !== PX4 && want.backoff.tries >= TRIES_BEFORE_FALLBACK;
  }

  /** One rate serves the whole group, so it is at least that of the group's fastest message. */
  #askGroup(group: number): void {
    const rates = this.#wants.filter((want) => want.group === group).flatMap((want) => [want.hz, want.measuredHz]);
    const fields = {
      req_stream_id: group,
      req_message_rate: Math.min(50, Math.ceil(Math.max(...rates))),
      start_stop: 1,
    };
    this.#channel.send(this.#vehicle.componentId, 'REQUEST_DATA_STREAM', fields);
  }
}
