import fc from 'fast-check';
import { XMLValidator } from 'fast-xml-parser';
import { expect, test } from 'vitest';
import { photosCsv, tableCsv } from '../../src/mfx/export/csv.js';
import { toGeoJson } from '../../src/mfx/export/geojson.js';
import { toGpx } from '../../src/mfx/export/gpx.js';
import { toKml } from '../../src/mfx/export/kml.js';
import { MfxError, parseMfx, validateMfx } from '../../src/mfx/index.js';
import { safeText } from '../../src/mfx/text.js';
import { summarise } from '../../src/mfx/view/summary.js';
import { bodyOf } from '../../src/report/body.js';
import { collect } from '../../src/report/collect.js';
import { flightText, withoutChecksums } from '../support/mfx-samples.js';

const SYNTAX = [
  ...'|"#\\-[](){},:;=@<&\n\r\t \0\x1b\x85\u00a0\u2028\ufeff\uffff\ud800',
  'data[]:',
  '\n[x_a]\n',
  '@schema ',
];
const VALUES = [
  '-',
  '',
  'nan',
  'true',
  '007',
  '1e308',
  '-1e308',
  '1e999',
  '1e-9',
  '180',
  '-180',
  '90',
  '__proto__',
  'str',
];
const piece = fc.oneof(fc.constantFrom(...SYNTAX, ...VALUES), fc.string({ unit: 'binary', maxLength: 3 }));
const anyText = fc.array(piece).map((pieces) => pieces.join(''));

const sample = withoutChecksums(
  await flightText({
    extensions: { x_vehicle: { home_lat: 47, home_lon: 8 }, x_mission: { item_1: ['NAV_WAYPOINT', '47.1', '8.1'] } },
  }),
);
const edits = (replacement) => fc.array(fc.tuple(fc.nat(), replacement), { minLength: 1, maxLength: 8 });
/** The sample with some of its parts replaced. Changing only numbers gets past the reader, and on to the exporters. */
const mutated = (separator, replacement) =>
  edits(replacement).map((changes) => {
    const parts = sample.split(separator);
    for (const [at, text] of changes) parts[(at % (parts.length >> 1)) * 2 + 1] = text;
    return parts.join('');
  });

function survives(input) {
  const { valid, issues } = validateMfx(input);
  for (const { message } of issues) expect(message).not.toMatch(/\p{Cc}/u);
  let file: ReturnType<typeof parseMfx>;
  try {
    file = parseMfx(input);
  } catch (error) {
    expect(error).toBeInstanceOf(MfxError);
    expect(valid).toBe(false);
    return;
  }
  const whole = (pieces) => [...pieces].join('');
  for (const xml of [whole(toGpx(file)), whole(toKml(file))]) {
    expect(XMLValidator.validate(xml)).toBe(true);
    expect(xml).not.toMatch(/(?!\n)[\p{Cc}\p{Cs}\uffff]|NaN,|,NaN|"NaN"/u);
  }
  for (const { geometry } of JSON.parse(whole(toGeoJson(file))).features) {
    expect([geometry?.coordinates ?? []].flat(3)).not.toContain(null);
  }
  for (const csv of [tableCsv(file, file.trajectory), tableCsv(file, file.events), photosCsv(file)]) {
    const cells = whole(csv).match(/"(?:[^"]|"")*"|[^,\r\n]+/g);
    expect(cells.filter((cell) => /^"?\s*[=+@-]/.test(cell) && Number.isNaN(Number(cell)))).toEqual([]);
  }
  expect(summarise(file).points).toBe(collect(file).t.steps.length);
  expect(bodyOf(file)).not.toMatch(/<(?!\/?[a-z][a-z12]*[ >])/);
}

test('any text comes back from a cell, a key and a list as the writer made it safe', async () => {
  await fc.assert(
    fc.asyncProperty(anyText, async (text) => {
      const extensions = { x_note: { text, list: ['a', text] } };
      const written = await flightText({ events: [[0, text, 'info', text]], extensions });
      expect(validateMfx(written).issues).toEqual([]);
      const file = parseMfx(Buffer.from(written));
      const safe = safeText(text);
      expect(file.events.row(0).slice(1, 4)).toEqual([safe, 'info', safe]);
      expect(file.extensions.x_note).toEqual({ text: safe, list: ['a', safe.replaceAll(',', ';')] });
    }),
  );
});

test('any decimal is read as the nearest double', () => {
  const decimal = fc.stringMatching(/^-?\d{1,12}(\.\d{0,12})?$/);
  fc.assert(
    fc.property(decimal, (cell) => {
      const { trajectory } = parseMfx(`@mfx 1.0\n[meta]\n[trajectory]\n@schema p: {t:float}\ndata[]:\n${cell}`);
      expect(trajectory.numbers('t')[0]).toBe(Number(cell));
    }),
  );
});

test.each([
  [
    'any bytes',
    fc
      .tuple(fc.constantFrom('', '@mfx 1.0\n', '@\0m\0'), fc.uint8Array())
      .map(([head, rest]) => Buffer.concat([Buffer.from(head), rest])),
  ],
  ['a file cut anywhere', fc.nat(sample.length).map((length) => sample.slice(0, length))],
  ['any text for words', mutated(/([\w.]+)/, anyText)],
  ['any text for punctuation', mutated(/(\W)/, piece)],
  ['any numbers', mutated(/(?<=\| |\n)(-?[\d.]+)/, fc.oneof(fc.constantFrom(...VALUES), fc.double().map(String)))],
])('%s: refused with a reason, or exported well-formed', (_, inputs) => {
  fc.assert(fc.property(inputs, survives));
});
