import { createGunzip } from 'node:zlib';

/** Packed bytes are fed in slices of this size, which bounds the memory that one can unpack to. */
const SLICE_BYTES = 32 * 1024;
/** zlib drops the output that it is working on when it meets damage, so this is the most that damage costs. */
const OUTPUT_BYTES = 64 * 1024;

async function* slices(first: Uint8Array, rest: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  function* slicesOf(chunk: Uint8Array): Generator<Uint8Array> {
    for (let at = 0; at < chunk.length; at += SLICE_BYTES) yield chunk.subarray(at, at + SLICE_BYTES);
  }
  yield* slicesOf(first);
  for await (const chunk of rest) yield* slicesOf(chunk);
}

/** Unpacks `first` and then `rest`. If the stream is cut short, it gives what there is and then throws. */
export async function* gunzip(first: Uint8Array, rest: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const unpacker = createGunzip({ chunkSize: OUTPUT_BYTES });
  const ready: Buffer[] = [];
  let wake = (): void => {};
  // Iterating over the stream would drop the data that it still holds when it meets the damage.
  unpacker.on('data', (chunk: Buffer) => ready.push(chunk));
  const stopped = new Promise((resolve) => unpacker.on('end', resolve).on('error', resolve));
  // A write that meets damage is never called back.
  void stopped.then(() => wake());
  const running = (): boolean => !unpacker.errored && !unpacker.readableEnded;
  try {
    for await (const slice of slices(first, rest)) {
      if (!running()) break;
      const written = new Promise<void>((resolve) => {
        wake = resolve;
        unpacker.write(slice, () => resolve());
      });
      // The last slice's output is parsed while this one is unpacked.
      yield* ready.splice(0);
      await written;
    }
    unpacker.end();
    await stopped;
    yield* ready;
  } finally {
    unpacker.destroy();
  }
  const { errored } = unpacker;
  if (errored) throw new Error(`its gzip data is cut short or damaged (${errored.message}). Copy the file again`);
}
