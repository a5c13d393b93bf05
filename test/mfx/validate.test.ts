import { expect, test } from 'vitest';
import { validateMfx } from '../../src/mfx/index.js';
import { flightText, lineOf, longTrack, withoutChecksums } from '../support/mfx-samples.js';

const signed = await flightText();
const text = withoutChecksums(signed);
const rulesOf = (input) => validateMfx(input).issues.map(({ rule }) => rule);

test('what the writer makes has no issue, with or without rows', async () => {
  expect(validateMfx(signed)).toEqual({ valid: true, issues: [] });
  expect(validateMfx(await flightText({ points: [], events: [] }))).toEqual({ valid: true, issues: [] });
});

// The last column is text on the line that the issue must name.
test.each([
  ['V01', 'error', text.replace('1.0', 'one'), '@mfx'],
  ['V01', 'error', `\ufeff${text}`, '@mfx'],
  ['V01', 'error', 'time,lat,lon', 'time'],
  ['V02', 'error', signed.replace('16.50', '16.51'), '@checksum'],
  ['V03', 'error', text.replace('[events]', '[events]\n@checksum sha256:0'), '@checksum'],
  ['V04', 'error', text.replace(': ada', ': " "'), 'pilot_id'],
  ['V04', 'error', text.replace(/^license.*\n/m, ''), '[meta]'],
  ['V04', 'error', text.replace('[meta]', '[x_first]\n[meta]'), '[meta]'],
  ['V05', 'error', text.replace('[trajectory]', '[x_track]'), null],
  ['V06', 'error', text.replace(/^date_end.*\n/m, ''), 'status'],
  ['V06', 'error', text.replace('05-04T10:01', '06-31T10:01'), 'date_end'],
  ['V06', 'error', text.replace('10:01:40.000Z', '12:00:00+02:00').replace(': 100', ': 0'), 'date_end'],
  ['V06', 'error', text.replace('10:01:40.000Z', '10:01:40'), 'date_end'],
  ['V07', 'error', text.replace('\n1.000', '\n0.000'), '16.50'],
  ['V07', 'error', text.replace('\n1.000', '\n1.0001'), '16.50'],
  ['V08', 'error', text.replace('speed_ms:float', 'speed_ms:double'), '@schema point'],
  ['V09', 'error', text.replace('Battery low', 'Battery | low'), 'Battery'],
  ['V10', 'error', text.replace('1.500', '-'), 'Battery'],
  ['V11', 'warning', text.replace('47.0005', '97.0005'), 'a.jpg'],
  ['V12', 'warning', text.replace('| info', '| debug'), 'LOITER'],
  ['V13', 'warning', text.replace('[index]', '[weather]\n[index]'), 'weather'],
  ['V14', 'warning', text.replace('hz : 1', 'hz : 0.9'), 'frequency_hz'],
  ['V15', 'warning', text.replace(': 100', ': 105.1'), 'duration_s'],
  ['V16', 'warning', text.replace('uuid:3f', 'uuid:'), 'uuid:'],
  ['V17', 'warning', text.replace('47.0020000)', '47.0019999)'), '16.20'],
  ['V18', 'warning', text.replace('hz : 1', 'hz : 1.3'), 'frequency_hz'],
  ['V19', 'warning', text.replace('anomalies : 2', 'anomalies : 1'), 'anomalies'],
  ['V20', 'warning', text.replace('[meta]', '[meta]\nsource_format : other'), 'source_format'],
  ['V21', 'warning', `${text}[x_late]\n`, '[index]'],
  ['V22', 'warning', text.replace('[meta]', '[meta]\npid : 10.1/x'), 'pid'],
  ['READ', 'error', text.replace('hz : 1', 'hz = 1'), 'frequency_hz'],
  ['READ', 'error', text.replace('16.50', 'full'), 'full'],
  ['READ', 'error', text.replace('hz : 1', 'hz : fast'), 'frequency_hz'],
])('case %# breaks %s alone, as a %s', (rule, severity, input, part) => {
  expect(validateMfx(input)).toEqual({
    valid: severity === 'warning',
    issues: [{ rule, severity, line: part && lineOf(input, part), message: expect.any(String) }],
  });
});

test.each([
  ['zeros after the third decimal', text.replace('\n1.000', '\n1.00000')],
  ['a duration 5 s off', text.replace(': 100', ': 105')],
  ['an end one microsecond after the start', text.replace('01:40.000Z', '00:00.000001Z').replace(': 100', ': 0')],
  ['an incomplete flight without an end', text.replace(/^date_end.*\n/m, '').replace('complete', 'incomplete')],
])('accepts %s', (_, input) => {
  expect(rulesOf(input)).toEqual([]);
});

test('lists ten issues of a rule and counts the rest', async () => {
  const long = await flightText({ points: longTrack(1000) });
  const { issues } = validateMfx(long.replace(/\(.*\)\nanomalies/, '(0,0,1,1)\nanomalies'));
  expect(issues).toHaveLength(10);
  expect(issues[9].message).toContain('990 more of V17');
});

// Each would take hours, not milliseconds, if its cost were quadratic.
test.each([
  ['digits', text.replace('16.50', `${'1'.repeat(900_000)}x`), ['READ']],
  ['spaces', text.replace('16.50', `1${' '.repeat(900_000)}1`), ['READ']],
  [
    'open enums',
    text.replace('lon:float', `lon:float [${'enum=[ range=1'.repeat(25_000)}${']'.repeat(25_001)}`),
    ['V12'],
  ],
  ['schema lines', text.replace('lon:float', `lon:float${'\n,'.repeat(400_000)}`), []],
  ['blank lines before a comment', `${text}${'\n'.repeat(5_000_000)}#`, []],
])('a long run of %s is read in linear time', (_, input, rules) => {
  expect([...new Set(rulesOf(input))]).toEqual(rules);
});
