// How a .mfx comes to its name: sync, rename, and sync of the folder. See journal/names.ts for the names on the way.
import { rename, unlink } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { exists, freePath, makeFolder, syncFolder, writeSynced } from '../disk/files.js';
import { journalFolder, journalPath, partPath, readyPath } from '../journal/names.js';
import { type FlightFile, findFlight, idOf } from './flight-file.js';

/** What must be on disk before `path` is. `staged` is about to get that name, unless the flight is there already. */
export type BeforeNaming = (path: string, staged: string | undefined) => Promise<void>;

/** The first half of publishing a journaled flight: its whole .mfx is put beside the journal. */
export async function stage(out: string, key: string, file: FlightFile): Promise<void> {
  await makeFolder(journalFolder(out));
  await writeSynced(partPath(out, key), file.pieces());
  await rename(partPath(out, key), readyPath(out, key, file.stem));
  await syncFolder(journalFolder(out));
}

/**
 * The second half, which may be repeated after a failure or a crash at any point. The journal leaves first, so that
 * there is never a moment at which both a finished .mfx and a journal to recover are there.
 */
export async function commit(
  out: string,
  key: string,
  stem: string,
  keepTlog: boolean,
  beforeNaming: BeforeNaming,
): Promise<string> {
  const ready = readyPath(out, key, stem);
  // Without it, an earlier try failed only at the last sync.
  const id = await idOf(ready);
  const existing = id ? await findFlight(out, id) : join(out, `${stem}.mfx`);
  const path = existing ?? (await freePath(out, stem, '.mfx'));
  if (await exists(journalPath(out, key))) {
    if (keepTlog) await rename(journalPath(out, key), await freePath(out, basename(path, '.mfx'), '.tlog'));
    else await unlink(journalPath(out, key));
    if (keepTlog) await syncFolder(out);
  }
  await syncFolder(journalFolder(out));
  if (id) await beforeNaming(path, existing ? undefined : ready);
  if (id) await (existing ? unlink(ready) : rename(ready, path));
  await syncFolder(out);
  return path;
}
