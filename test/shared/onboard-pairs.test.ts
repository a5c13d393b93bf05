// Real firmware's own log beside the telemetry of the same flight.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseMfx } from '../../src/mfx/index.js';
import { distanceM, Track } from '../../src/mfx/view/track.js';
import { run, SHARED, tempFolder } from '../support/cli.js';
import { rowsOf } from '../support/onboard.js';

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

test.each([
  ['copter-4.6-sitl-pair-2025.bin', 'onboard-logs/copter-4.6-sitl-pair-2025.tlog', 0],
  ['rover-4.7-sitl-pair-2026.bin', 'onboard-logs/rover-4.7-sitl-pair-2026.tlog', 0],
  ['copter-4.7-sitl-survey.bin.gz', 'firmware/ap-mission.tlog.gz', 0],
  ['copter-4.7-sitl-motor-failure.bin.gz', 'firmware/ap-faults.tlog.gz', 2],
  ['px4-1.16-sitl-survey.ulg.gz', 'firmware/px4-mission.tlog.gz', 0],
])('%s agrees with %s, and counts once', async (log, capture, index) => {
  const out = tempFolder();
  const replay = async (path) =>
    (await run(['replay', path, '--out', out, '--json'])).stdout.match(/.+/g).map((line) => JSON.parse(line).file);
  const [[own], heard] = [await replay(join(SHARED, 'onboard-logs', log)), await replay(join(SHARED, capture))];
  const [a, b] = [own, heard[index]].map((file) => parseMfx(readFileSync(file)));

  const facts = ({ meta, extensions: { x_vehicle }, events }) => ({
    kind: [meta.drone_type, meta.status, x_vehicle.system_id, x_vehicle.type],
    modes: rowsOf(events)
      .filter(({ type }) => type === 'mode')
      .at(-1).detail,
    photos: rowsOf(events)
      .filter(({ type }) => type === 'photo')
      .map(({ detail }) => detail.split(',')[0]),
    reached: rowsOf(events)
      .filter(({ type }) => type === 'waypoint')
      .map(({ detail }) => detail.split(';')[0])
      // ArduPilot does not log that it has reached the last item.
      .slice(0, 5),
  });
  expect(facts(a)).toEqual(facts(b));
  expect(Math.abs(a.meta.duration_s - b.meta.duration_s)).toBeLessThan(1.5);
  const [logged, sent] = [new Track(a), new Track(b)];
  const apartAt = (shiftS) =>
    median(
      rowsOf(b.trajectory).flatMap((_, i) => {
        const [point, other] = [sent.point(i), logged.at(sent.point(i).t + shiftS)];
        return other ? [Math.hypot(distanceM(point, other), point.altM - other.altM)] : [];
      }),
    );
  // An arming is heard up to a heartbeat late.
  expect(Math.min(...Array.from({ length: 60 }, (_, i) => apartAt(i / 50)))).toBeLessThan(0.1);

  const { flights, totals } = JSON.parse((await run(['info', out, '--json'])).stdout);
  expect(totals.flights).toBe(heard.length);
  expect(flights.map(({ file, other_files }) => [file, ...other_files].sort())).toContainEqual(
    [own, heard[index]].sort(),
  );
});
