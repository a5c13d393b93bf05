import type { MfxFile } from '../parse.js';
import { eventsOf, isPicture } from '../view/events.js';
import { attitudeFinder, describeGeotag } from '../view/photos.js';
import { altitudeRef, type Position, Track } from '../view/track.js';
import { clockOf, decimal, element, escapeMarkup, linesOf, titleOf } from './common.js';

export const KML_START = '<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2">\n';
export const TRACK_STYLE = '<Style id="track"><LineStyle><color>ff0080ff</color><width>3</width></LineStyle></Style>\n';

const ALTITUDE_MODES = new Map([
  ['MSL', 'absolute'],
  ['AGL', 'relativeToGround'],
]);

function coordinates({ lat, lon, altM }: Position): string {
  return `${decimal(lon)},${decimal(lat)}${Number.isFinite(altM) ? `,${decimal(altM)}` : ''}\n`;
}

function* geometry(points: readonly Position[], mode: string | undefined): Generator<string> {
  const tag = points.length > 1 ? 'LineString' : 'Point';
  const raised = mode && Number.isFinite(points[0]?.altM);
  yield `<${tag}><altitudeMode>${raised ? mode : 'clampToGround'}</altitudeMode><coordinates>\n`;
  for (const point of points) yield coordinates(point);
  yield `</coordinates></${tag}>`;
}

/** The time span, style and line of a track that has points. */
export function* trackGeometry(file: MfxFile, track: Track): Generator<string> {
  const utc = clockOf(file);
  const span = element('begin', utc(track.point(0).t)) + element('end', utc(track.point(track.length - 1).t));
  const lines = linesOf(track);
  yield `${span && `<TimeSpan>${span}</TimeSpan>`}<styleUrl>#track</styleUrl>`;
  if (lines.length > 1) yield '<MultiGeometry>';
  for (const line of lines) yield* geometry(line, ALTITUDE_MODES.get(altitudeRef(file)));
  if (lines.length > 1) yield '</MultiGeometry>';
}

/** KML 2.2: the track with its time span, and a folder of the events that have a position. */
export function* toKml(file: MfxFile): Generator<string> {
  const track = new Track(file);
  const utc = clockOf(file);
  const mode = ALTITUDE_MODES.get(altitudeRef(file));
  yield KML_START;
  yield `<Document>${element('name', titleOf(file))}\n`;
  yield TRACK_STYLE;
  yield '<Folder><name>Track</name>\n';
  if (track.length > 0) {
    yield `<Placemark>${element('name', titleOf(file))}`;
    yield* trackGeometry(file, track);
    yield '</Placemark>\n';
  }
  yield '</Folder>\n<Folder><name>Events</name>\n';
  const attitudeOf = attitudeFinder(file);
  for (const event of eventsOf(file, track)) {
    const { t, type, severity, detail, position } = event;
    if (!position) continue;
    const when = element('when', utc(t));
    const geotag = isPicture(event) && describeGeotag(event, attitudeOf(event));
    const text = [[severity, detail].filter(Boolean).join(': '), geotag].filter(Boolean).join('; ');
    // Viewers show a description as HTML, so it is escaped once for them and once for XML.
    const description = element('description', escapeMarkup(text));
    yield `<Placemark>${element('name', type)}${description}${when && `<TimeStamp>${when}</TimeStamp>`}`;
    yield* geometry([position], mode);
    yield '</Placemark>\n';
  }
  yield '</Folder>\n</Document>\n</kml>\n';
}
