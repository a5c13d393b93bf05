import { rename, stat, unlink } from 'node:fs/promises';
import { join } from 'node:path';
import type { UserMeta } from '../flight/notes.js';
import { Playback } from '../flight/playback.js';
import type { Address, FlightSink } from '../flight/types.js';
import type { Vehicle } from '../flight/vehicle.js';
import { readCapture } from '../mavlink/capture.js';
import { freePath, makeFolder, namesIn, syncFolder, writeFailure } from './files.js';
import { journalFolder, journalPath, parseKey, READY_NAME, unreadableFolder } from './layout.js';
import type { Store, StoreOptions } from './store.js';

async function setAside({ out, report }: StoreOptions, key: string, reason: string): Promise<void> {
  try {
    await makeFolder(unreadableFolder(out));
    const path = await freePath(unreadableFolder(out), key, '.tlog');
    await rename(journalPath(out, key), path);
    await syncFolder(unreadableFolder(out));
    report('warn', `A journal gives no flight, and is set aside as ${path}. ${reason}`);
  } catch (error) {
    report(
      'warn',
      `${journalPath(out, key)} gives no flight, and cannot be set aside: ${writeFailure(error)}. ${reason}`,
    );
  }
}

/** Reads one journal back. Gives its vehicle if the flight had not ended. */
async function readBack(store: Store, options: StoreOptions, key: string): Promise<Vehicle | undefined> {
  const { out, dialect, documents, report } = options;
  const { size } = await stat(journalPath(out, key));
  let opened = false;
  const openFlight = (address: Address, meta: UserMeta | undefined): FlightSink => {
    opened = true;
    return store.reopen(address, key, size, meta);
  };
  const playback = new Playback({ documents, openFlight }, { dialect, remember: true });
  const address = parseKey(key);
  if (address) playback.expectJournal(address);
  try {
    const { damage } = await readCapture(journalPath(out, key), dialect, (frame) => playback.frame(frame), {
      unknown: true,
      onProgress: () => store.flushRows(),
    });
    if (damage) report('warn', `Only a part of the journal ${key} can be read: ${damage}.`);
  } catch (error) {
    if (!opened) throw error;
    report('warn', `Only a part of the journal ${key} can be used: ${(error as Error).message}`);
  }
  playback.vehicle?.recording.timeline.release();
  if (playback.vehicle?.recording.armed) return playback.vehicle;
  playback.engine.stop('interrupted');
  if (!opened) throw new Error('It ends before the vehicle is armed.');
  return undefined;
}

/**
 * Takes up what an earlier run left: staged files are given their names, and journals are read back.
 * Gives the vehicles whose flights may still be going on, oldest first. It never rejects.
 */
export async function recover(store: Store, options: StoreOptions): Promise<Vehicle[]> {
  const { out, report } = options;
  const names = await namesIn(journalFolder(out)).catch((error: unknown): string[] => {
    report('warn', `Cannot look for journals in ${journalFolder(out)}: ${writeFailure(error)}.`);
    return [];
  });
  const staged = new Map<string, string>();
  const vehicles: Vehicle[] = [];
  for (const name of names) {
    const [, key, stem] = READY_NAME.exec(name) ?? [];
    if (key && stem) staged.set(key, stem);
    store.reserveNumber(parseKey(name)?.number ?? 0);
    if (name.endsWith('.part')) await unlink(join(journalFolder(out), name)).catch(() => {});
  }
  for (const [key, stem] of staged) store.publisher.add({ key, stem });
  for (const key of names.flatMap((name) => /^(.+)\.tlog$/.exec(name)?.[1] ?? [])) {
    if (staged.has(key)) continue;
    try {
      const vehicle = await readBack(store, options, key);
      if (vehicle) vehicles.push(vehicle);
      // However many journals there are, only a few flights wait in memory.
      if (!store.publisher.trouble.message) await store.publisher.run();
    } catch (error) {
      await setAside(options, key, (error as Error).message);
    }
  }
  return vehicles;
}
