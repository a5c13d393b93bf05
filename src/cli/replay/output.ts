import type { Log } from '../../daemon/process/log.js';
import { printable } from '../../mfx/text.js';
import { formatDuration, plural } from '../../mfx/view/wording.js';
import type { ReplayedFlight } from '../../store/replay.js';
import type { Capture } from './captures.js';
import type { Progress } from './job.js';

const REDRAW_MS = 100;
const ERASE_LINE = '\r\x1b[K';

function flightLine(flight: ReplayedFlight): string {
  const { file, written, system_id, duration_s, points, events, status, end, verdict } = flight;
  if (!written) return `${file}  already there; --force writes it again`;
  const ending = status === 'complete' ? status : `${status} (${end === 'disarm' ? 'already_armed' : end})`;
  const finding = verdict === 'check' || verdict === 'incident' ? `, verdict: ${verdict}` : '';
  return `${file}  system ${system_id}, ${formatDuration(duration_s)}, ${plural(points, 'point')}, ${plural(events, 'event')}, ${ending}${finding}`;
}

/** Prints a line for each flight, and on a terminal a line of progress. */
export class ReplayOutput {
  readonly #captures: readonly Capture[];
  readonly #json: boolean;
  readonly #log: Log;
  readonly #warnsOfDates: boolean;
  readonly #bytesRead = new Map<Capture, number>();
  readonly #withFlights = new Set<Capture>();
  #drawnMs = performance.now();
  #finished = 0;
  failed = false;

  constructor(captures: readonly Capture[], options: { json: boolean; warnsOfDates: boolean; log: Log }) {
    this.#captures = captures;
    this.#json = options.json;
    this.#warnsOfDates = options.warnsOfDates;
    this.#log = options.log;
  }

  take(capture: Capture, progress: Progress): void {
    const { path } = capture;
    if ('bytesRead' in progress) {
      this.#bytesRead.set(capture, progress.bytesRead);
      this.#draw();
      return;
    }
    if (process.stderr.isTTY) process.stderr.write(ERASE_LINE);
    if ('flight' in progress) {
      const { flight } = progress;
      if (flight.clock === 'assumed' && flight.written && this.#warnsOfDates) {
        this.#log(
          'warn',
          `${path} has no dates, so ${flight.file} is dated from the file's own time. Give --start-time to set it.`,
        );
      }
      this.#withFlights.add(capture);
      console.log(this.#json ? JSON.stringify({ capture: path, ...flight }) : printable(flightLine(flight)));
      return;
    }
    this.#finished++;
    for (const warning of ('warnings' in progress && progress.warnings) || [])
      this.#log('warn', `${path}: ${warning}.`, { capture: path });
    const error =
      'error' in progress ? progress.error : progress.damage && `Only a part of ${path} was read: ${progress.damage}.`;
    if (error) {
      this.failed = true;
      this.#log('error', error, { capture: path });
    } else if (!('error' in progress) && !this.#withFlights.has(capture)) {
      const { frames } = progress;
      const reason =
        frames === undefined
          ? 'nothing in it shows the vehicle armed'
          : `no vehicle is armed in its ${plural(frames, 'frame')}`;
      this.note(capture, `no flight, as ${reason}`);
    }
  }

  /** With `--json`, standard output has only flights. */
  note({ path }: Capture, text: string): void {
    if (this.#json) this.#log('info', `${path}: ${text}`, { capture: path });
    else console.log(printable(`${path}: ${text}`));
  }

  #draw(): void {
    if (!process.stderr.isTTY || performance.now() - this.#drawnMs < REDRAW_MS) return;
    this.#drawnMs = performance.now();
    const read = [...this.#bytesRead.values()].reduce((sum, bytes) => sum + bytes, 0);
    const total = this.#captures.reduce((sum, { bytes }) => sum + bytes, 0);
    const share = total >= read ? `${Math.floor((100 * read) / total)}%, ` : '';
    const count = `${this.#finished} of ${plural(this.#captures.length, 'capture')} done`;
    process.stderr.write(`${ERASE_LINE}${share}${(read / 1e6).toFixed(0)} MB read, ${count}`);
  }
}
