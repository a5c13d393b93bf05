import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { MfxError, parseMfx } from '../../src/mfx/index.js';
import { LIMITS } from '../../src/mfx/limits.js';
import { flightText, lineOf, longTrack, META, withoutChecksums } from '../support/mfx-samples.js';

const text = await flightText({ extensions: { x_vehicle: { system_id: 1, uid: '007' } } });
const bare = (rest) => `@mfx 1.0\n[meta]\n[trajectory]\n${rest}`;

function refusal(input) {
  try {
    parseMfx(input);
  } catch (error) {
    expect(error).toBeInstanceOf(MfxError);
    return error;
  }
  throw new Error('The file was read.');
}

test('reads keys, columns and rows', () => {
  const file = parseMfx(text);
  expect(file.meta).toEqual(META);
  expect(file.frequencyHz).toBe(1);
  expect(file.extensions).toEqual({ x_vehicle: { system_id: 1, uid: '007' } });
  expect(file.index).toEqual({ bbox: [8, 47, 8, 47.002], anomalies: 2 });
  expect([...file.trajectory.numbers('xtrack_m')]).toEqual([0, 0.5, -0.25]);
  expect(file.trajectory.numbers('rpm')).toBeUndefined();
  expect(file.events.row(3)).toEqual(['1.500', 'message', 'critical', 'Battery low', null, null, null]);
  expect(() => file.events.row(4)).toThrow(RangeError);
});

test("reads another producer's layout: any column order, a long schema, tight rows, no events", () => {
  const { trajectory, events } = parseMfx(
    bare('@schema point: {lon:str,\n  t:INT [no_null] [unique],\n  alt_m:float}\ndata[]:\n"8.5"|+1|1e2\n9|2|nan'),
  );
  expect(['lon', 't', 'alt_m'].map((name) => [...trajectory.numbers(name)])).toEqual([
    [8.5, 9],
    [1, 2],
    [100, NaN],
  ]);
  expect([trajectory.checksum, events.length]).toEqual(['none', 0]);
});

test('keeps serial numbers as text', () => {
  const { meta } = parseMfx('@mfx 1.0\n[meta]\na : 007\nb : 12345678901234567890123\nc : 7.50\n[trajectory]');
  expect(meta).toEqual({ a: '007', b: '12345678901234567890123', c: 7.5 });
});

test.each([
  ['a byte-order mark', Buffer.from(`\ufeff${text}`)],
  ['CRLF', text.replaceAll('\n', '\r\n')],
  ['CR', text.replaceAll('\n', '\r')],
  ['UTF-16 LE', Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['UTF-16 BE', Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
  ['UTF-16 without a mark', Buffer.from(text, 'utf16le')],
  ['comments and blank lines', text.replaceAll('\n', ' \t# a "note\n\n')],
  ['indented rows', text.replace(/^\d/gm, '  $&')],
])('%s changes nothing', (_, input) => {
  const { meta, trajectory, events } = parseMfx(input);
  expect(meta).toEqual(META);
  expect([trajectory.length, trajectory.checksum, events.checksum]).toEqual([3, 'ok', 'ok']);
});

test('a changed row is read, and shows in the checksum of its table', () => {
  const { trajectory, events } = parseMfx(text.replace('16.50', '16.51'));
  expect([trajectory.checksum, events.checksum]).toEqual(['mismatch', 'ok']);
});

test('names such as __proto__ are ordinary keys', () => {
  const { meta } = parseMfx('@mfx 1.0\n[meta]\n__proto__ : [a]\n[__proto__]\npolluted : 1\n[trajectory]');
  expect(Object.entries(meta)).toEqual([['__proto__', ['a']]]);
  expect([meta.constructor, {}.polluted]).toEqual([undefined, undefined]);
});

test('reads 200,000 points', async () => {
  const { trajectory } = parseMfx(await flightText({ points: longTrack(200_000) }));
  expect([trajectory.length, trajectory.checksum, trajectory.numbers('t').at(-1)]).toEqual([200_000, 'ok', 19_999.9]);
});

describe('a refusal names the cause and the line', () => {
  const row = lineOf(text, '16.50');
  test.each([
    ['cut short', text.slice(0, text.indexOf(' | 16.50')), row, /6 cells.*8 columns/],
    ['a decimal comma', text.replace('16.50', '16,50'), row, /"battery_v" holds "16,50"/],
    ['time out of order', text.replace('\n1.000', '\n-1.000'), row, /backwards/],
    ['no data line', withoutChecksums(text).replace('data[]:', ''), row - 2, /data\[\]:/],
    ['an open schema', text.replace('}', ''), lineOf(text, '@schema'), /closing "}"/],
    ['a code page', Buffer.from(text, 'latin1'), lineOf(text, 'Zürich'), /not UTF-8/],
    ['two files joined', text + text, text.split('\n').length + 3, /second \[meta\]/],
    ['an empty file', '', 1, /empty/],
    ['gzip', gzipSync(text), null, /gzip/],
    ['a capture', Buffer.from([0, 6, 0xfd, 9, 0]), null, /replay/],
    ['too many bytes', new Uint8Array(LIMITS.bytes + 1), null, /256 MiB/],
    ['a long line', bare('x'.repeat(LIMITS.lineLength + 1)), 4, /characters in a line/],
    ['too many columns', bare(`@schema p: {${'a:int,'.repeat(257)}}`), 4, /256 columns/],
    ['too many rows', bare(`data[]:\n${'1\n'.repeat(LIMITS.rows + 1)}`), LIMITS.rows + 5, /rows in a table/],
    [
      'too many cells',
      bare(`@schema p: {${'a:int,'.repeat(250)}}\ndata[]:\n${'1\n'.repeat(200_001)}`),
      4,
      /cells in a/,
    ],
    ['too many sections', bare('[x_a]\n'.repeat(LIMITS.entries)), LIMITS.entries + 2, /sections, keys/],
  ])('%s', (_, input, line, cause) => {
    const error = refusal(input);
    expect(error.message).toMatch(cause);
    expect(error.line).toBe(line);
  });
});
