import { PX4, type VehicleView } from '../flight/index.js';
import type { MessageKind } from '../mavlink/accessors.js';
import * as M from '../mavlink/messages.js';
import { Backoff } from './backoff.js';
import type { Channel } from './channel.js';
import { GET_MESSAGE_INTERVAL, SET_MESSAGE_INTERVAL } from './gate.js';
import type { Refusals } from './refusals.js';

const WINDOW_MS = 3_000;
/** A stream at this share of the wanted rate will do. It lets a ground station's usual 4 Hz stand for 5. */
const ENOUGH = 0.7;
/** A stream that was fine for this long, and then fails, is asked for without back-off. */
const STEADY_MS = 60_000;
/** Heartbeats alone leave silences of a second. A longer one is the link's doing. */
const GAP_MS = 1_500;
/** The older request follows this many unanswered tries of the newer one. */
const TRIES_BEFORE_FALLBACK = 2;
/** For the messages that not every vehicle has, or has in every mode. */
const OPTIONAL_TRIES = 5;
/** For what the health checks hold against the attitude and against each other. */
const CONTROL_HZ = 2;
/** No firmware finds this too fast. */
const USUAL_HZ = 5;
/** From MAV_RESULT. */
const [ACCEPTED, DENIED, FAILED] = [0, 2, 4];
/** ArduPilot's groups, from MAV_DATA_STREAM. */
const [EXTENDED_STATUS, POSITION, EXTRA1, EXTRA2, EXTRA3] = [2, 6, 10, 11, 12];

interface Want {
  readonly messageId: number;
  readonly messageName: string;
  hz: number;
  readonly group: number | undefined;
  readonly backoff: Backoff;
  /** Sent only in some modes or with some hardware, so that silence says nothing about its setting. */
  readonly sporadic?: boolean;
  /** The vehicle's count of this message at the start of the window. */
  count: number;
  heard: boolean;
  slowWindows: number;
  fineSinceMs: number;
  /** The rate that the vehicle, in this window, has said it is set to. */
  toldHz?: number;
  /** Whether a rate was asked for as this window began. */
  asked?: boolean;
}

export interface StreamOptions {
  readonly positionHz: number;
  readonly refusals: Refusals;
}

/**
 * Asks for the streams that are missing or too slow, and never for less than is set. What arrives does not show
 * that: links lose frames, and PX4 sends no position without a fix, whatever rate other software has set for it.
 * So the vehicle is first asked for its setting, and one that does not tell must stay slow for longer.
 */
export class Streams {
  readonly #vehicle: VehicleView;
  readonly #channel: Channel;
  readonly #isPx4: boolean;
  readonly #refusals: Refusals;
  readonly #wants: readonly Want[];
  #window: { readonly startMs: number; frames: number; lost: number; hadGap?: boolean; inquired?: boolean };
  #tellsIntervals = false;
  /** Whether the vehicle has accepted a SET_MESSAGE_INTERVAL. */
  #takesIntervals = false;
  /** How many it has refused in this window. */
  #refused = 0;

  constructor(vehicle: VehicleView, channel: Channel, { positionHz, refusals }: StreamOptions, nowMs: number) {
    const want = ({ messageId, messageName }: MessageKind, hz: number, group?: number): Want => ({
      messageId,
      messageName,
      hz: refusals.limit(messageId, hz),
      group,
      backoff: new Backoff(WINDOW_MS, 3, group === undefined ? OPTIONAL_TRIES : undefined),
      count: vehicle.counts[messageId] as number,
      heard: false,
      slowWindows: 0,
      fineSinceMs: Number.NaN,
    });
    const sporadic = (kind: MessageKind, hz: number): Want => ({ ...want(kind, hz), sporadic: true });
    this.#vehicle = vehicle;
    this.#channel = channel;
    this.#refusals = refusals;
    this.#isPx4 = vehicle.state.identity.autopilot === PX4;
    this.#window = { startMs: nowMs, frames: vehicle.sequence.frames, lost: vehicle.sequence.lost };
    this.#wants = [
      want(M.GLOBAL_POSITION_INT, positionHz, POSITION),
      want(M.ATTITUDE, positionHz, EXTRA1),
      want(M.SYSTEM_TIME, 1, EXTRA3),
      want(M.GPS_RAW_INT, 1, EXTENDED_STATUS),
      want(M.SYS_STATUS, 1, EXTENDED_STATUS),
      want(M.VFR_HUD, 1, EXTRA2),
      want(M.MISSION_CURRENT, 1, EXTENDED_STATUS),
      want(M.BATTERY_STATUS, 1),
      want(M.EXTENDED_SYS_STATE, 1),
      sporadic(M.POSITION_TARGET_GLOBAL_INT, 1),
      want(M.VIBRATION, 1),
      sporadic(M.RC_CHANNELS, 1),
      want(M.SERVO_OUTPUT_RAW, CONTROL_HZ),
      sporadic(M.DISTANCE_SENSOR, 1),
      sporadic(M.GPS2_RAW, 1),
      want(M.SCALED_PRESSURE, 1),
      ...(this.#isPx4
        ? [want(M.ESTIMATOR_STATUS, 1), want(M.NAV_CONTROLLER_OUTPUT, 1), sporadic(M.ATTITUDE_TARGET, CONTROL_HZ)]
        : [
            want(M.EKF_STATUS_REPORT, 1),
            want(M.NAV_CONTROLLER_OUTPUT, CONTROL_HZ),
            want(M.POWER_STATUS, 1),
            sporadic(M.FENCE_STATUS, 1),
          ]),
    ];
  }

  /** Takes a MESSAGE_INTERVAL. 0 or less means that the message is not streamed, except that PX4's -1 is no limit. */
  told(messageId: number, intervalUs: number): void {
    const want = this.#wants.find((one) => one.messageId === messageId);
    const otherwiseHz = this.#isPx4 && intervalUs < 0 ? Number.POSITIVE_INFINITY : 0;
    if (want) want.toldHz = intervalUs > 0 ? 1e6 / intervalUs : otherwiseHz;
    this.#tellsIntervals = true;
  }

  /** Takes the result of a SET_MESSAGE_INTERVAL of the recorder's. */
  answered(result: number): void {
    if (result === ACCEPTED) this.#takesIntervals = true;
    else if (result === DENIED || result === FAILED) this.#refused++;
  }

  tick(nowMs: number): void {
    const elapsedMs = nowMs - this.#window.startMs;
    this.#window.hadGap ||= this.#vehicle.silentMs > GAP_MS;
    if (!this.#window.inquired && elapsedMs >= WINDOW_MS / 2) this.#inquire(nowMs, elapsedMs);
    else if (elapsedMs >= WINDOW_MS) this.#judge(nowMs, elapsedMs);
  }

  #received({ messageId, count }: Want): number {
    return (this.#vehicle.counts[messageId] as number) - count;
  }

  /** The share of the vehicle's frames that its numbering says were lost in this window. */
  get #loss(): number {
    const { sequence } = this.#vehicle;
    const [frames, lost] = [sequence.frames - this.#window.frames, sequence.lost - this.#window.lost];
    return lost / Math.max(1, frames + lost);
  }

  #isSlow(want: Want, elapsedMs: number): boolean {
    if (want.hz === 0) return false;
    const enough = Math.max(1, Math.floor((want.hz * ENOUGH * elapsedMs) / 1000));
    return this.#received(want) < enough * (1 - this.#loss);
  }

  /** Halfway through a window, so that the answers are in by its end. */
  #inquire(nowMs: number, elapsedMs: number): void {
    this.#window.inquired = true;
    for (const want of this.#wants) {
      const suspect = want.slowWindows > 0 || this.#isSlow(want, elapsedMs);
      if (suspect && want.backoff.isDue(nowMs + WINDOW_MS))
        this.#channel.command(this.#vehicle.componentId, GET_MESSAGE_INTERVAL, want.messageId);
    }
  }

  #judge(nowMs: number, elapsedMs: number): void {
    const doubt = Math.floor(this.#loss * 6) + (this.#window.hadGap ? 2 : 0);
    const groups = new Map<number, number>();
    this.#stepDown(elapsedMs);
    for (const want of this.#wants) {
      want.heard ||= this.#received(want) > 0;
      if (this.#isSlow(want, elapsedMs)) {
        want.fineSinceMs = Number.NaN;
        const certain = ++want.slowWindows > doubt + Number(want.heard);
        want.asked = this.#ask(want, certain, nowMs);
        if (want.asked && want.group !== undefined && this.#needsFallback(want)) groups.set(want.group, want.hz);
      } else {
        want.slowWindows = 0;
        want.asked = false;
        want.fineSinceMs ||= nowMs;
        if (nowMs - want.fineSinceMs > STEADY_MS) want.backoff.reset();
      }
      want.count += this.#received(want);
      want.toldHz = undefined;
    }
    for (const [group, hz] of groups) this.#askGroup(group, hz);
    const { frames, lost } = this.#vehicle.sequence;
    this.#window = { startMs: nowMs, frames, lost };
  }

  /** An answer does not name its message. So refusals count only when there is one for each request that had no effect. */
  #stepDown(elapsedMs: number): void {
    const unmet = this.#wants.filter(
      (want) => want.asked && this.#isSlow(want, elapsedMs) && (want.toldHz ?? 0) < want.hz * ENOUGH,
    );
    for (const want of this.#refused >= unmet.length ? unmet : []) {
      if (want.group !== undefined) this.#refusals.warn(this.#vehicle.systemId, want.messageName, want.hz);
      // Firmware that accepts no interval at all may yet take the older request, which is never refused.
      if (want.group !== undefined && want.hz <= USUAL_HZ && !this.#takesIntervals && !this.#isPx4) continue;
      this.#refusals.stepDown(want.messageId, want.hz);
      want.hz = this.#refusals.limit(want.messageId, want.hz);
      want.backoff.reset();
    }
    this.#refused = 0;
  }

  /** Says whether a rate was asked for. */
  #ask({ messageId, hz, backoff, toldHz, sporadic }: Want, certain: boolean, nowMs: number): boolean {
    if (toldHz === undefined ? this.#tellsIntervals || sporadic : toldHz >= hz * ENOUGH) {
      // The setting will do, or its answer was lost. It counts as a try, so that the inquiries back off too.
      backoff.attempt(nowMs, () => true);
      return false;
    }
    if (toldHz === undefined && !certain) return false;
    const { componentId } = this.#vehicle;
    return backoff.attempt(nowMs, () => this.#channel.command(componentId, SET_MESSAGE_INTERVAL, messageId, 1e6 / hz));
  }

  #needsFallback(want: Want): boolean {
    return !this.#takesIntervals && !this.#isPx4 && want.backoff.tries >= TRIES_BEFORE_FALLBACK;
  }

  /** One rate serves a whole group. If any of its messages is fine, the group is running, perhaps faster than `hz`. */
  #askGroup(group: number, hz: number): void {
    if (this.#wants.some((want) => want.group === group && want.slowWindows === 0)) return;
    const fields = { req_stream_id: group, req_message_rate: Math.ceil(hz), start_stop: 1 };
    this.#channel.send(this.#vehicle.componentId, 'REQUEST_DATA_STREAM', fields);
  }
}
