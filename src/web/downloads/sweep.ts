import type { Readable } from 'node:stream';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

const MINOR_BYTES = 2 ** 20;
const MINORS_TO_A_MAJOR = 16;

let collect: ((options?: { type: 'minor' }) => void) | undefined;
let [unswept, minors] = [0, 0];

/** Is told of bytes that pass through buffers. Left alone, V8 lets over 30 MiB of those lie before it collects them. */
export function sweep(bytes: number): void {
  unswept += bytes;
  if (unswept < MINOR_BYTES) return;
  if (!collect) setFlagsFromString('--expose-gc');
  collect ??= runInNewContext('globalThis.gc');
  minors += unswept / MINOR_BYTES;
  unswept = 0;
  if (minors < MINORS_TO_A_MAJOR) collect?.({ type: 'minor' });
  else collect?.();
  minors %= MINORS_TO_A_MAJOR;
}

/** The stream does not flow until it is piped. */
export const swept = (stream: Readable): Readable => stream.pause().on('data', (bytes: Buffer) => sweep(bytes.length));
