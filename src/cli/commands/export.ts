import { extname } from 'node:path';
import { photosCsv, tableCsv } from '../../mfx/export/csv.js';
import { toGeoJson } from '../../mfx/export/geojson.js';
import { toGpx } from '../../mfx/export/gpx.js';
import { toKml } from '../../mfx/export/kml.js';
import type { MfxFile } from '../../mfx/parse.js';
import { parseDate, textOf } from '../../mfx/values.js';
import { altitudeRef, Track } from '../../mfx/view/track.js';
import { readFlight, tell } from '../flights/read.js';
import { checkOutput, writeOutput } from '../flights/write.js';
import { type Command, UsageError } from '../parsing/command.js';

const TABLES = {
  trajectory: (file: MfxFile) => tableCsv(file, file.trajectory),
  events: (file: MfxFile) => tableCsv(file, file.events),
  photos: photosCsv,
};
const MAPS = { gpx: toGpx, kml: toKml, geojson: toGeoJson };
const FORMATS = [...Object.keys(MAPS), 'csv'];

type Format = keyof typeof MAPS | 'csv';

interface Flags {
  format?: Format;
  table?: keyof typeof TABLES;
  output?: string;
}

function formatOf({ format, table, output = '' }: Flags): Format {
  const ending = extname(output).slice(1).toLowerCase();
  const chosen = format ?? (FORMATS.includes(ending) ? (ending as Format) : table && 'csv');
  if (!chosen) throw new UsageError(`--format is missing. Choose one of: ${FORMATS.join(', ')}.`);
  if (table && chosen !== 'csv') throw new UsageError('--table goes with --format csv only.');
  return chosen;
}

/** Where the result differs from what its user would assume. */
function* caveats(file: MfxFile, format: Format): Generator<string> {
  if (Number.isNaN(parseDate(file.meta.date_start))) yield 'date_start is no ISO 8601 date, so there are no UTC times.';
  if (format === 'csv') return;
  const crs = textOf(file.meta.crs) ?? 'WGS84';
  if (!/^(WGS.?84|EPSG:4326)$/i.test(crs)) yield `its crs is ${crs}, but the positions are written as if WGS84.`;
  if (new Track(file).length === 0) yield 'the flight has no positions, so there is no track.';
  const reference = altitudeRef(file);
  if (reference === 'AGL' && format !== 'kml') {
    yield 'its altitudes are above ground, so they are written as height_agl_m and not as elevations.';
  } else if (reference !== 'AGL' && reference !== 'MSL') {
    yield `its altitude_ref is ${reference}, not MSL or AGL, so the track lies on the ground.`;
  }
}

export const command: Command<Flags> = {
  usage: 'FILE --format gpx|kml|geojson|csv [--output FILE]',
  words: [1, 1],
  flags: {
    format: { type: 'string', choices: FORMATS, describe: 'What to write (default: by the ending of --output)' },
    table: { type: 'string', choices: Object.keys(TABLES), describe: 'Which rows a CSV holds (default: trajectory)' },
    output: { type: 'string', describe: 'The file to write (default: standard output)' },
  },
  examples: [
    ['export flight.mfx --output flight.kml', 'The track and events for Google Earth'],
    ['export flight.mfx --format csv', 'Every column of the trajectory, with UTC times'],
    ['export flight.mfx --format csv --table photos', 'A geotag for each picture'],
  ],
  async run([path = ''], flags) {
    const { table = 'trajectory', output = '-' } = flags;
    const format = formatOf(flags);
    await checkOutput(path, output);
    const file = await readFlight(path);
    for (const caveat of caveats(file, format)) tell(path, `note: ${caveat}`);
    await writeOutput(output, format === 'csv' ? TABLES[table](file) : MAPS[format](file));
    return 0;
  },
};
