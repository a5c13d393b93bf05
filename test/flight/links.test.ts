import { expect, test } from 'vitest';
import { armed, delayed, merge, record, Script } from '../support/flight.js';

/** A flight in a stream of `extra` more frames to each position, with a text every second. */
function busy(extra, skipped = 0) {
  const script = new Script();
  script.lose(() => Array.from({ length: skipped }, () => script.beat()));
  const fill = (s) => {
    for (let i = 0; i < extra; i++) script.send('VFR_HUD', { airspeed: script.ms + i });
    if (s % 1 === 0) script.text(`at ${script.ms}`);
  };
  return script.beat().run(14.4, fill).arm().run(12, fill).beat({ custom_mode: 5 }).run(8, fill).disarm().run(14, fill);
}

const story = (flights) => flights.map(({ points, events, durationMs }) => ({ points, events, durationMs }));

test.each([0, 7, 30, 120])('a copy that is up to ten seconds late changes nothing (%i frames a position)', (extra) => {
  const { frames } = busy(extra);
  const alone = story(record(frames));
  for (const lateMs of [0, 30, 700, 3_100, 5_500, 9_900]) {
    expect(story(record(merge(frames, delayed(frames, lateMs)))), `${lateMs} ms`).toEqual(alone);
  }
});

test('a late heartbeat that only the slow link delivered opens no flight', () => {
  const { frames } = busy(3);
  const lost = frames.findLast((frame) => frame.get('base_mode') === 128);
  const fast = frames.filter((frame) => frame !== lost);
  expect(story(record(merge(fast, delayed(frames, 4_100))))).toEqual(story(record(frames)));
});

test('a text that only the slow link delivered is kept', () => {
  const { frames } = busy(3);
  const fast = frames.filter((frame) => frame.get('text') !== 'at 20400');
  expect(record(merge(fast, delayed(frames, 4_100)))[0].details('message')).toContain('at 20400');
});

test('the slow link carries on when the fast one dies', () => {
  const { frames } = busy(3);
  const flights = record(merge(frames.slice(0, frames.length / 2), delayed(frames, 4_100)));
  expect(flights.map(({ points, meta }) => [points.length, meta.status])).toEqual([[100, 'complete']]);
});

test('a late channel with its own numbering opens no flight and undoes no mode', () => {
  const { frames } = busy(3);
  for (let skipped = 5; skipped < 256; skipped += 10) {
    const flights = record(merge(frames, delayed(busy(3, skipped).frames, 4_100)));
    const seen = flights.map((flight) => [flight.points.length, flight.details('mode')]);
    expect(seen, `${skipped} apart`).toEqual([[100, ['STABILIZE (0)', 'LOITER (5)']]]);
  }
});

test.each([false, true])('a stray old boot time costs no other frame (raw %s)', (raw) => {
  const script = armed().run(3);
  script.fix({ time_boot_ms: script.boot - 2_000 });
  for (let seq = 1; seq <= 300; seq++) script.send('MISSION_ITEM_REACHED', { seq }).run(0.2);
  expect(script.flight({ raw }).of('waypoint')).toHaveLength(300);
});

test('equal frames a whole turn of the numbering apart are no duplicates', () => {
  const script = armed();
  for (let i = 0; i < 600; i++) script.send('VFR_HUD');
  expect(script.flight().x_recorder).toMatchObject({ frames: 601, frames_duplicate: 0, frames_lost: 0 });
});

test('lost and duplicate frames are counted', () => {
  const script = armed().run(1);
  script.lose(() => script.run(0.4)).run(1);
  script.frames.push(script.frames.at(-1));
  expect(script.disarm().flight().x_recorder).toMatchObject({ frames: 14, frames_lost: 2, frames_duplicate: 1 });
});

test('loss is not stated where two channels mix their numbering', () => {
  const [flight] = record(merge(busy(3).frames, delayed(busy(3, 100).frames, 50)));
  expect(flight.x_recorder.frames_lost).toBeUndefined();
});
