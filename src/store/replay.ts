import type { Documents, FlightResult, FlightSink, UserMeta } from '../flight/index.js';
import { Playback } from '../flight/index.js';
import { type CaptureResult, readCapture } from '../mavlink/capture.js';
import type { Dialect } from '../mavlink/dialect.js';
import { Backlog } from './disk/append-file.js';
import { codeOf, writeFailure } from './disk/files.js';
import { type FlightSummary, flightFile } from './publishing/flight-file.js';
import { FlightRows } from './publishing/flight-rows.js';
import { publish } from './publishing/publish.js';
import type { ReplaySealer } from './seal/replayed.js';

/** Rows go to disk once there are this many bytes of them, so a short flight's never do. */
const SPOOL_BYTES = 512 * 1024;
/** Undated flights that may wait for the end of their capture. Past this they are dated as if it ended there. */
const MAX_UNDATED = 256;

export interface ReplayOptions {
  readonly out: string;
  readonly dialect: Dialect;
  readonly documents: Documents;
  readonly force: boolean;
  readonly sealer?: ReplaySealer;
  /** For a raw stream without a date: when its first flight was armed, or else when the stream ended. */
  readonly assumed: { readonly firstFlightMs: number } | { readonly endMs: number };
  metaFor(systemId: number): UserMeta;
  onFlight(flight: ReplayedFlight): void;
  onProgress(bytesRead: number): void;
}

export interface ReplayedFlight extends FlightSummary {
  readonly file: string;
  /** False if the flight was there already. */
  readonly written: boolean;
  readonly clock: string;
}

interface Finished {
  readonly result: FlightResult;
  readonly rows: FlightRows;
  readonly meta: UserMeta;
}

/** Turns one capture into .mfx files. */
export async function replay(
  source: string | AsyncIterable<Uint8Array>,
  options: ReplayOptions,
): Promise<CaptureResult> {
  const { out, dialect, documents, assumed } = options;
  const backlog = new Backlog();
  const unpublished = new Set<FlightRows>();
  const dated: Finished[] = [];
  const undated: Finished[] = [];
  /** Where each system's first undated flight lies on its timeline. */
  const firstMs = new Map<number, number>();

  let flushing: Promise<unknown> = Promise.resolve();

  const openFlight = ({ systemId }: { systemId: number }, flownMeta: UserMeta | undefined): FlightSink => {
    const meta = { ...options.metaFor(systemId), ...flownMeta };
    const rows = new FlightRows(out, backlog, (result) => {
      (result.startUtcMs === undefined ? undated : dated).push({ result, rows, meta });
    });
    unpublished.add(rows);
    return rows;
  };
  const playback = new Playback({ documents, openFlight }, { dialect });

  function assumedStartMs(result: FlightResult): number {
    if (!firstMs.has(result.systemId)) firstMs.set(result.systemId, result.startMs);
    if ('firstFlightMs' in assumed)
      return assumed.firstFlightMs + result.startMs - (firstMs.get(result.systemId) as number);
    const streamEndMs = playback.engine.find(result)?.timeMs ?? 0;
    return assumed.endMs - Math.max(result.durationMs, streamEndMs - result.startMs);
  }

  async function write(final: boolean): Promise<void> {
    const ready = [...dated.splice(0), ...(final || undated.length > MAX_UNDATED ? undated.splice(0) : [])];
    try {
      for (const { result, rows, meta } of ready) {
        const file = flightFile(result, rows, meta, result.startUtcMs ?? assumedStartMs(result));
        const { path, written } = await publish(out, file, options.force);
        await options.sealer?.seal(path, file, written);
        unpublished.delete(rows);
        await rows.close();
        options.onFlight({ file: path, written, ...file.summary, clock: String(result.extensions.x_recorder?.clock) });
      }
      if (backlog.bytes < SPOOL_BYTES) return;
      // The next chunk is parsed while these rows are written.
      await flushing;
      flushing = Promise.all([...unpublished].map((rows) => rows.flush()));
      flushing.catch(() => {});
    } catch (error) {
      throw codeOf(error) ? new Error(`Cannot write into ${out}: ${writeFailure(error)}.`) : error;
    }
  }

  try {
    const capture = await readCapture(source, dialect, (frame) => playback.frame(frame), {
      unknown: true,
      onProgress: (bytesRead) => {
        options.onProgress(bytesRead);
        return write(false);
      },
    });
    playback.engine.stop('end_of_capture');
    await write(true);
    return capture;
  } finally {
    for (const rows of unpublished) await rows.close();
  }
}
