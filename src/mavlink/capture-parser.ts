import type { Dialect } from './dialect.js';
import { scanStream } from './parser.js';
import { type ParserOptions, type ParserStats, Scanner } from './scanner.js';
import { type CaptureHandler, readStamp, STAMP_BYTES, TlogReader } from './tlog.js';
import { MAX_FRAME_BYTES } from './wire.js';

const BUFFER_BYTES = 128 * 1024;
const SAMPLE_FRAMES = 32;

/** Where the first frames in the buffer start, and how many bytes lie between each and the one before. */
function sample(scanner: Scanner): { at: number; gap: number }[] {
  const found: { at: number; gap: number }[] = [];
  for (let at = 0, lastEnd = 0; at < scanner.end && found.length < SAMPLE_FRAMES; ) {
    const length = scanner.knownLength(at);
    if (length > 0) {
      found.push({ at, gap: at - lastEnd });
      lastEnd = at + length;
    }
    at += length || 1;
  }
  return found;
}

/**
 * Parses the bytes of a capture. The first frames tell a .tlog, in either byte order, from a raw stream.
 * It does no I/O: `readCapture` feeds it from a file.
 */
export class CaptureParser {
  readonly #scanner: Scanner;
  readonly #onFrame: CaptureHandler;
  #scan: ((final: boolean) => void) | undefined;
  format: 'tlog' | 'raw' | undefined;

  constructor(dialect: Dialect, onFrame: CaptureHandler, options: ParserOptions = {}) {
    this.#scanner = new Scanner(dialect, BUFFER_BYTES, options);
    this.#onFrame = onFrame;
  }

  get stats(): Readonly<ParserStats> {
    return this.#scanner.stats;
  }

  push(chunk: Uint8Array): void {
    for (let from = 0; from < chunk.length; ) {
      from += this.#scanner.fill(chunk, from);
      if (!this.#scan && this.#scanner.end === BUFFER_BYTES) this.#detect(false);
      this.#scan?.(false);
    }
  }

  end(): void {
    if (!this.#scan) this.#detect(true);
    this.#scan?.(true);
  }

  #detect(final: boolean): void {
    const scanner = this.#scanner;
    const frames = sample(scanner);
    // Junk at the start is dropped until the sample is as good as it can get.
    const junk = frames[0] ? frames[0].at - MAX_FRAME_BYTES : scanner.end - (final ? 0 : 2 * MAX_FRAME_BYTES);
    if (frames.length === 0 || (!final && frames.length < SAMPLE_FRAMES && junk > 0)) {
      scanner.stats.skippedBytes += junk;
      scanner.consume(junk);
      return;
    }
    const spaced = frames.filter(({ gap }) => gap >= STAMP_BYTES);
    const [big = [], little = []] = [false, true].map((littleEndian) =>
      spaced.flatMap(({ at, gap }) => {
        const [last, first] = [STAMP_BYTES, gap].map((back) => readStamp(scanner.view, at - back, littleEndian));
        return last || first || [];
      }),
    );
    const stamps = little.length > big.length ? little : big;
    if (stamps.length * 2 > frames.length) {
      const firstMs = stamps.slice(0, 3).sort((a, b) => a - b)[stamps.length > 2 ? 1 : 0] as number;
      const reader = new TlogReader(scanner, stamps === little, firstMs, this.#onFrame);
      this.format = 'tlog';
      this.#scan = (last) => reader.scan(last);
    } else {
      this.format = 'raw';
      this.#scan = (last) => scanStream(scanner, last, (frame) => this.#onFrame(frame, Number.NaN));
    }
  }
}
