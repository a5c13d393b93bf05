// The camera protocol: https://mavlink.io/en/services/camera.html
import type { Dialect, FieldValues, Frame } from '../../mavlink/index.js';
import { altMm, latE7, lonE7 } from '../flight/geometry.js';
import { type State, TICK_S } from '../flight/state.js';
import type { Settings } from '../options.js';
import { Component, type Report, type Send } from '../protocol/component.js';
import { FtpServer } from '../protocol/ftp-server.js';
import { DEFINITION_PATH, DEFINITION_VERSION, definitionXml, MODEL, VENDOR } from './definition.js';
import { parametersAskedFor } from './parameters.js';

const HEARTBEAT = { type: 30, autopilot: 8, system_status: 4, mavlink_version: 3 };
const INFORMATION = {
  vendor_name: VENDOR,
  model_name: MODEL,
  /** 1.4.2: the major number is the low byte. */
  firmware_version: 0x020401,
  focal_length: 8.8,
  sensor_size_h: 13.2,
  sensor_size_v: 8.8,
  resolution_h: 5472,
  resolution_v: 3648,
  /** Video, images, and modes. */
  flags: 1 | 2 | 4,
  cam_definition_version: DEFINITION_VERSION,
  cam_definition_uri: `mftp://${DEFINITION_PATH}`,
};
const CARD = { storage_id: 1, storage_count: 1, status: 2, type: 3, name: 'microSD', read_speed: 90, write_speed: 60 };
const CARD_MIB = 122_000;
const PHOTO_MIB = 8;
/** The distance between photos, as a share of the height, that gives the overlap of a survey. */
const SPACING_PER_HEIGHT = 0.45;
const KEPT_PHOTOS = 256;
const REQUEST_COMMANDS = {
  521: 'CAMERA_INFORMATION',
  522: 'CAMERA_SETTINGS',
  525: 'STORAGE_INFORMATION',
  527: 'CAMERA_CAPTURE_STATUS',
};

/** Component 100: a mapping camera that looks straight down and takes photos along the survey's lines. */
export class Camera {
  readonly #state: State;
  readonly #startMs: number;
  readonly #send: Send;
  readonly #component: Component;
  readonly #ftp: FtpServer;
  /** The latest photos by index, for a receiver that missed one. */
  readonly #photos = new Map<number, FieldValues>();
  #count = 0;
  #nextPhotoInM = 0;

  constructor(settings: Settings, state: State, dialect: Dialect, send: Send) {
    this.#state = state;
    this.#startMs = settings.startMs;
    this.#send = send;
    this.#ftp = new FtpServer(new Map([[DEFINITION_PATH, Buffer.from(definitionXml())]]), send);
    this.#component = new Component({
      dialect,
      send,
      reports: this.#reports(),
      intervalsMs: settings.silent ? { HEARTBEAT: 1000 } : { HEARTBEAT: 1000, CAMERA_CAPTURE_STATUS: 5000 },
      requestCommands: REQUEST_COMMANDS,
    });
  }

  tick(): void {
    const state = this.#state;
    this.#component.tick();
    this.#ftp.tick();
    if (!state.onSurveyLine) {
      // The first photo of a line waits until the turn onto it is over.
      this.#nextPhotoInM = (state.upM * SPACING_PER_HEIGHT) / 2;
      return;
    }
    this.#nextPhotoInM -= state.groundSpeedMps * TICK_S;
    if (this.#nextPhotoInM <= 0) this.#takePhoto();
  }

  receive(frame: Frame): void {
    this.#component.receive(frame);
    this.#ftp.receive(frame);
    for (const values of parametersAskedFor(frame)) this.#send('PARAM_EXT_VALUE', values);
  }

  #takePhoto(): void {
    const state = this.#state;
    const index = this.#count++;
    // The vehicle's yaw, then a quarter turn downward.
    const [cos, sin] = [Math.cos(state.yawRad / 2) * Math.SQRT1_2, Math.sin(state.yawRad / 2) * Math.SQRT1_2];
    this.#nextPhotoInM = state.upM * SPACING_PER_HEIGHT;
    this.#photos.delete(index - KEPT_PHOTOS);
    this.#photos.set(index, {
      time_boot_ms: state.bootMs,
      time_utc: BigInt(this.#startMs + state.elapsedMs) * 1000n,
      lat: latE7(state),
      lon: lonE7(state),
      alt: altMm(state),
      relative_alt: Math.round(state.upM * 1000),
      q: [cos, sin, -cos, sin],
      image_index: index,
      capture_result: 1,
      file_url: `DCIM/IMG_${String(index).padStart(4, '0')}.JPG`,
    });
    this.#component.report('CAMERA_IMAGE_CAPTURED', index);
  }

  #reports(): Record<string, Report> {
    const usedMib = (): number => Math.min(CARD_MIB, this.#count * PHOTO_MIB);
    const now = (): FieldValues => ({ time_boot_ms: this.#state.bootMs });
    const free = (): FieldValues => ({ ...now(), available_capacity: CARD_MIB - usedMib() });
    return {
      HEARTBEAT: () => HEARTBEAT,
      CAMERA_INFORMATION: () => ({ ...now(), ...INFORMATION }),
      CAMERA_SETTINGS: () => ({ ...now(), zoomLevel: Number.NaN, focusLevel: Number.NaN }),
      STORAGE_INFORMATION: () => ({ ...free(), ...CARD, total_capacity: CARD_MIB, used_capacity: usedMib() }),
      CAMERA_CAPTURE_STATUS: () => ({ ...free(), image_count: this.#count }),
      CAMERA_IMAGE_CAPTURED: (index) => this.#photos.get(index) ?? [],
    };
  }
}
