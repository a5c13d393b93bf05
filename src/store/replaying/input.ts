// The bytes of a capture. A replay has nothing to do while it waits for them, so files are read without a thread.
import { closeSync, createReadStream, openSync, readSync, statSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { HEAD_BYTES } from '../../onboard/kind.js';

const CHUNK_BYTES = 256 * 1024;
/** Buffers that no reading uses now. */
const spare: Buffer[] = [];

export interface Input {
  /** The first bytes, to tell its kind by. */
  readonly head: Buffer;
  /** Whether `chunks` can be called again. */
  readonly repeats: boolean;
  /** All of it, from the start. A chunk is reused for the next. */
  chunks(): AsyncIterable<Uint8Array>;
}

function withDescriptor<T>(path: string, use: (fd: number) => T): T {
  const fd = openSync(path, 'r');
  try {
    return use(fd);
  } finally {
    closeSync(fd);
  }
}

/** The first `length` bytes of a regular file. */
export function headOf(path: string, length = HEAD_BYTES): Buffer {
  const head = Buffer.allocUnsafe(length);
  return head.subarray(
    0,
    withDescriptor(path, (fd) => readSync(fd, head)),
  );
}

export async function* chunksOf(fd: number): AsyncGenerator<Uint8Array> {
  const buffer = spare.pop() ?? Buffer.allocUnsafeSlow(CHUNK_BYTES);
  try {
    for (let position = 0, count = 0; ; position += count) {
      count = readSync(fd, buffer, { position });
      if (count === 0) return;
      yield buffer.subarray(0, count);
      // Lets the writing of earlier flights take its next step.
      await nextTurn();
    }
  } finally {
    spare.push(buffer);
  }
}

async function* chunksOfFile(path: string): AsyncGenerator<Uint8Array> {
  const fd = openSync(path, 'r');
  try {
    yield* chunksOf(fd);
  } finally {
    closeSync(fd);
  }
}

async function peek(
  stream: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  onProgress: (bytes: number) => void,
): Promise<Input> {
  const rest = (async function* () {
    yield* stream;
  })();
  let head = Buffer.alloc(0);
  while (head.length < HEAD_BYTES) {
    const { value, done } = await rest.next();
    if (done) break;
    head = Buffer.concat([head, value]);
    onProgress(head.length);
  }
  async function* chunks(): AsyncGenerator<Uint8Array> {
    try {
      if (head.length > 0) yield head;
      yield* rest;
    } finally {
      await rest.return();
    }
  }
  return { head, repeats: false, chunks };
}

/** `source` is a file, a pipe or a stream. `onProgress` is told how much of a slow one has come. */
export async function openInput(
  source: string | AsyncIterable<Uint8Array>,
  onProgress: (bytes: number) => void,
): Promise<Input> {
  if (typeof source !== 'string') return peek(source, onProgress);
  if (!statSync(source).isFile()) return peek(createReadStream(source), onProgress);
  return { head: headOf(source), repeats: true, chunks: () => chunksOfFile(source) };
}
