import { XMLParser } from 'fast-xml-parser';
import { expect, test } from 'vitest';
import { photosCsv, tableCsv } from '../../src/mfx/export/csv.js';
import { toGeoJson } from '../../src/mfx/export/geojson.js';
import { toGpx } from '../../src/mfx/export/gpx.js';
import { toKml } from '../../src/mfx/export/kml.js';
import { parseMfx } from '../../src/mfx/index.js';
import { flightText } from '../support/mfx-samples.js';

const exported = async (exporter, options = {}) => [...exporter(parseMfx(await flightText(options)))].join('');
const xml = (text) =>
  new XMLParser({ ignoreAttributes: false, attributeNamePrefix: '', htmlEntities: true }).parse(text);
const features = async (options) => JSON.parse(await exported(toGeoJson, options)).features;
const eventsCsv = (file) => tableCsv(file, file.events);
const ACROSS = {
  points: [
    [0, -16, 179.999, 10],
    [4, -16.004, -179.997, 50],
  ],
  events: [[3, 'mark', 'info', 'x']],
};

test('GPX has each point with its elevation and UTC time, and events as waypoints', async () => {
  const { gpx } = xml(await exported(toGpx));
  expect(gpx.trk.trkseg.trkpt[1]).toEqual({ lat: '47.001', lon: '8', ele: 410, time: '2026-05-04T10:00:01.000Z' });
  expect(gpx.wpt[3]).toMatchObject({ lat: '47.0015', name: 'message', desc: 'Battery low', type: 'critical' });
});

test('GPX numbers have no exponent, and no longitude of 180', async () => {
  expect(await exported(toGpx, { points: [[0, 1e-7, 180]] })).toContain('<trkpt lat="0.000000100000" lon="-180">');
});

test('KML has the line in longitude, latitude order with its time span', async () => {
  const { LineString, TimeSpan } = xml(await exported(toKml)).kml.Document.Folder[0].Placemark;
  expect(LineString).toEqual({ altitudeMode: 'absolute', coordinates: '8,47,400\n8,47.001,410\n8,47.002,420' });
  expect(TimeSpan).toEqual({ begin: '2026-05-04T10:00:00.000Z', end: '2026-05-04T10:00:02.000Z' });
});

test('markup in a KML description stays text after the viewer has decoded the XML', async () => {
  const kml = await exported(toKml, { events: [[0, 'message', 'info', '<img src=x>']] });
  expect(xml(kml).kml.Document.Folder[1].Placemark.description).not.toContain('<');
});

test('a height above ground is never passed off as an elevation', async () => {
  const options = { meta: { altitude_ref: 'AGL' } };
  const gpx = await exported(toGpx, options);
  expect(gpx).not.toContain('<ele>');
  expect(gpx).toContain('<mfx:height_agl_m>410<');
  expect(await exported(toKml, options)).toContain('relativeToGround');
  expect(await exported(photosCsv, options)).toContain('alt_agl_m');
  const [track] = await features(options);
  expect(track.geometry.coordinates[0]).toEqual([8, 47]);
  expect(track.properties.coordinateProperties.height_agl_m).toEqual([400, 410, 420]);
});

test('the track is cut at the antimeridian, and an event is placed the short way round', async () => {
  const [track, event] = await features(ACROSS);
  expect(track.geometry).toEqual({
    type: 'MultiLineString',
    coordinates: [
      [
        [179.999, -16, 10],
        [180, -16.001, 20],
      ],
      [
        [-180, -16.001, 20],
        [-179.997, -16.004, 50],
      ],
    ],
  });
  expect(event.geometry.coordinates).toEqual([-179.998, -16.003, 40]);
  expect(xml(await exported(toGpx, ACROSS)).gpx.trk.trkseg).toHaveLength(2);
  expect(xml(await exported(toKml, ACROSS)).kml.Document.Folder[0].Placemark.MultiGeometry.LineString).toHaveLength(2);
});

test('a point without a position is left out, and one without altitude keeps the line level', async () => {
  const [track] = await features({ points: [[0, 47, 8], [1], [2, 47.1, 8, 5], [3, 47.2, 8]] });
  expect(track.geometry.coordinates).toEqual([
    [8, 47, 5],
    [8, 47.1, 5],
    [8, 47.2, 5],
  ]);
});

test('one point is a Point, and none leaves only the events', async () => {
  expect((await features({ points: [[0, 47, 8]] }))[0].geometry).toEqual({ type: 'Point', coordinates: [8, 47] });
  const types = (await features({ points: [] })).map(({ geometry }) => geometry?.type);
  expect(types).toEqual(['Point', 'Point', 'Point', undefined]);
});

test('an event long after the last point is given no position', async () => {
  expect((await features({ events: [[60, 'mark', 'info', 'late']] }))[1].geometry).toBeNull();
});

test.each([
  ['=1+1', "'=1+1"],
  [' @SUM(A1)', "' @SUM(A1)"],
  ['-2+3', "'-2+3"],
  ['a;+cmd', `"a;'+cmd"`],
  ['-12.5', '-12.5'],
  ['one, two', '"one, two"'],
])('CSV writes the text %s as %s', async (detail, cell) => {
  const csv = await exported(eventsCsv, { events: [[0, 'message', 'info', detail]] });
  expect(csv.split('\r\n')[1]).toBe(`2026-05-04T10:00:00.000Z,0.000,message,info,${cell},,,`);
});

test('photo geotags leave out failed pictures, and say where a position came from', async () => {
  const events = [
    [0.5, 'photo', 'info', 'image 1, camera 100, file a.jpg', 47.0005, 8.0001, 405],
    [1, 'photo', 'warning', 'image 2 failed, camera 100'],
    [1.5, 'photo', 'info', 'nadir'],
  ];
  expect((await exported(photosCsv, { events })).split('\r\n')).toEqual([
    'image,camera,file,time_utc,t,lat,lon,alt_msl_m,position_from,detail,roll,pitch,yaw,attitude_of',
    '1,100,a.jpg,2026-05-04T10:00:00.500Z,0.5,47.0005,8.0001,405,event,"image 1, camera 100, file a.jpg",,,,',
    ',,,2026-05-04T10:00:01.500Z,1.5,47.0015,8,415,track,nadir,,,,',
    '',
  ]);
});
