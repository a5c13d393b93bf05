import type { Frame } from '../../../mavlink/frame.js';
import { CAMERA_FEEDBACK, CAMERA_IMAGE_CAPTURED, CAMERA_TRIGGER } from '../../../mavlink/messages.js';
import { sourceOf } from '../../base/address.js';
import { type Position, placeOf } from '../../base/geo.js';
import type { FlightContext } from '../context.js';

/** How much a message knows of a picture: that one was ordered, that the shutter went, that it was stored. */
export const [TRIGGER, FEEDBACK, CAPTURED] = [1, 2, 4];
const [FEEDBACK_VIDEO, FEEDBACK_BAD_EXPOSURE] = [1, 2];
const MAX_AGE_MS = 30_000;

/** One message about one picture. */
export interface PhotoReport {
  readonly rank: number;
  readonly cameraId: number;
  readonly index: number;
  readonly timeMs: number;
  readonly source: string;
  /** The same when the message is sent again. */
  readonly identity: string;
  readonly position?: Position;
  readonly failed?: boolean;
  readonly file?: string;
}

type Details = Pick<PhotoReport, 'index' | 'position' | 'failed' | 'file'> & { deviceId: number; stamp: number };

/** Reads the three messages that can report a picture. */
export function watchPhotoReports({ vehicle, throughout }: FlightContext, take: (report: PhotoReport) => void): void {
  function report(rank: number, frame: Frame, timeMs: number, { deviceId, stamp, ...details }: Details): void {
    const camera = vehicle.cameras.find(frame, deviceId, true);
    const { index, position, failed } = details;
    const identity = `${camera?.id} ${rank} ${index} ${failed} ${position ? `${position.lat} ${position.lon}` : stamp}`;
    if (camera) take({ rank, cameraId: camera.id, timeMs, source: sourceOf(frame), identity, ...details });
  }

  throughout.system(CAMERA_IMAGE_CAPTURED, (frame, timeMs) => {
    const C = CAMERA_IMAGE_CAPTURED;
    const stamp = C.time_boot_ms(frame);
    report(CAPTURED, frame, vehicle.context.placeBootTime(frame, stamp, timeMs, MAX_AGE_MS), {
      deviceId: C.camera_id(frame),
      stamp,
      index: C.image_index(frame),
      position: placeOf(C.lat(frame) / 1e7, C.lon(frame) / 1e7, C.alt(frame) / 1000),
      failed: C.capture_result(frame) === 0,
      file: C.file_url(frame),
    });
  });
  throughout.system(CAMERA_FEEDBACK, (frame, timeMs) => {
    const F = CAMERA_FEEDBACK;
    if (F.flags(frame) === FEEDBACK_VIDEO) return;
    report(FEEDBACK, frame, timeMs, {
      deviceId: F.cam_idx(frame) + 1,
      stamp: F.time_usec(frame),
      index: F.img_idx(frame),
      position: placeOf(F.lat(frame) / 1e7, F.lng(frame) / 1e7, F.alt_msl(frame)),
      failed: F.flags(frame) === FEEDBACK_BAD_EXPOSURE,
    });
  });
  throughout.system(CAMERA_TRIGGER, (frame, timeMs) => {
    const details = { deviceId: 0, stamp: CAMERA_TRIGGER.time_usec(frame), index: CAMERA_TRIGGER.seq(frame) };
    report(TRIGGER, frame, timeMs, details);
  });
}
