import type { MfxFile } from '../parse.js';
import { textOf } from '../values.js';
import { eventsOf, isPicture } from '../view/events.js';
import { attitudeFinder, attitudeKeys, positionFrom } from '../view/photos.js';
import { altitudeRef, type Position, Track, type TrackPoint } from '../view/track.js';
import { clockOf, linesOf, titleOf, toJson } from './common.js';

/** GeoJSON (RFC 7946): a feature for the track, then one for each event. */
export function* toGeoJson(file: MfxFile): Generator<string> {
  const track = new Track(file);
  const utc = clockOf(file);
  const reference = altitudeRef(file);
  // A third coordinate is an elevation, so a height above ground becomes a property.
  const aboveGround = reference === 'AGL';
  const coordinates = ({ lat, lon, altM }: Position): number[] =>
    reference === 'MSL' && Number.isFinite(altM) ? [lon, lat, altM] : [lon, lat];
  yield '{"type":"FeatureCollection","features":[';
  let separator = '\n';
  if (track.length > 0) {
    const lines = linesOf(track);
    const type = lines.length > 1 ? 'MultiLineString' : track.length > 1 ? 'LineString' : 'Point';
    const shaped = (pick: (point: TrackPoint) => unknown): unknown => {
      const all = lines.map((line) => line.map(pick));
      return type === 'MultiLineString' ? all : type === 'LineString' ? all[0] : all[0]?.[0];
    };
    const properties = {
      type: 'track',
      name: titleOf(file),
      flight_id: textOf(file.meta.id),
      time: utc(track.point(0).t),
      end_time: utc(track.point(track.length - 1).t),
      altitude_ref: reference,
      coordinateProperties: {
        times: shaped(({ t }) => utc(t)),
        height_agl_m: aboveGround ? shaped(({ altM }) => altM) : undefined,
      },
    };
    yield separator + toJson({ type: 'Feature', properties, geometry: { type, coordinates: shaped(coordinates) } });
    separator = ',\n';
  }
  const attitudeOf = attitudeFinder(file);
  for (const event of eventsOf(file, track)) {
    const { t, type, severity, detail, position } = event;
    const properties = {
      type,
      time: utc(t),
      t,
      severity,
      detail,
      height_agl_m: aboveGround ? position?.altM : undefined,
      ...(isPicture(event) && { position_from: positionFrom(event), ...attitudeKeys(attitudeOf(event)) }),
    };
    const geometry = position ? { type: 'Point', coordinates: coordinates(position) } : null;
    yield separator + toJson({ type: 'Feature', properties, geometry });
    separator = ',\n';
  }
  yield '\n]}\n';
}
