// How replayed flights come to their names. Those that are ready together are synced at once, and share one listing
// and one sync of the folder.
import { rename, unlink } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { freePath, makeFolder, namesIn, syncFolder, writeSynced } from '../disk/files.js';
import { newPartPath } from '../disk/part-files.js';
import { type FlightFile, findFlight, idOf } from '../publishing/flight-file.js';
import { dropStaleSignature } from '../seal/replayed.js';

const MAX_BATCH = 32;
const WRITE_BYTES = 256 * 1024;

export interface Published {
  readonly path: string;
  /** False if the flight was there already. */
  readonly written: boolean;
}

interface Waiting {
  readonly file: FlightFile;
  resolve(published: Published): void;
  reject(error: unknown): void;
}

/** The same bytes in fewer pieces, as each write costs a trip to another thread. */
async function* gathered(pieces: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const buffer = Buffer.allocUnsafe(WRITE_BYTES);
  let used = 0;
  for await (const piece of pieces) {
    if (used + piece.length > WRITE_BYTES) {
      yield buffer.subarray(0, used);
      used = 0;
    }
    if (piece.length > WRITE_BYTES) {
      yield piece;
    } else {
      buffer.set(piece, used);
      used += piece.length;
    }
  }
  yield buffer.subarray(0, used);
}

/** Publishes into one folder. A flight that is there already is left alone, unless `force` is set. */
export class ReplayPublisher {
  readonly #out: string;
  readonly #force: boolean;
  readonly #waiting: Waiting[] = [];
  #running = false;

  constructor(out: string, force: boolean) {
    this.#out = out;
    this.#force = force;
  }

  /** Resolves when the file would survive a power cut. */
  publish(file: FlightFile): Promise<Published> {
    return new Promise((resolve, reject) => {
      this.#waiting.push({ file, resolve, reject });
      if (!this.#running) void this.#run();
    });
  }

  async #run(): Promise<void> {
    this.#running = true;
    // Flights that end in the same chunk join the first batch.
    await undefined;
    while (this.#waiting.length > 0) {
      const batch = this.#waiting.splice(0, MAX_BATCH);
      const parts = new Map<Waiting, string>();
      try {
        await this.#write(batch, parts);
        if (parts.size > 0) await this.#name(parts);
      } catch (error) {
        for (const part of parts.values()) await unlink(part).catch(() => {});
        for (const { reject } of batch) reject(error);
      }
    }
    this.#running = false;
  }

  /** Fills `parts` with the hidden files that were written, in the order of the batch. */
  async #write(batch: readonly Waiting[], parts: Map<Waiting, string>): Promise<void> {
    const names = this.#force ? [] : await namesIn(this.#out);
    for (const flight of batch) {
      const existing = await findFlight(this.#out, flight.file.summary.id, names);
      if (existing) flight.resolve({ path: existing, written: false });
      else parts.set(flight, newPartPath(this.#out));
    }
    if (parts.size > 0 && names.length === 0) await makeFolder(this.#out);
    const write = ([flight, part]: [Waiting, string]): Promise<void> =>
      writeSynced(part, gathered(flight.file.pieces())).catch((error: unknown) => {
        parts.delete(flight);
        flight.reject(error);
      });
    await Promise.all([...parts].map(write));
  }

  async #name(parts: ReadonlyMap<Waiting, string>): Promise<void> {
    // Another replay may have got there while this one wrote.
    const names = await namesIn(this.#out);
    const outcomes = new Map<Waiting, Published>();
    for (const [flight, part] of parts) outcomes.set(flight, await this.#nameOne(flight.file, part, names));
    await syncFolder(this.#out);
    for (const [flight, published] of outcomes) flight.resolve(published);
  }

  async #nameOne({ stem, summary: { id } }: FlightFile, part: string, names: string[]): Promise<Published> {
    const out = this.#out;
    const earlier = await findFlight(out, id, names);
    if (earlier && !this.#force) {
      await unlink(part);
      return { path: earlier, written: false };
    }
    const named = join(out, `${stem}.mfx`);
    const taken = names.includes(`${stem}.mfx`) && (await idOf(named)) !== id;
    const path = taken ? (earlier ?? (await freePath(out, stem, '.mfx'))) : named;
    await rename(part, earlier ?? path);
    if (earlier && earlier !== path) await rename(earlier, path);
    if (earlier) await dropStaleSignature(earlier, path);
    names.push(basename(path));
    return { path, written: true };
  }
}
