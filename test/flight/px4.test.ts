import { expect, test } from 'vitest';
import { EventCatalog } from '../../src/flight/documents/event-catalog.js';
import { renderTemplate } from '../../src/flight/documents/event-template.js';
import { armed, play } from '../support/flight.js';

const typed = (...types) => types.map((type) => ({ type }));
const check = (name, message) => ({ name, message, arguments: typed('uint32_t') });
const [COUNT, LANDED, TYPES, BEGIN, COMPASS, MISSION, END] = [1, 2, 3, 4, 5, 6, 7];
const entries = { 1: { description: 'one' }, 2: { description: 'two' }, 3: { description: '' } };
const catalog = new EventCatalog(
  JSON.stringify({
    version: 2,
    components: {
      0: {
        namespace: 'n',
        enums: { e: { type: 'uint8_t', entries }, bits: { type: 'uint16_t', is_bitfield: true, entries } },
        navigation_mode_groups: { groups: { 0: [0] } },
        event_groups: {
          default: {
            events: {
              [COUNT]: { message: 'Count {1}', arguments: typed('uint8_t') },
              [LANDED]: { message: 'Landing detected' },
              [TYPES]: {
                message: '{1} {2} {3} {4:.1m_v} {5}',
                arguments: typed('e', 'n::bits', 'int8_t', 'float', 'uint64_t'),
              },
            },
          },
          arming_check: {
            events: {
              [BEGIN]: { type: 'summary' },
              [COMPASS]: check('compass', 'No compass'),
              [MISSION]: check('mission', 'No mission'),
            },
          },
          health: { events: { [END]: { type: 'summary' } } },
        },
      },
    },
  }),
);

const px4 = () => armed({ autopilot: 12 });
const event = (script, sequence, id, bytes = [], more = {}) =>
  script.send('EVENT', { sequence, id, arguments: bytes, event_time_boot_ms: script.boot, log_levels: 0x66, ...more });
const messages = (script) => script.run(4).flight({ catalog }).details('message');

function counts(script, sequences) {
  for (const sequence of sequences) event(script, sequence, COUNT, [sequence & 255]).run(0.2);
  return script;
}

test('arguments of every kind are read in order', () => {
  const bytes = Buffer.from('020300ff0000c03fffffffffffffffff', 'hex');
  expect(catalog.render(TYPES, bytes).message).toBe('two one|two -1 1.5 m 18446744073709551615');
});

test('an enum value without words reads as nothing, and an unknown one says so', () => {
  expect([3, 4].map((value) => catalog.render(TYPES, Uint8Array.of(value)).message)).toEqual([
    '0 0.0 m 0',
    '(unknown: 4)  0 0.0 m 0',
  ]);
});

test.each([
  ['{1m} {1m_v} {1m^2} {1m/s} {1C}', '7 m 7 m 7 m^2 7 m/s 7 C'],
  ['\\{1} \\<a> \\\\ {2}', '{1} <a> \\ {2}'],
  ['<profile name="dev">a</profile><profile name="!dev">b</profile><profile name="normal">c</profile>', 'bc'],
  [' <a href="x">link</a> <param>P</param> <new>gone</new>', 'link P'],
])('the template %s reads %s', (template, text) => {
  expect(renderTemplate(template, (index) => (index === 1 ? '7' : undefined))).toBe(text);
});

test('a template cannot blow a long argument up without limit', () => {
  expect(renderTemplate('{1}'.repeat(1_000), () => 'x'.repeat(10_000)).length).toBeLessThan(20_000);
});

test('metadata of any version is taken, and a file of another kind is refused with the reason', () => {
  expect(() => new EventCatalog('{}')).toThrow('no "components"');
  expect(() => new EventCatalog('{"components":{}}')).toThrow('no "version"');
  for (const version of [1, 2, 3])
    expect(() => new EventCatalog(JSON.stringify({ version, components: {} }))).not.toThrow();
});

test('the internal level gives the severity, and protocol and disabled events are no rows', () => {
  const script = px4();
  for (const [i, log_levels] of [0x26, 0x49, 0x82, 0x92].entries()) event(script, i, COUNT, [i], { log_levels });
  expect(script.flight({ catalog }).of('message')).toMatchObject([{ severity: 'critical' }, { severity: 'warning' }]);
});

test('an event is placed at its own boot time, or at its arrival if it has none', () => {
  const script = px4().run(5).text('first to arrive');
  event(event(script, 0, COUNT, [0], { event_time_boot_ms: 0 }), 1, LANDED, [], { event_time_boot_ms: 104_500 });
  expect(script.flight({ catalog }).timed('message')).toEqual([
    [1.5, 'Landing detected'],
    [5, 'first to arrive'],
    [5, 'Count 0'],
  ]);
});

test('the numbering wraps without a gap, and an event sent again is dropped', () => {
  const script = event(counts(px4(), [65_535, 0, 1]), 0, COUNT, [0], { event_time_boot_ms: 103_200 });
  expect(messages(script)).toEqual(['Count 255', 'Count 0', 'Count 1']);
});

test('a gap is there to be asked for, and is noted only if it is not filled', () => {
  const script = counts(px4(), [10, 14, 12]);
  const { px4Events } = play(script.frames).engine.vehicles[0].state;
  expect([...px4Events.sequences.get(1).missing.keys()]).toEqual([11, 13]);
  expect(messages(script)).toEqual(['Count 10', 'Count 14', '2 earlier events never arrived', 'Count 12']);
});

test('an announced number shows a lost last event, unless it is a reset', () => {
  const announce = (flags) => counts(px4(), [10]).send('CURRENT_EVENT_SEQUENCE', { sequence: 11, flags });
  expect(messages(announce(0))).toEqual(['Count 10', '1 earlier event never arrived']);
  expect(messages(counts(announce(1), [12]))).toEqual(['Count 10', 'Count 12']);
});

test('after a reset, numbers that were used before are new events', () => {
  const script = counts(px4(), [1, 2]).send('CURRENT_EVENT_SEQUENCE', { sequence: 0, flags: 1 });
  expect(messages(event(script, 1, LANDED))).toEqual(['Count 1', 'Count 2', 'Landing detected']);
});

test('a text that duplicates an event is dropped, whichever comes first', () => {
  expect(messages(event(px4().text('Landing detected\t'), 0, LANDED))).toEqual(['Landing detected']);
  expect(messages(event(px4(), 0, LANDED).run(1).text('Landing detected\t'))).toEqual(['Landing detected']);
});

test('a text whose event was lost is kept', () => {
  expect(messages(px4().text('Landing detected\t'))).toEqual(['Landing detected']);
});

test('without metadata both the text and the event are kept', () => {
  const flight = event(px4().text('Count 7\t').wait(0.01), 0, COUNT, [7, 0, 255]).run(2).flight();
  expect(flight.details('message')).toEqual(['Count 7', 'event 1, arguments 0700ff']);
});

/** Arming-check reports, each a list of `[id, the modes that it bars]`; null stands for an event that is lost. */
function reports(...lists) {
  const script = px4();
  let sequence = 0;
  for (const list of lists) {
    for (const problem of [[BEGIN, 0], ...list, [END, 0]]) {
      if (problem) event(script, sequence, problem[0], [problem[1]], { log_levels: 0x33 });
      sequence++;
    }
    script.run(5);
  }
  return script
    .flight({ catalog })
    .of('message')
    .map(({ severity, detail }) => `${severity}: ${detail}`);
}

test('arming-check reports are reduced to what changed', () => {
  expect(reports([[COMPASS, 1]], [[COMPASS, 1]], [])).toEqual(['warning: No compass', 'info: cleared: No compass']);
});

test('a check that bars only other modes is no alarm, and in the first report no news', () => {
  expect(reports([[MISSION, 2]], [], [[MISSION, 2]])).toEqual(['info: No mission']);
});

test('a report with a lost event clears nothing', () => {
  expect(reports([[COMPASS, 1]], [null])).toEqual(['warning: No compass', 'info: 1 earlier event never arrived']);
});
