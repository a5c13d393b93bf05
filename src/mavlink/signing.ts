// Message signing: https://mavlink.io/en/guide/message_signing.html
import { createHash, timingSafeEqual } from 'node:crypto';
import { MavlinkError } from './error.js';
import type { Frame } from './frame.js';
import { SIGNATURE_BYTES } from './wire.js';

export const KEY_BYTES = 32;
const HASH_BYTES = 6;
const EPOCH_MS = Date.UTC(2015, 0, 1);
const TICKS_PER_MS = 100;
/** How far a new stream's timestamp may lie behind the newest one known. */
const NEW_STREAM_TICKS = 60_000 * TICKS_PER_MS;
const MAX_STREAMS = 1024;

export interface SignerOptions {
  /** Default 0. */
  readonly linkId?: number;
  /** The first timestamp, in 10 µs since 2015. Default: from the clock. */
  readonly timestamp?: number;
  /** The clock, in Unix milliseconds, that timestamps keep up with. Default: the system's, unless `timestamp` is given. */
  readonly now?: () => number;
}

export type SignatureVerdict = 'ok' | 'unsigned' | 'forged' | 'replayed';

/**
 * Signs frames and checks signatures with one secret key. Its timestamp follows the newest that it accepts.
 *
 * @example
 * const signer = new Signer(key);
 * const encoder = new Encoder(dialect, { systemId: 1, componentId: 191, signer });
 * if (signer.check(frame) === 'ok') use(frame);
 */
export class Signer {
  readonly #key: Uint8Array;
  readonly #linkId: number;
  readonly #streams = new Map<number, number>();
  readonly #now: (() => number) | undefined;
  #timestamp: number;

  constructor(key: Uint8Array, { linkId = 0, timestamp, now }: SignerOptions = {}) {
    if (key.length !== KEY_BYTES) throw new MavlinkError(`A signing key has ${KEY_BYTES} bytes, not ${key.length}.`);
    this.#key = Uint8Array.from(key);
    this.#linkId = linkId;
    this.#timestamp = timestamp ?? 0;
    this.#now = now ?? (timestamp === undefined ? Date.now : undefined);
  }

  /** @internal Fills in the last 13 bytes of a frame. */
  sign(frame: Buffer): void {
    const at = frame.length - SIGNATURE_BYTES;
    this.#catchUp();
    frame[at] = this.#linkId;
    frame.writeUIntLE(this.#timestamp++ % 2 ** 48, at + 1, 6);
    frame.set(this.#hash(frame), frame.length - HASH_BYTES);
  }

  /** Judges a received frame. One that passes is `replayed` from then on. */
  check(frame: Frame): SignatureVerdict {
    if (!frame.signed) return 'unsigned';
    const { bytes } = frame;
    if (!timingSafeEqual(this.#hash(bytes), bytes.subarray(-HASH_BYTES))) return 'forged';
    const signature = Buffer.from(bytes.subarray(-SIGNATURE_BYTES));
    const stream = (frame.systemId << 16) | (frame.componentId << 8) | signature.readUInt8(0);
    const timestamp = signature.readUIntLE(1, 6);
    const last = this.#streams.get(stream);
    this.#catchUp();
    if (timestamp <= (last ?? this.#timestamp - NEW_STREAM_TICKS)) return 'replayed';
    if (last === undefined && this.#streams.size >= MAX_STREAMS) this.#forgetOldestStream();
    this.#streams.set(stream, timestamp);
    this.#timestamp = Math.max(this.#timestamp, timestamp + 1);
    return 'ok';
  }

  /** A peer refuses a new stream whose timestamp is a minute old, so counting frames is not enough. */
  #catchUp(): void {
    if (this.#now) this.#timestamp = Math.max(this.#timestamp, Math.floor((this.#now() - EPOCH_MS) * TICKS_PER_MS));
  }

  #forgetOldestStream(): void {
    const [oldest] = [...this.#streams].reduce((a, b) => (b[1] < a[1] ? b : a));
    this.#streams.delete(oldest);
  }

  #hash(frame: Uint8Array): Uint8Array {
    return createHash('sha256')
      .update(this.#key)
      .update(frame.subarray(0, -HASH_BYTES))
      .digest()
      .subarray(0, HASH_BYTES);
  }
}
