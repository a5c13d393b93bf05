// Which file in a folder is which photo event. One slip would misplace every picture after it, so doubt is refused.
import type { Photo } from '../view/photos.js';
import { plural } from '../view/wording.js';
import { ExportRefusal } from './common.js';

export interface Picture {
  readonly name: string;
  /** By the camera's clock, which need not be set. NaN when the picture does not say. */
  readonly takenS: number;
}

export interface Match {
  readonly pairs: readonly (readonly [Picture, Photo])[];
  /** `order` alone is the weakest: the counts agree, and the pictures have no times to check it by. */
  readonly by: 'name' | 'time' | 'order';
}

/** EXIF counts whole seconds, and a shutter's lag varies. */
const SLACK_S = 1.5;
/** 200 ppm, which is a poor quartz clock. */
const DRIFT = 2e-4;

/** A camera may report a path or a URL, and a card may change the case. */
const keyOf = (name: string): string => name.slice(name.search(/[^/\\]*$/)).toLowerCase();
const stemOf = (name: string): string => keyOf(name).replace(/\.\w+$/, '');

/** Undefined when the names do not help: the events have none, or the files were renamed. */
function byName(pictures: readonly Picture[], photos: readonly Photo[], counts: string): Match | undefined {
  const named = new Map<string, Photo[]>();
  for (const photo of photos) {
    // A raw file that was developed keeps only its stem.
    if (photo.fileName) named.set(stemOf(photo.fileName), [...(named.get(stemOf(photo.fileName)) ?? []), photo]);
  }
  const found = pictures.map((picture) => {
    const alike = named.get(stemOf(picture.name)) ?? [];
    const same =
      alike.length > 1 ? alike.filter(({ fileName = '' }) => keyOf(fileName) === keyOf(picture.name)) : alike;
    return { picture, alike, photo: same.length === 1 ? same[0] : undefined };
  });
  if (found.every(({ alike }) => alike.length === 0)) return undefined;
  const strays = found.filter(({ photo }) => !photo).map(({ picture }) => picture.name);
  if (strays.length === 0) return { by: 'name', pairs: found.map(({ picture, photo }) => [picture, photo as Photo]) };
  // A camera that gives one name to all its pictures, or names only some, says nothing by it.
  if (named.size < photos.length && pictures.length === photos.length && found.every(({ photo }) => !photo)) return;
  throw new ExportRefusal(
    `${counts}. ${pictures.length - strays.length} match by name, but no single event names ` +
      `${strays.slice(0, 3).join(', ')}${strays.length > 3 ? ` and ${strays.length - 3} more` : ''}. ` +
      'Move those out of the folder.',
  );
}

/** The first picture whose time, counted from those before it, is not its event's. */
function firstOutOfStep(pictures: readonly Picture[], photos: readonly Photo[]): Picture | undefined {
  let [least, most] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  return pictures.slice(0, photos.length).find(({ takenS }, i) => {
    const { t } = photos[i] as Photo;
    [least, most] = [Math.min(least, takenS - t), Math.max(most, takenS - t)];
    return !(most - least <= SLACK_S + DRIFT * Math.abs(t - (photos[0] as Photo).t));
  });
}

/** Pairs every picture with its event, or throws with the counts. */
export function matchPictures(pictures: readonly Picture[], photos: readonly Photo[]): Match {
  const counts = `The folder has ${plural(pictures.length, 'picture')} and the flight ${plural(photos.length, 'photo event')}`;
  if (pictures.length === 0 || photos.length === 0) throw new ExportRefusal(`${counts}, so there is nothing to match.`);
  const named = byName(pictures, photos, counts);
  if (named) return named;
  const cameras = [...new Set(photos.map(({ camera }) => camera))];
  if (cameras.length > 1) {
    const each = cameras.map((id) => `${photos.filter(({ camera }) => camera === id).length} of camera ${id ?? '?'}`);
    throw new ExportRefusal(`${counts}: ${each.join(', ')}. Say whose pictures these are with --camera.`);
  }
  // A camera without a clock stamps all its pictures alike.
  const timed =
    pictures.every(({ takenS }) => !Number.isNaN(takenS)) && new Set(pictures.map((p) => p.takenS)).size > 1;
  const { compare } = new Intl.Collator('en', { numeric: true });
  const ordered = pictures.toSorted((a, b) => (timed ? a.takenS - b.takenS : 0) || compare(a.name, b.name));
  const events = photos.toSorted((a, b) => a.t - b.t);
  const slip = timed ? firstOutOfStep(ordered, events) : undefined;
  if (slip || ordered.length !== events.length) {
    const where = slip ? ` By their times they are out of step at ${slip.name}, or just before it.` : '';
    throw new ExportRefusal(
      `${counts}, and they cannot be matched surely.${where} The folder must hold one picture for each event: ` +
        'move out test shots and other flights. "--table photos" lists the events.',
    );
  }
  return { by: timed ? 'time' : 'order', pairs: ordered.map((picture, i) => [picture, events[i] as Photo]) };
}
