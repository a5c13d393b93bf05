import type { MfxFile } from '../parse.js';
import { eventsOf } from '../view/events.js';
import { altitudeRef, type Position, Track } from '../view/track.js';
import { clockOf, decimal, element, escapeMarkup, linesOf, titleOf } from './common.js';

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

/** KML 2.2: the track with its time span, and a folder of the events that have a position. */
export function* toKml(file: MfxFile): Generator<string> {
  const track = new Track(file);
  const utc = clockOf(file);
  const mode = ALTITUDE_MODES.get(altitudeRef(file));
  yield '<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2">\n';
  yield `<Document>${element('name', titleOf(file))}\n`;
  yield '<Style id="track"><LineStyle><color>ff0080ff</color><width>3</width></LineStyle></Style>\n';
  yield '<Folder><name>Track</name>\n';
  if (track.length > 0) {
    const span = element('begin', utc(track.point(0).t)) + element('end', utc(track.point(track.length - 1).t));
    const lines = linesOf(track);
    yield `<Placemark>${element('name', titleOf(file))}${span && `<TimeSpan>${span}</TimeSpan>`}`;
    yield `<styleUrl>#track</styleUrl>${lines.length > 1 ? '<MultiGeometry>' : ''}`;
    for (const line of lines) yield* geometry(line, mode);
    yield `${lines.length > 1 ? '</MultiGeometry>' : ''}</Placemark>\n`;
  }
  yield '</Folder>\n<Folder><name>Events</name>\n';
  for (const { t, type, severity, detail, position } of eventsOf(file, track)) {
    if (!position) continue;
    const when = element('when', utc(t));
    // Viewers show a description as HTML, so it is escaped once for them and once for XML.
    const description = element('description', escapeMarkup([severity, detail].filter(Boolean).join(': ')));
    yield `<Placemark>${element('name', type)}${description}${when && `<TimeStamp>${when}</TimeStamp>`}`;
    yield* geometry([position], mode);
    yield '</Placemark>\n';
  }
  yield '</Folder>\n</Document>\n</kml>\n';
}
