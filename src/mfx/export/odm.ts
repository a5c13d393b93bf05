// OpenDroneMap's geo.txt: a projection, then "name lon lat [altitude [yaw pitch roll]]" for each picture.
import type { MfxFile } from '../parse.js';
import type { Attitude } from '../view/events.js';
import { photosOf } from '../view/photos.js';
import { altitudeRef } from '../view/track.js';
import { plural } from '../view/wording.js';
import { decimal, ExportRefusal } from './common.js';
import { matchPictures, type Picture } from './match-pictures.js';

const RADIANS = Math.PI / 180;
const HOW = {
  name: 'by the file names that the camera reported',
  time: 'in order, and their EXIF times agree',
  order: 'by the order of their names alone, as they have no EXIF times to check it by',
};

/**
 * Yaw, pitch and roll for a camera that looks straight down at zero, with the top of its picture to the north.
 * MAVLink's looks ahead at zero. Adding 90° to the pitch is right only without roll, so the axes are turned.
 */
function fromNadir({ roll, pitch, yaw }: Attitude): number[] {
  const [r, p, y] = [roll * RADIANS, pitch * RADIANS, yaw * RADIANS];
  const { sin, cos, atan2, hypot } = Math;
  const top = {
    north: -(cos(y) * sin(p) * cos(r) + sin(y) * sin(r)),
    east: -(sin(y) * sin(p) * cos(r) - cos(y) * sin(r)),
    up: cos(p) * cos(r),
  };
  const level = hypot(top.north, top.east);
  // Looking dead ahead, the top points at the sky and has no bearing.
  const angles =
    level < 1e-9
      ? [y, atan2(top.up, 0), 0]
      : [atan2(top.east, top.north), atan2(top.up, level), atan2(cos(p) * sin(r), -sin(p))];
  const hundredths = angles.map((radians) => Math.round((100 * radians) / RADIANS));
  return hundredths.map((angle, i) => (i === 0 ? (angle + 36_000) % 36_000 : angle) / 100);
}

/** The lines of the file, and what its user should know of them. */
export function toGeoTxt(
  file: MfxFile,
  pictures: readonly Picture[],
  camera: string | undefined,
): { lines: string[]; notes: string[] } {
  const odd = pictures.find(({ name }) => /^#|[\s\p{Cc}]/u.test(name));
  if (odd)
    throw new ExportRefusal(`geo.txt cannot name "${odd.name}": it allows no space, and no "#" first. Rename it.`);
  const photos = [...photosOf(file)].filter((photo) => camera === undefined || photo.camera === camera);
  const { pairs, by } = matchPictures(pictures, photos);
  const lines = ['EPSG:4326\n'];
  const counts = { unplaced: 0, fromTrack: 0, unturned: 0 };
  for (const [{ name }, { position, placed, attitude }] of pairs) {
    if (!position) {
      counts.unplaced++;
      continue;
    }
    const cells = [position.lon, position.lat];
    if (altitudeRef(file) === 'MSL' && Number.isFinite(position.altM)) cells.push(position.altM);
    // The vehicle's attitude says nothing of a camera on a gimbal, or on an unknown mount.
    const angles = attitude?.of === 'camera' && cells.length === 3 ? fromNadir(attitude) : [Number.NaN];
    if (angles.every(Number.isFinite)) cells.push(...angles);
    else counts.unturned++;
    if (placed) {
      counts.fromTrack++;
      lines.push(`# ${name}: position from the track\n`);
    }
    lines.push(`${name} ${cells.map(decimal).join(' ')}\n`);
  }
  if (counts.unplaced === pairs.length)
    throw new ExportRefusal(`None of the ${plural(pairs.length, 'photo')} has a position.`);
  const unused = photos.length - new Set(pairs.map(([, photo]) => photo)).size;
  const notes = [
    `${plural(pairs.length, 'picture')} matched ${HOW[by]}.`,
    unused > 0 && `the folder has no picture for ${plural(unused, 'photo event')}.`,
    counts.unplaced > 0 && `left out for want of a position: ${plural(counts.unplaced, 'picture')}.`,
    counts.fromTrack > 0 && `placed on the track by their time: ${plural(counts.fromTrack, 'picture')}.`,
    counts.unturned > 0 && `without angles, which only a camera can give: ${plural(counts.unturned, 'picture')}.`,
    altitudeRef(file) !== 'MSL' && 'its altitudes are not above sea level, so they are left out.',
  ];
  return { lines, notes: notes.filter((note) => note !== false) };
}
