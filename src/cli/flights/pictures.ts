import { open, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import readExif from 'exif-reader';
import type { Picture } from '../../mfx/export/match-pictures.js';
import { causeOf } from './read.js';

/** What OpenDroneMap takes. Names with a dot first are a file system's own, and `_mask` files are its masks. */
const PICTURE = /^(?!\.)(?!.*_mask\.\w+$).*\.(jpe?g|png|bmp|tiff?|dng|nef)$/is;
/** EXIF comes first in a JPEG, and is at most 64 KiB. */
const HEAD_BYTES = 1 << 17;

function takenS(head: Buffer): number {
  const isTiff = /^(II\*\0|MM\0\*)/.test(head.toString('latin1', 0, 4));
  const start = isTiff ? 0 : head.indexOf('Exif\0\0');
  if (start < 0) return Number.NaN;
  try {
    const { DateTimeOriginal: date, SubSecTimeOriginal: fraction } = readExif(head.subarray(start)).Photo ?? {};
    return (date instanceof Date ? date.getTime() / 1000 : Number.NaN) + (Number(`0.${fraction?.trim() ?? ''}`) || 0);
  } catch {
    return Number.NaN;
  }
}

async function readPicture(path: string, head: Buffer): Promise<number> {
  const handle = await open(path);
  try {
    const { bytesRead } = await handle.read(head, 0, head.length, 0);
    return takenS(head.subarray(0, bytesRead));
  } finally {
    await handle.close();
  }
}

/** The pictures in a folder, not below it, each with the time at which it was taken. */
export async function readPictures(folder: string): Promise<Picture[]> {
  const head = Buffer.alloc(HEAD_BYTES);
  const pictures: Picture[] = [];
  let path = folder;
  try {
    for (const entry of await readdir(folder, { withFileTypes: true })) {
      if (!PICTURE.test(entry.name) || !(entry.isFile() || entry.isSymbolicLink())) continue;
      path = join(folder, entry.name);
      pictures.push({ name: entry.name, takenS: await readPicture(path, head) });
    }
  } catch (cause) {
    throw new Error(`${path}: ${causeOf(cause)}`, { cause });
  }
  return pictures.sort((a, b) => (a.name < b.name ? -1 : 1));
}
