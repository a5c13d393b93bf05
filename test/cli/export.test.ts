import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run, start, tempFolder } from '../support/cli.js';
import { flightText, lineOf, longTrack, saved } from '../support/mfx-samples.js';

const text = await flightText();

test.each([
  [['--format', 'gpx'], '<trkpt lat="47.001" lon="8">'],
  [['--format', 'kml'], '8,47.001,410'],
  [['--format', 'geojson'], '[8,47.001,410]'],
  [['--format', 'csv'], '2026-05-04T10:00:01.000Z,1.000,47.0010000,8.0000000,410.00'],
  [['--format', 'csv', '--table', 'events'], 'message,critical,Battery low'],
  [['--table', 'photos'], '1,100,a.jpg,2026-05-04T10:00:00.500Z'],
])('%j goes to standard output, in UTC in any time zone', async (flags, part) => {
  const result = await run(['export', saved(text), ...flags], { env: { TZ: 'Asia/Tokyo' } });
  expect(result).toEqual({ code: 0, stdout: expect.stringContaining(part), stderr: '' });
});

test('--output gives the format by its ending, and its folder is made', async () => {
  const output = join(tempFolder(), 'maps/flight.KML');
  expect(await run(['export', saved(text), '--output', output])).toMatchObject({ code: 0, stdout: `${output}\n` });
  expect(readFileSync(output, 'utf8')).toMatch(/<kml.*<\/kml>/s);
});

test('never writes over the input or another recording', async () => {
  const [path, other] = [saved(text), saved(text)];
  symlinkSync(path, `${path}.csv`);
  for (const output of [path, `${path}.csv`, other]) {
    expect((await run(['export', path, '--format', 'csv', '--output', output])).code).toBe(2);
    expect(readFileSync(output, 'utf8')).toBe(text);
  }
});

test.each([
  [[], '--format is missing'],
  [['--format', 'gpx', '--table', 'events'], '--table goes with'],
])('%j is wrong usage', async (flags, message) => {
  expect(await run(['export', saved(text), ...flags])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(message),
  });
});

test.each([
  ['checksum does not match', text.replace('16.50', '16.51')],
  ['cut short', (await flightText({ meta: { producer: 'mfx-recorder' } })).split('[events]')[0]],
  ['no positions', await flightText({ points: [] })],
  ['above ground', await flightText({ meta: { altitude_ref: 'AGL' } })],
  ['no UTC times', await flightText({ meta: { date_start: 'yesterday', status: 'incomplete' } })],
  ['crs is LV95', await flightText({ meta: { crs: 'LV95' } })],
])('exports, and says: %s', async (note, content) => {
  expect(await run(['export', saved(content), '--format', 'gpx'])).toEqual({
    code: 0,
    stdout: expect.stringContaining('</gpx>'),
    stderr: expect.stringContaining(note),
  });
});

test('a damaged file names its line and leaves no output', async () => {
  const path = saved(text.replace(' | 16.50', ''));
  const { code, stderr } = await run(['export', path, '--output', `${path}.gpx`]);
  expect(stderr).toContain(`${path}: line ${lineOf(text, '16.50')}: The row has 7 cells`);
  expect([code, existsSync(`${path}.gpx`)]).toEqual([1, false]);
});

test('ends quietly on a closed pipe', async () => {
  const { child, done } = start(['export', saved(await flightText({ points: longTrack(50_000) })), '--format', 'csv']);
  child.stdout.once('data', () => child.stdout.destroy());
  expect(await done).toMatchObject({ code: 0, stderr: '' });
});
