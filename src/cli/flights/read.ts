import { createReadStream } from 'node:fs';
import { readdir, readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { checkSize } from '../../mfx/limits.js';
import { type MfxFile, parseMfx } from '../../mfx/parse.js';
import { printable } from '../../mfx/text.js';

const CAUSES = new Map([
  ['ENOENT', 'No such file or folder. Check the path.'],
  ['ENOTDIR', 'A part of the path is a file, not a folder. Check the path.'],
  ['EISDIR', 'This is a folder. Name a file in it.'],
  ['EACCES', 'Permission denied. Check its owner and mode with "ls -l".'],
  ['EROFS', 'The disk is read-only. Choose another place with --output.'],
  ['ENOSPC', 'The disk is full. Free some space, or choose another place with --output.'],
]);

/** Why a file could not be read or written, with the remedy where there is a usual one. */
export function causeOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return CAUSES.get((error as NodeJS.ErrnoException).code ?? '') ?? error.message;
}

/** A line on stderr about one file. */
export function tell(path: string, message: string): void {
  console.error(printable(`mfx-recorder: ${path}: ${message}`));
}

/** A whole file, or standard input for `-`. One past the size limit is refused before it is read. */
export async function readBytes(path: string): Promise<Buffer> {
  const stats = path === '-' ? undefined : await stat(path);
  if (stats?.isFile()) {
    checkSize(stats.size);
    return readFile(path);
  }
  const pieces: Buffer[] = [];
  let size = 0;
  for await (const piece of (stats ? createReadStream(path) : process.stdin) as AsyncIterable<Buffer>) {
    size += piece.length;
    checkSize(size);
    pieces.push(piece);
  }
  return Buffer.concat(pieces);
}

/** Reads a flight, and warns of signs of damage. What it throws names the file. */
export async function readFlight(path: string): Promise<MfxFile> {
  try {
    const file = parseMfx(await readBytes(path));
    for (const name of ['trajectory', 'events'] as const) {
      if (file[name].checksum !== 'mismatch') continue;
      tell(path, `warning: the [${name}] checksum does not match: rows were changed or lost after recording.`);
    }
    // No checksum covers whole sections that are lost, but the recorder always ends a file with this one.
    if (file.meta.producer === 'mfx-recorder' && !('anomalies' in file.index)) {
      tell(path, 'warning: the [index] at its end is missing. Is the file cut short? Copy it again.');
    }
    return file;
  } catch (cause) {
    throw new Error(`${path}: ${causeOf(cause)}`, { cause });
  }
}

async function findUnder(folder: string): Promise<string[]> {
  const found: string[][] = [];
  // A folder that cannot be listed is passed on like a file, so that reading it reports the cause.
  const entries = await readdir(folder, { withFileTypes: true }).catch(() => undefined);
  if (!entries) return [folder];
  for (const entry of entries) {
    const path = join(folder, entry.name);
    // Hidden files include the "._" ones that macOS leaves on a memory card.
    if (entry.name.startsWith('.') || entry.name === 'lost+found') continue;
    if (entry.isDirectory()) found.push(await findUnder(path));
    else if (/\.mfx$/i.test(entry.name)) found.push([path]);
  }
  return found.flat().sort();
}

/** The paths, with each folder replaced by the .mfx files in and below it. Throws when that leaves none. */
export async function findFlights(paths: readonly string[]): Promise<string[]> {
  const files = (await Promise.all(paths.map((path) => (path === '-' ? [path] : findUnder(path))))).flat();
  if (files.length === 0) throw new Error(`There is no .mfx file in ${paths.join(', ')}.`);
  return [...new Set(files)];
}
