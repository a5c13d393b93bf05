import { MAX_DOWNLOAD_BYTES } from './ftp-read.js';

const TIME_LIMIT_MS = 30_000;

/** Reads a file from an http or https address, within the limits on size and time. */
export async function httpRead(url: string, stop: AbortSignal): Promise<Uint8Array> {
  const response = await fetch(url, { signal: AbortSignal.any([stop, AbortSignal.timeout(TIME_LIMIT_MS)]) });
  const pieces: Uint8Array[] = [];
  let size = 0;
  for await (const piece of response.body ?? []) {
    size += piece.length;
    if (size > MAX_DOWNLOAD_BYTES) throw new Error(`the file is larger than ${MAX_DOWNLOAD_BYTES / 2 ** 20} MiB`);
    pieces.push(piece);
  }
  if (!response.ok) throw new Error(`the server answers ${response.status}`);
  return Buffer.concat(pieces);
}
