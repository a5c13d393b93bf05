import type { MfxFile } from '../parse.js';
import type { MfxTable } from '../table.js';
import { formatName, printable } from '../text.js';
import { attitudeKeys, photosOf, positionFrom } from '../view/photos.js';
import { altitudeRef } from '../view/track.js';
import { clockOf, decimal } from './common.js';

const NUMBER = /^-?\d+(\.\d+)?([eE][+-]?\d+)?$/;

function field(cell: string | number | null | undefined): string {
  if (typeof cell === 'number') return Number.isFinite(cell) ? decimal(cell) : '';
  if (!cell || NUMBER.test(cell)) return cell ?? '';
  // An apostrophe keeps a spreadsheet from running a formula. In many locales a semicolon starts a cell too.
  const text = printable(cell).replace(/(^|;)(?=[\s"]*[=+@-])/g, "$1'");
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function record(cells: readonly (string | number | null | undefined)[]): string {
  return `${cells.map(field).join(',')}\r\n`;
}

/** A whole table with the digits that the file has, after a column of UTC times. */
export function* tableCsv(file: MfxFile, table: MfxTable): Generator<string> {
  const utc = clockOf(file);
  const times = table.numbers('t');
  yield record(['time_utc', ...table.columns.map(({ name }) => name)]);
  for (let row = 0; row < table.length; row++) yield record([utc(times?.[row] ?? Number.NaN), ...table.row(row)]);
}

/** A row for each picture that was taken. */
export function* photosCsv(file: MfxFile): Generator<string> {
  const utc = clockOf(file);
  const altitude = `alt_${formatName(altitudeRef(file).toLowerCase())}_m`;
  const names = ['image', 'camera', 'file', 'time_utc', 't', 'lat', 'lon', altitude, 'position_from', 'detail'];
  yield record([...names, ...Object.keys(attitudeKeys(undefined))]);
  for (const photo of photosOf(file)) {
    const { image, camera, fileName, t, detail, position, attitude } = photo;
    const place = [position?.lat, position?.lon, position?.altM, positionFrom(photo)];
    yield record([image, camera, fileName, utc(t), t, ...place, detail, ...Object.values(attitudeKeys(attitude))]);
  }
}
