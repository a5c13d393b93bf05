import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { PassThrough, Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { checkSize } from '../../mfx/limits.js';
import { Turns } from '../guards/turns.js';
import { Refusal } from '../refusal.js';
import type { Stored } from '../shelf/stored.js';
import { converted, type FormatName } from './formats.js';
import { sweep, swept } from './sweep.js';

/** About 8 minutes of flight. A longer one would take the server's memory, and keep it from answering. */
const IN_PROCESS_BYTES = 5e5;
/** What converting leaves behind, as a multiple of the file's size. */
const GARBAGE_FACTOR = 32;
const TOO_LARGE = 'It needs more memory than this computer has. Download the .mfx, and convert it on another.';

/** Turns flights into reports and exports. */
export class Converter {
  readonly #child = new Turns(1);

  /** Closes the file. What is under way ends when `over` is aborted, which must happen in the end. */
  async convert({ handle, stats }: Stored, format: FormatName, over: AbortSignal): Promise<Readable> {
    try {
      checkSize(stats.size);
      if (stats.size > IN_PROCESS_BYTES) return await this.#inChild(handle.fd, format, over);
      // All at once, so that the parsed flight is not kept for a slow client.
      const pieces: Buffer[] = [];
      for await (const piece of converted(await handle.readFile(), format)) pieces.push(piece);
      sweep(GARBAGE_FACTOR * stats.size);
      return Readable.from(pieces, { objectMode: false });
    } catch (error) {
      throw new Refusal(422, `This flight cannot be converted. ${(error as Error).message}`);
    } finally {
      await handle.close();
    }
  }

  async #inChild(fd: number, format: FormatName, over: AbortSignal): Promise<Readable> {
    await this.#child.take(over);
    const program = fileURLToPath(new URL('./convert-child.js', import.meta.url));
    const child = spawn(process.execPath, [program, format], { stdio: [fd, 'pipe', 'pipe'], signal: over });
    const output = new PassThrough().on('error', () => {});
    child.stdout?.pipe(output, { end: false });
    over.addEventListener('abort', () => child.stdout?.destroy(), { once: true });
    // Only its exit tells a whole result from one that is cut short.
    Promise.all([once(child, 'close'), child.stderr ? text(child.stderr) : '']).then(
      ([[code], said]) =>
        code === 0 ? output.end() : output.destroy(new Error(code ? said.slice(0, 300) : TOO_LARGE)),
      (error: Error) => output.destroy(error),
    );
    await once(output, 'readable');
    return swept(output);
  }
}
