import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';

/** Unpacks `first` and then `rest`. If the stream is cut short, it gives what there is and then throws. */
export async function* gunzip(first: Uint8Array, rest: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const unpacker = createGunzip({ chunkSize: 256 * 1024 });
  const ready: Buffer[] = [];
  let wake = (): void => {};
  let ended = false;
  let failure: Error | undefined;
  async function* copies(): AsyncGenerator<Uint8Array> {
    yield first;
    for await (const chunk of rest) yield Buffer.from(chunk);
  }
  // Iterating over the stream would drop the data that it still holds when it meets the damage.
  unpacker.on('data', (chunk: Buffer) => {
    ready.push(chunk);
    unpacker.pause();
    wake();
  });
  const finish = (error?: Error): void => {
    failure ??= error;
    ended = true;
    wake();
  };
  unpacker.on('end', finish);
  pipeline(copies(), unpacker).catch(finish);
  try {
    for (;;) {
      const chunk = ready.shift() ?? (ended ? (unpacker.read() as Buffer | null) : undefined);
      if (chunk === null) break;
      if (chunk) yield chunk;
      else
        await new Promise<void>((resolve) => {
          wake = resolve;
          unpacker.resume();
        });
    }
  } finally {
    unpacker.destroy();
  }
  if (failure) throw new Error(`its gzip data is cut short or damaged (${failure.message}). Copy the file again`);
}
