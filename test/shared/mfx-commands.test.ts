import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run, SHARED, tempFolder } from '../support/cli.js';
import { flightText, saved } from '../support/mfx-samples.js';

const verdicts = JSON.parse(readFileSync(join(SHARED, 'mfx/verdicts.json'), 'utf8'));
const valid = Object.keys(verdicts).filter((name) => verdicts[name].every((rule) => rule > 'V10'));
const MAPS = ['gpx', 'kml', 'geojson'];

/** What GDAL reads from an export. */
async function throughGdal(path, format) {
  const output = join(tempFolder(), `flight.${format}`);
  expect((await run(['export', path, '--output', output])).code).toBe(0);
  const { error, status, stdout, stderr } = spawnSync('ogrinfo', ['-ro', '-al', output], { encoding: 'utf8' });
  expect({ error, status, stderr }).toEqual({ error: undefined, status: 0, stderr: '' });
  return stdout;
}

test.each(valid)('%s goes through every command', async (name) => {
  const path = join(SHARED, 'mfx', name);
  const [info, csv, report, ...maps] = await Promise.all([
    run(['info', path, '--json']),
    run(['export', path, '--format', 'csv']),
    run(['report', path, '--output=-']),
    ...MAPS.map((format) => throughGdal(path, format)),
  ]);
  expect([info.code, csv.code, report.code]).toEqual([0, 0, 0]);
  const { points, drone_id } = JSON.parse(info.stdout);
  expect(csv.stdout.trim().split('\n')).toHaveLength(points + 1);
  expect(report.stdout).toContain(`<h1>${drone_id}</h1>`);
  for (const read of maps) expect(/LINESTRING[ Z]*\(+([^)]*)/.exec(read)[1].split(',')).toHaveLength(points);
});

test.each([
  ['no points', { points: [] }, 'a.jpg'],
  ['nothing at all', { points: [], events: [] }, 'successful'],
  ['one point', { points: [[0, 47, 8]], events: [] }, 'POINT (8 47)'],
  [
    'the antimeridian',
    {
      points: [
        [0, -16, 179.9, 1],
        [1, -16, 180, 1],
        [2, -16, -179.9, 1],
      ],
    },
    'MULTILINESTRING',
  ],
  ['markup in its text', { events: [[0, '<a>&]]>\uffff', 'info', '</desc>\0']] }, '<a>&]]>'],
])('GDAL opens a flight with %s', async (_, options, part) => {
  const path = saved(await flightText(options));
  for (const format of MAPS) expect(await throughGdal(path, format)).toContain(part);
});
