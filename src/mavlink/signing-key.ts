import { MavlinkError, readFailure } from './error.js';
import { KEY_BYTES } from './signing.js';
import { decodeText, readSmallFile } from './text-file.js';

/** Reads a signing key from a file that holds 32 raw bytes or 64 hex digits. */
export function readSigningKey(path: string): Uint8Array {
  try {
    const bytes = readSmallFile(path, 1);
    if (bytes.length === KEY_BYTES) return bytes;
    const hex = decodeText(bytes).trim();
    if (/^[\da-f]{64}$/i.test(hex)) return Buffer.from(hex, 'hex');
    throw new Error('it holds neither 32 raw bytes nor 64 hex digits. Make one with "openssl rand -hex 32"');
  } catch (error) {
    throw new MavlinkError(`Cannot use the signing key ${path}: ${readFailure(error)}.`);
  }
}
