import { stat, statfs, unlink } from 'node:fs/promises';
import { join } from 'node:path';
import { namesIn, readHead } from './files.js';
import { FINISHED_NAME } from './flight-file.js';
import { PRODUCER } from './producer.js';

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

/**
 * Removes the recorder's own finished files that are over the limits, raw logs before .mfx and oldest first, and
 * gives their paths. The newest .mfx and those in `spared` stay.
 */
export async function prune(
  out: string,
  limits: DiskLimits,
  nowMs: number,
  spared: readonly string[],
): Promise<string[]> {
  const { maxBytes = Number.POSITIVE_INFINITY, maxAgeDays = Number.POSITIVE_INFINITY } = limits;
  if (!Number.isFinite(Math.min(maxBytes, maxAgeDays))) return [];
  const files = await finishedFiles(out);
  const newest = files.findLast((file) => !file.raw);
  // A host clock that has jumped ahead must not age everything, so age also counts back from the newest flight.
  const cutoffMs = Math.min(nowMs, newest?.dateMs ?? 0) - maxAgeDays * DAY_MS;
  let total = files.reduce((sum, file) => sum + file.bytes, 0);
  const removed: string[] = [];
  for (const file of [...files.filter(({ raw }) => raw), ...files.filter(({ raw }) => !raw)]) {
    const old = file.dateMs > CREDIBLE_MS && Math.max(file.dateMs, file.writtenMs) < cutoffMs;
    if (file === newest || spared.includes(file.path) || !(old || total > maxBytes) || !(await isOurs(file))) continue;
    await unlink(file.path);
    total -= file.bytes;
    removed.push(file.path);
  }
  return removed;
}
