// A .tlog is a run of records: 8 bytes of Unix microseconds, then a frame.
import type { FrameHandler } from './frame.js';
import { NEED_MORE, type Scanner } from './scanner.js';
import { MAX_FRAME_BYTES } from './wire.js';

export const STAMP_BYTES = 8;
/** The high word of a stamp in the year 2200. */
const MAX_HIGH_WORD = 1_690_000;
/** A stamp found among junk is believed if it is this close to the last one. */
export const NEAR_MS = 3 * 86_400_000;

/** Gives `frame` the stamp at `at`, if those bytes can be one. Returning it would allocate a number for each frame. */
function stampFrame(frame: { arrivalMs: number }, view: DataView, at: number, littleEndian: boolean): void {
  const high = (littleEndian ? view.getInt32(at + 4, true) : view.getInt32(at)) >>> 0;
  const low = (littleEndian ? view.getInt32(at, true) : view.getInt32(at + 4)) >>> 0;
  if (high <= MAX_HIGH_WORD && (high | low) !== 0) frame.arrivalMs = Math.floor((high * 2 ** 32 + low) / 1000);
}

/** The stamp at `at` in milliseconds, or NaN if those bytes cannot be one. */
export function readStamp(view: DataView, at: number, littleEndian: boolean): number {
  const holder = { arrivalMs: Number.NaN };
  stampFrame(holder, view, at, littleEndian);
  return holder.arrivalMs;
}

/** Writes a stamp in the usual byte order, big-endian. */
export function writeStamp(out: Buffer, at: number, unixMs: number): void {
  const micros = Math.max(1, Math.round(unixMs * 1000));
  out.writeUInt32BE(Math.floor(micros / 2 ** 32), at);
  out.writeUInt32BE(micros % 2 ** 32, at + 4);
}

export function tlogRecord(frame: Uint8Array, unixMs: number): Buffer {
  const record = Buffer.allocUnsafe(STAMP_BYTES + frame.length);
  writeStamp(record, 0, unixMs);
  record.set(frame, STAMP_BYTES);
  return record;
}

/** Reads stamp, frame, stamp, frame. It searches only after a failure, because stamps hold start bytes too. */
export class TlogReader {
  readonly #scanner: Scanner;
  readonly #littleEndian: boolean;
  readonly #onFrame: FrameHandler;
  /** How far the search has come from the record that failed, whose stamp is `#failedMs`. */
  #searched = 0;
  #failedMs = Number.NaN;

  /** `firstMs` is a good stamp near the start, to judge the first ones by. */
  constructor(scanner: Scanner, littleEndian: boolean, firstMs: number, onFrame: FrameHandler) {
    this.#scanner = scanner;
    this.#littleEndian = littleEndian;
    scanner.frame.arrivalMs = firstMs;
    this.#onFrame = onFrame;
  }

  scan(final: boolean): void {
    const scanner = this.#scanner;
    let at = 0;
    while (at + STAMP_BYTES < scanner.end) {
      // With a whole frame's worth of bytes ahead, the outcome cannot depend on where a chunk ends.
      if (!final && at + STAMP_BYTES + MAX_FRAME_BYTES > scanner.end) break;
      const length = scanner.measure(at + STAMP_BYTES, final);
      if (length === NEED_MORE) break;
      if (length > 0) {
        if (this.#searched > 0) this.#resume(at);
        else stampFrame(scanner.frame, scanner.view, at, this.#littleEndian);
        const frame = scanner.take(at + STAMP_BYTES, length);
        at += STAMP_BYTES + length;
        if (frame) this.#onFrame(frame);
        continue;
      }
      const bare = this.#searched < STAMP_BYTES ? scanner.knownLength(at) : 0;
      if (bare > 0) {
        // The stamp before this frame is torn or missing.
        this.#searched = 0;
        const frame = scanner.take(at, bare);
        at += bare;
        if (frame) this.#onFrame(frame);
      } else {
        if (this.#searched++ === 0) this.#failedMs = readStamp(scanner.view, at, this.#littleEndian);
        scanner.stats.skippedBytes++;
        at++;
      }
    }
    if (final) scanner.stats.skippedBytes += scanner.end - at;
    scanner.consume(final ? scanner.end : at);
  }

  /** After junk the frame's stamp is just before it, or, where a writer pads its stamps, before the junk. */
  #resume(at: number): void {
    const { frame, view } = this.#scanner;
    const candidates = [readStamp(view, at, this.#littleEndian), this.#failedMs];
    frame.arrivalMs = candidates.find((ms) => Math.abs(ms - frame.arrivalMs) < NEAR_MS) ?? frame.arrivalMs;
    this.#searched = 0;
  }
}
