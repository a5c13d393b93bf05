import type { Frame } from '../mavlink/frame.js';
import * as M from '../mavlink/messages.js';

/** How long a link's last boot time tells whose frames are whose. */
const MEMORY_MS = 2_000;
/** What happened is worth having late. A state that is late would undo a newer one. */
const HAPPENINGS = new Set(
  [M.STATUSTEXT, M.COMMAND_ACK, M.EVENT, M.CAMERA_IMAGE_CAPTURED, M.CAMERA_FEEDBACK, M.CAMERA_TRIGGER].map(
    (kind) => kind.messageId,
  ),
);

/**
 * Two channels of one autopilot number their frames apart, so neither's are duplicates. Boot times show that
 * one is late. A frame without one, such as a heartbeat, belongs to the channel whose numbering it follows.
 */
export class LateLink {
  #lateSequence = 0;
  #lateAtMs = Number.NEGATIVE_INFINITY;
  #freshSequence = 0;
  #freshAtMs = Number.NEGATIVE_INFINITY;

  note(frame: Frame, late: boolean, steadyMs: number): void {
    if (late) {
      this.#lateSequence = frame.sequence;
      this.#lateAtMs = steadyMs;
    } else {
      this.#freshSequence = frame.sequence;
      this.#freshAtMs = steadyMs;
    }
  }

  isStale(frame: Frame, steadyMs: number): boolean {
    if (steadyMs - this.#lateAtMs > MEMORY_MS || steadyMs - this.#freshAtMs > MEMORY_MS) return false;
    const follows = ((frame.sequence - this.#lateSequence) & 255) < ((frame.sequence - this.#freshSequence) & 255);
    return follows && !HAPPENINGS.has(frame.messageId);
  }
}
