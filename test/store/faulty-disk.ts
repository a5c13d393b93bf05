// Stands between the store and real files: `vi.mock('node:fs/promises', ...)` with what `wrap` gives.
import { fstatSync, readdirSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as turn } from 'node:timers/promises';
import { onTestFinished } from 'vitest';

const PATH_CALLS = ['mkdir', 'readdir', 'rename', 'stat', 'unlink'];
const FILE_CALLS = ['read', 'write', 'writeFile', 'truncate', 'sync', 'datasync', 'close'];
const handles = new Set<{ close(): Promise<void> }>();
/** By inode, how much of a written file would survive a power cut. */
const syncedBytes = new Map();
let running = 0;

export const disk = {
  /** Asked before each call. It gives an error code, `hang`, a promise to wait for, or nothing. */
  fault: (_call) => undefined,
};

async function call(name, path, run, position = undefined) {
  const fault = disk.fault({ name, path: String(path), position });
  if (fault === 'hang') return new Promise(() => {});
  if (typeof fault === 'string') throw Object.assign(new Error(`${fault}: ${name} ${path}`), { code: fault });
  running++;
  try {
    await fault;
    return await run();
  } finally {
    running--;
  }
}

function wrapFile(file, path, flags) {
  const stats = fstatSync(file.fd);
  if ((flags ?? 'r') !== 'r' && stats.size === 0) syncedBytes.set(stats.ino, 0);
  handles.add(file);
  const sync = () => void (stats.isFile() && syncedBytes.set(stats.ino, fstatSync(file.fd).size));
  const methods = FILE_CALLS.map((name) => [
    name,
    (...args) => call(name, path, () => (name.endsWith('sync') ? sync() : file[name](...args)), args[3]),
  ]);
  return Object.fromEntries(methods);
}

export function wrap(fs) {
  const calls = PATH_CALLS.map((name) => [name, (...args) => call(name, args[0], () => fs[name](...args))]);
  const open = (path, flags) => call('open', path, async () => wrapFile(await fs.open(path, flags), path, flags));
  return { ...fs, ...Object.fromEntries(calls), open };
}

/** Ends the recorder that uses the disk. Given a folder, it also drops what was not synced there. */
export async function crash(folder = undefined) {
  disk.fault = () => 'hang';
  do await turn();
  while (running > 0);
  await Promise.all([...handles].map((file) => file.close()));
  handles.clear();
  for (const name of folder ? readdirSync(folder, { recursive: true, encoding: 'utf8' }) : []) {
    const stats = statSync(join(folder, name));
    if (stats.isFile() && syncedBytes.get(stats.ino) < stats.size)
      truncateSync(join(folder, name), syncedBytes.get(stats.ino));
  }
  syncedBytes.clear();
  disk.fault = () => undefined;
}

export const resetDiskAfterTest = () => onTestFinished(() => crash());
