import type { FlightResult, FlightSink, Playback, UserMeta } from '../../flight/index.js';
import { Backlog } from '../disk/append-file.js';
import { codeOf, writeFailure } from '../disk/files.js';
import { flightFile } from '../publishing/flight-file.js';
import { FlightRows } from '../publishing/flight-rows.js';
import { publish } from '../publishing/publish.js';
import type { ReplayOptions } from './options.js';

/** Rows go to disk once there are this many bytes of them, so a short flight's never do. */
const SPOOL_BYTES = 512 * 1024;
/** Undated flights that may wait for the end of their capture. Past this they are dated as if it ended there. */
const MAX_UNDATED = 256;

interface Finished {
  readonly result: FlightResult;
  readonly rows: FlightRows;
  readonly meta: UserMeta;
  readonly playback: Playback;
}

export interface Opening {
  readonly systemId: number;
  readonly playback: Playback;
  /** What a journal says that the flight was flown with. */
  readonly flownMeta?: UserMeta;
  /** Has the last word on what the engine made of the flight. */
  amend?(result: FlightResult): FlightResult;
}

export function writeError(out: string, error: unknown): unknown {
  return codeOf(error) ? new Error(`Cannot write into ${out}: ${writeFailure(error)}.`) : error;
}

/** The flights of one capture, on their way from the engine to their files. */
export class Flights {
  readonly #options: ReplayOptions;
  readonly #backlog = new Backlog();
  readonly #unpublished = new Set<FlightRows>();
  readonly #dated: Finished[] = [];
  readonly #undated: Finished[] = [];
  /** Where each system's first undated flight lies on its timeline. */
  readonly #firstMs = new Map<number, number>();
  #flushing: Promise<unknown> = Promise.resolve();

  constructor(options: ReplayOptions) {
    this.#options = options;
  }

  open({ systemId, playback, flownMeta, amend }: Opening): FlightSink {
    const meta = { ...this.#options.metaFor(systemId), ...flownMeta };
    const rows = new FlightRows(
      this.#options.out,
      this.#backlog,
      (given) => {
        const result = amend?.(given) ?? given;
        (result.startUtcMs === undefined ? this.#undated : this.#dated).push({ result, rows, meta, playback });
      },
      this.#options.settings,
    );
    this.#unpublished.add(rows);
    return rows;
  }

  /** Publishes the flights that have ended, and spools the rows of the others. */
  async write(final: boolean): Promise<void> {
    const undated = final || this.#undated.length > MAX_UNDATED ? this.#undated.splice(0) : [];
    try {
      for (const flight of [...this.#dated.splice(0), ...undated]) await this.#publish(flight);
      if (this.#backlog.bytes < SPOOL_BYTES) return;
      // The next chunk is parsed while these rows are written.
      await this.#flushing;
      this.#flushing = Promise.all([...this.#unpublished].map((rows) => rows.flush()));
      this.#flushing.catch(() => {});
    } catch (error) {
      throw writeError(this.#options.out, error);
    }
  }

  async close(): Promise<void> {
    for (const rows of this.#unpublished) await rows.close();
  }

  async #publish(flight: Finished): Promise<void> {
    const { out, force, sealer, onFlight } = this.#options;
    const { result, rows, meta } = flight;
    const file = flightFile(result, rows, meta, result.startUtcMs ?? this.#assumedStartMs(flight));
    const { path, written } = await publish(out, file, force);
    await sealer?.seal(path, file, written);
    this.#unpublished.delete(rows);
    await rows.close();
    onFlight({ file: path, written, ...file.summary, clock: String(result.extensions.x_recorder?.clock) });
  }

  #assumedStartMs({ result, playback }: Finished): number {
    const { assumed } = this.#options;
    const firstMs = this.#firstMs.get(result.systemId) ?? result.startMs;
    this.#firstMs.set(result.systemId, firstMs);
    if ('firstFlightMs' in assumed) return assumed.firstFlightMs + result.startMs - firstMs;
    const streamEndMs = playback.engine.find(result)?.timeMs ?? 0;
    return assumed.endMs - Math.max(result.durationMs, streamEndMs - result.startMs);
  }
}
