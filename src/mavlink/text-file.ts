import { readFileSync, statSync } from 'node:fs';
import { MavlinkError } from './error.js';

/** Text from UTF-8 or UTF-16, with or without a byte order mark, as editors on any system save it. */
export function decodeText(bytes: Uint8Array): string {
  const [first, second] = bytes;
  const big = (first === 0xfe && second === 0xff) || (first === 0 && !!second);
  const little = (first === 0xff && second === 0xfe) || (!!first && second === 0);
  if (!big && !little) return new TextDecoder().decode(bytes);
  const even = Buffer.from(bytes.subarray(0, bytes.length & ~1));
  return new TextDecoder('utf-16le').decode(big ? even.swap16() : even);
}

/** Reads a file that a user brought, unless it is larger than such a file can be. */
export function readSmallFile(path: string, maxMiB: number): Buffer {
  const stats = statSync(path);
  if (stats.size > maxMiB * 2 ** 20 || stats.isCharacterDevice()) {
    throw new MavlinkError(`it is larger than the limit of ${maxMiB} MiB. Check that it is the right file`);
  }
  return readFileSync(path);
}
