import { expect, test } from 'vitest';
import { validateMfx } from '../../src/mfx/index.js';
import { armed, CAMERA } from '../support/flight.js';

const A = 'a'.repeat(50);
const messages = (script) => script.run(3).flight().details('message');

test('severities 0 to 2 are critical, 3 and 4 warnings, and the rest info', () => {
  const script = armed();
  for (let severity = 0; severity < 8; severity++) script.text(`level ${severity}`, { severity });
  expect(
    script
      .flight()
      .of('message')
      .map(({ severity }) => severity)
      .join(' '),
  ).toBe('critical critical critical warning warning info info info');
});

test("old ArduPilot's routine level is no alarm, until the firmware shows the new scale", () => {
  const script = armed({ version: 1 }).text('old', { severity: 1 }).text('info').text('new', { severity: 1 });
  expect(
    script
      .flight()
      .of('message')
      .map(({ severity }) => severity),
  ).toEqual(['info', 'info', 'critical']);
});

test.each([0, 7])('chunks with id %i are joined as bytes, apart from those of another sender', (id) => {
  const bytes = Buffer.from(`${A.slice(1)}é!`);
  const script = armed().text(bytes.subarray(0, 50), { id }).text('other', { id }, CAMERA);
  script.wait(0.01).text(bytes.subarray(50), { id, chunk_seq: 1 });
  expect(messages(script).sort()).toEqual([`${A.slice(1)}é!`, 'other']);
});

test('a text of exactly 100 bytes needs no terminator, and keeps the time of its first chunk', () => {
  const script = armed().run(1).text(A, { id: 1 }).wait(0.1).text(A, { id: 1, chunk_seq: 1 });
  expect(script.run(3).flight().timed('message')).toEqual([[1, A + A]]);
});

test('a whole text of 50 bytes is not joined to the next', () => {
  expect(messages(armed().text(A).text('next'))).toEqual([A, 'next']);
});

test('a lost chunk is marked', () => {
  expect(messages(armed().text(A, { id: 1 }).text('end', { id: 1, chunk_seq: 2 }))).toEqual([`${A}…end`]);
});

test('a text that is unfinished when the capture ends is kept', () => {
  expect(armed().text(A, { id: 1 }).flight().details('message')).toEqual([A]);
});

test('a text that is repeated is counted, and listed anew after a rest', () => {
  const script = armed();
  script
    .run(10, () => script.text('Bad compass'))
    .run(40)
    .text('Bad compass');
  expect(messages(script)).toEqual(['Bad compass (50 times in 10 s)', 'Bad compass']);
});

test('of slow repeats the first three are listed', () => {
  const script = armed();
  for (let i = 0; i < 6; i++) script.text('PreArm').run(5);
  expect(messages(script)).toEqual(['PreArm', 'PreArm', 'PreArm (4 times in 15 s)']);
});

test("the format's own characters in a text do not break the file", async () => {
  const text = await armed().text('a|b "c" #d\n[index]').flight().text();
  expect(text).toContain(`"a¦b 'c' #d [index]"`);
  expect(validateMfx(text).issues).toEqual([]);
});
