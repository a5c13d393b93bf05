import { stat, statfs, unlink } from 'node:fs/promises';
import { join } from 'node:path';
import { PRODUCER } from '../producer.js';
import { FINISHED_NAME } from '../publishing/flight-file.js';
import { codeOf, namesIn, readHead } from './files.js';

const DAY_MS = 86_400_000;
/** An earlier date comes from a clock that was never set, and says nothing about age. */
const CREDIBLE_MS = Date.UTC(2020, 0, 1);
const HEAD_BYTES = 16 * 1024;

export interface DiskLimits {
  readonly maxBytes?: number;
  readonly maxAgeDays?: number;
}

interface Finished {
  readonly path: string;
  readonly raw: boolean;
  readonly bytes: number;
  readonly dateMs: number;
  readonly writtenMs: number;
}

export async function freeBytes(folder: string): Promise<number> {
  const { bavail, bsize } = await statfs(folder);
  return bavail * bsize;
}

async function finishedFiles(out: string): Promise<Finished[]> {
  const files: Finished[] = [];
  for (const name of await namesIn(out)) {
    const [, date, extension] = FINISHED_NAME.exec(name) ?? [];
    if (!date) continue;
    const stats = await stat(join(out, name)).catch(() => undefined);
    if (!stats?.isFile()) continue;
    const dateMs = Date.parse(date.replace(/(....)(..)(..T..)(..)/, '$1-$2-$3:$4:'));
    files.push({
      path: join(out, name),
      raw: extension === '.tlog',
      bytes: stats.size,
      dateMs,
      writtenMs: stats.mtimeMs,
    });
  }
  return files;
}

/** A name is not proof enough: the content must be the recorder's too. */
async function isOurs({ path, raw }: Finished): Promise<boolean> {
  const head = (await readHead(path, HEAD_BYTES)).toString('latin1');
  return raw ? head.slice(0, 64).includes('{"note":"flight"') : new RegExp(`^producer +: ${PRODUCER}$`, 'm').test(head);
}

/** A file without a credible date may be the latest flight, so it goes after all the others of its kind. */
const turnOf = ({ raw, dateMs }: Finished): number => (raw ? 0 : 2) + (dateMs > CREDIBLE_MS ? 0 : 1);

/**
 * Removes the recorder's own finished files that are over the limits, raw logs before .mfx and oldest first.
 * The newest .mfx stays, and those that `isSpared`. `failure` is why one could not be removed.
 */
export async function prune(
  out: string,
  limits: DiskLimits,
  nowMs: number,
  isSpared: (path: string) => boolean,
): Promise<{ removed: string[]; failure?: unknown }> {
  const { maxBytes = Number.POSITIVE_INFINITY, maxAgeDays = Number.POSITIVE_INFINITY } = limits;
  const removed: string[] = [];
  if (!Number.isFinite(Math.min(maxBytes, maxAgeDays))) return { removed };
  const files = await finishedFiles(out);
  const newest = files.findLast((file) => !file.raw);
  // A host clock that has jumped ahead must not age everything, so age also counts back from the newest flight.
  const cutoffMs = Math.min(nowMs, newest?.dateMs ?? 0) - maxAgeDays * DAY_MS;
  let total = files.reduce((sum, file) => sum + file.bytes, 0);
  let failure: unknown;
  for (const file of files.sort((a, b) => turnOf(a) - turnOf(b))) {
    const old = file.dateMs > CREDIBLE_MS && Math.max(file.dateMs, file.writtenMs) < cutoffMs;
    if (file === newest || isSpared(file.path) || !(old || total > maxBytes)) continue;
    // Also a file that stays is taken off the total: no flight of ours gives way for it.
    total -= file.bytes;
    try {
      if (!(await isOurs(file))) continue;
      await unlink(file.path);
      removed.push(file.path);
    } catch (error) {
      if (codeOf(error) !== 'ENOENT') failure = error;
    }
  }
  return { removed, failure };
}
