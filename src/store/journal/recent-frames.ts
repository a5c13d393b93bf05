import { STAMP_BYTES, writeStamp } from '../../mavlink/tlog.js';
import { MAX_FRAME_BYTES } from '../../mavlink/wire.js';

const PAGE_BYTES = 256 * 1024;
/** Longer than a reading stays fresh, plus the time that the engine may hold a heartbeat back. */
const PAGE_MS = 8_000;
/** Before each .tlog record: its length, its sender's system id, and whether a .mfx needs it. */
const PREFIX_BYTES = 4;

interface Page {
  readonly bytes: Buffer;
  used: number;
  startMs: number;
}

/** The last 8 to 16 s of frames, as .tlog records, in two pages that take turns. A journal starts with them. */
export class RecentFrames {
  #current: Page = { bytes: Buffer.allocUnsafe(PAGE_BYTES), used: 0, startMs: Number.NEGATIVE_INFINITY };
  #previous: Page = { bytes: Buffer.allocUnsafe(PAGE_BYTES), used: 0, startMs: Number.NEGATIVE_INFINITY };

  /** When the oldest frame that is still here arrived. */
  get startMs(): number {
    return (this.#previous.used > 0 ? this.#previous : this.#current).startMs;
  }

  /** Gives the frame's record, which is good until the next call. */
  add(frame: Uint8Array, systemId: number, needed: boolean, arrivalMs: number): Uint8Array {
    const full = this.#current.used > PAGE_BYTES - PREFIX_BYTES - STAMP_BYTES - MAX_FRAME_BYTES;
    if (full || Math.abs(arrivalMs - this.#current.startMs) > PAGE_MS) {
      [this.#previous, this.#current] = [this.#current, this.#previous];
      this.#current.used = 0;
      this.#current.startMs = arrivalMs;
    }
    const page = this.#current;
    const start = page.used + PREFIX_BYTES;
    page.bytes.writeUInt16LE(STAMP_BYTES + frame.length, page.used);
    page.bytes[start - 2] = systemId;
    page.bytes[start - 1] = Number(needed);
    writeStamp(page.bytes, start, arrivalMs);
    page.bytes.set(frame, start + STAMP_BYTES);
    page.used = start + STAMP_BYTES + frame.length;
    return page.bytes.subarray(start, page.used);
  }

  visit(take: (record: Uint8Array, systemId: number, needed: boolean) => void): void {
    for (const { bytes, used } of [this.#previous, this.#current]) {
      for (let at = 0; at < used; ) {
        const start = at + PREFIX_BYTES;
        const end = start + bytes.readUInt16LE(at);
        take(bytes.subarray(start, end), bytes[start - 2] as number, bytes[start - 1] === 1);
        at = end;
      }
    }
  }
}
