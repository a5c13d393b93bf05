import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { run, SHARED, tempFolder } from '../support/cli.js';
import { encoder } from '../support/mavlink.js';
import { saved } from '../support/mfx-samples.js';

/** The recording of a flight that follows a real transfer, and the transfer's messages of one kind. */
async function afterTransfer(name, autopilot, message) {
  const path = join(SHARED, `firmware/transfers/${name}.tlog.gz`);
  const capture = gunzipSync(readFileSync(path));
  const vehicle = encoder();
  const heartbeat = (base_mode, stamp) =>
    Buffer.concat([stamp, vehicle.encode('HEARTBEAT', { type: 2, autopilot, base_mode })]);
  const stamp = capture.subarray(0, 8);
  const flown = Buffer.concat([heartbeat(0, stamp), capture, heartbeat(128, stamp), heartbeat(0, stamp)]);
  const out = tempFolder();
  await run(['replay', saved(flown, 'flown.tlog'), '--out', out]);
  const lines = (await run(['dump', path])).stdout.split('\n').filter((line) => line.includes(` 1/1 ${message} `));
  const sent = lines.map((line) =>
    Object.fromEntries([...line.matchAll(/(\w+)="?([^,"]+)/g)].map((match) => match.slice(1))),
  );
  return {
    file: join(
      out,
      readdirSync(out).find((entry) => entry.endsWith('.mfx')),
    ),
    sent,
  };
}

test.each([
  ['ap', 3, 0],
  ['px4', 12, 1],
])("%s's real mission comes out as the vehicle sent it", async (name, autopilot, shift) => {
  const { file, sent } = await afterTransfer(`${name}-mission-download`, autopilot, 'MISSION_ITEM_INT');
  const { stdout } = await run(['export', file, '--format', 'waypoints']);
  const rows = stdout
    .trimEnd()
    .split('\n')
    .slice(1 + shift)
    .map((line) => line.split('\t').map(Number));
  const mission = new Map(
    sent.filter((item) => item.mission_type === 'MISSION').map((item) => [Number(item.seq), item]),
  );
  expect([rows.length > 5, rows.length]).toEqual([true, mission.size]);
  for (const [seq, { param1, param2, param3, param4, x, y, z }] of mission) {
    const expected = [param1, param2, param3, param4, x / 1e7, y / 1e7, z].map(Number);
    for (const [i, value] of expected.entries()) {
      if (Number.isNaN(value)) expect(rows[seq][4 + i]).toBeNaN();
      else expect(rows[seq][4 + i]).toBeCloseTo(value, i === 6 ? 3 : 7);
    }
  }
});

test("ArduPilot's real parameters come out as it sent them", async () => {
  const { file, sent } = await afterTransfer('ap-param-list', 3, 'PARAM_VALUE');
  const { stdout, stderr } = await run(['export', file, '--format', 'param']);
  const written = stdout.match(/^\w+,.*/gm).map((line) => line.split(','));
  const floats = (pairs) => new Map(pairs.map(([name, value]) => [name, Math.fround(value)]));
  expect([stderr, written.length]).toEqual(['', 1369]);
  expect(floats(written)).toEqual(floats(sent.map(({ param_id, param_value }) => [param_id, param_value])));
});
