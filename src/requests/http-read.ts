import { MAX_DOWNLOAD_BYTES, TOO_LARGE } from './ftp-read.js';

const TIME_LIMIT_MS = 30_000;

/** Reads a file from an http or https address, within the limits on size and time. */
export async function httpRead(url: string, stop: AbortSignal, limitMs = TIME_LIMIT_MS): Promise<Uint8Array> {
  // Node 20 may collect an AbortSignal.timeout that only AbortSignal.any holds, and it then never fires.
  const limit = new AbortController();
  const timer = setTimeout(() => limit.abort(new Error('the server takes too long')), limitMs);
  try {
    const response = await fetch(url, { signal: AbortSignal.any([stop, limit.signal]) });
    if (!response.ok) throw new Error(`the server answers ${response.status}`);
    const pieces: Uint8Array[] = [];
    let size = 0;
    for await (const piece of response.body ?? []) {
      size += piece.length;
      if (size > MAX_DOWNLOAD_BYTES) throw new Error(TOO_LARGE);
      pieces.push(piece);
    }
    return Buffer.concat(pieces);
  } catch (error) {
    // All that fetch itself says is "fetch failed".
    const { cause } = error as Error;
    throw cause instanceof Error && cause.message ? cause : error;
  } finally {
    clearTimeout(timer);
    limit.abort();
  }
}
