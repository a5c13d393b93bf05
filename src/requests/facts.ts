import { type BootView, type CameraView, PX4 } from '../flight/index.js';
import type { MessageKind } from '../mavlink/accessors.js';
import * as M from '../mavlink/messages.js';
import { Backoff } from './backoff.js';
import type { Channel } from './channel.js';
import {
  GET_HOME_POSITION,
  REQUEST_AUTOPILOT_CAPABILITIES,
  REQUEST_CAMERA_INFORMATION,
  REQUEST_MESSAGE,
} from './gate.js';

const RETRY_MS = 1_000;
const QUICK_TRIES = 6;
const MAX_TRIES = 10;
/** Most autopilots drive no camera, so they are not pressed. */
const AUTOPILOT_CAMERA_TRIES = 3;
const CAPTURE_STATUS_MS = 2_000;
const SETTINGS_PER_TRY = 8;
const CAN_RECORD_VIDEO = 1;

/** Asks for what a vehicle and its cameras say only on request. */
export class Facts {
  readonly #boot: BootView;
  readonly #channel: Channel;
  readonly #backoffs = new Map<string, Backoff>();
  /** What is asked for once more although it is known, since it may have changed before the flight. */
  #stale = new Set<string>();
  #polledMs = Number.NEGATIVE_INFINITY;

  constructor(boot: BootView, channel: Channel) {
    this.#boot = boot;
    this.#channel = channel;
  }

  /** Home moves at arming, and the operator may have set up the cameras. */
  armed(): void {
    const cameras = [...this.#boot.cameras.all.keys()];
    this.#stale = new Set(['home', ...cameras.flatMap((id) => [`storage ${id}`, `settings ${id}`])]);
    for (const key of this.#stale) this.#backoffs.delete(key);
  }

  tick(nowMs: number, armed: boolean): void {
    const { identity, modes, px4Events, cameras, context } = this.#boot;
    const own = context.address.componentId;
    const ask = (key: string, missing: boolean, send: (tries: number) => boolean, maxTries = MAX_TRIES): void => {
      if (!missing && !this.#stale.has(key)) return;
      const backoff = this.#backoffs.get(key) ?? new Backoff(RETRY_MS, QUICK_TRIES, maxTries);
      this.#backoffs.set(key, backoff);
      if (backoff.attempt(nowMs, () => send(backoff.tries))) this.#stale.delete(key);
    };
    ask('version', !identity.versionHeard, this.#request(own, M.AUTOPILOT_VERSION, REQUEST_AUTOPILOT_CAPABILITIES));
    ask('home', !identity.home, this.#request(own, M.HOME_POSITION, GET_HOME_POSITION));
    ask('modes', modes.wantsName, this.#request(own, M.AVAILABLE_MODES));
    const hasEvents = identity.autopilot === PX4 || px4Events.sequences.size > 0;
    ask('metadata', hasEvents && !px4Events.metadata, this.#request(own, M.COMPONENT_METADATA), 2 * MAX_TRIES);
    ask('driven cameras', true, this.#request(own, M.CAMERA_INFORMATION), AUTOPILOT_CAMERA_TRIES);
    const polls = armed && nowMs - this.#polledMs >= CAPTURE_STATUS_MS;
    if (polls) this.#polledMs = nowMs;
    for (const camera of cameras.all.values()) {
      const { id, componentId, info } = camera;
      if (componentId === own) continue;
      ask(`information ${id}`, !info, this.#request(componentId, M.CAMERA_INFORMATION, REQUEST_CAMERA_INFORMATION));
      if (!info) continue;
      ask(`storage ${id}`, !camera.storage, this.#request(componentId, M.STORAGE_INFORMATION));
      const incomplete = camera.settingIndexes.size < (camera.settingCount ?? 1);
      if (info.definitionUri) ask(`settings ${id}`, incomplete, (tries) => this.#askSettings(camera, tries));
      const recordsVideo = M.CAMERA_INFORMATION.flags(info.frame) & CAN_RECORD_VIDEO;
      if (polls && recordsVideo) this.#request(componentId, M.CAMERA_CAPTURE_STATUS)(0);
    }
  }

  /** Firmware from before REQUEST_MESSAGE has a command of its own for some messages, which every third try uses. */
  #request(componentId: number, message: MessageKind, olderCommand?: number): (tries: number) => boolean {
    return (tries) =>
      olderCommand && tries % 3 === 2
        ? this.#channel.command(componentId, olderCommand, 1)
        : this.#channel.command(componentId, REQUEST_MESSAGE, message.messageId);
  }

  #askSettings({ componentId, settingCount = 0, settingIndexes }: CameraView, tries: number): boolean {
    const missing = Array.from({ length: settingCount }, (_, index) => index).filter(
      (index) => !settingIndexes.has(index),
    );
    if (tries === 0 || missing.length === 0 || missing.length > SETTINGS_PER_TRY) {
      return this.#channel.send(componentId, 'PARAM_EXT_REQUEST_LIST');
    }
    return missing.every((index) => this.#channel.send(componentId, 'PARAM_EXT_REQUEST_READ', { param_index: index }));
  }
}
