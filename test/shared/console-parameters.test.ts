import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { SHARED, until } from '../support/cli.js';
import { startDaemon, tcpWire } from '../support/daemon.js';
import { encoder } from '../support/mavlink.js';

test.each([
  [
    'ap',
    3,
    1369,
    /^ATC_RAT_RLL +P 0.135, I 0.135, D 0.0036, FF 0, IMAX 0.5$/m,
    /^WPNAV_SPEED +\d+$/m,
    /^mode switch: channel 5\nposition 1: CIRCLE \(7\)/,
  ],
  [
    'px4',
    12,
    891,
    /^MC_ROLLRATE +P 0.15, I 0.2, D 0.003, FF 0, K 1$/m,
    /^RTL_RETURN_ALT +\d+$/m,
    /^mode switch: none\nposition 1: unassigned \(-1\)/,
  ],
])("the console reads %s's real parameter list", async (name, autopilot, count, tuning, navigation, modes) => {
  const wire = await tcpWire();
  const daemon = await startDaemon([...wire.args, '--passive']);
  const heartbeat = encoder();
  await until(async () => {
    wire.write(heartbeat.encode('HEARTBEAT', { type: 2, autopilot }));
    return JSON.parse(await daemon.ask('status json')).vehicles.length > 0;
  });
  wire.write(gunzipSync(readFileSync(join(SHARED, `firmware/transfers/${name}-param-list.tlog.gz`))));
  await until(async () => !/heard/.test(await daemon.ask('print param *')));
  expect((await daemon.ask('print param *')).match(/^\w+ +\S+$/gm)).toHaveLength(count);
  expect(await daemon.ask('print tuning')).toMatch(tuning);
  expect(await daemon.ask('print navsettings')).toMatch(navigation);
  expect(await daemon.ask('print flightmodes')).toMatch(modes);
});
