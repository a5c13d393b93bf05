import { expect, onTestFinished, test } from 'vitest';
import { recordSimulator, startDaemon, tcpWire } from '../support/daemon.js';
import { KEY } from '../support/mavlink.js';

async function expectToldOnce(daemon, pattern) {
  await daemon.logged(pattern);
  expect((await daemon.cli('status')).stdout).toMatch(new RegExp(`^Warning +.*${pattern.source}`, 'm'));
  expect(daemon.log().filter(({ msg }) => pattern.test(msg))).toMatchObject([{ level: 'warn' }]);
}

test('a link that only echoes is in the log and in status', async () => {
  const wire = await tcpWire();
  const daemon = await startDaemon(wire.args);
  let echoed = 0;
  const timer = setInterval(() => {
    const received = wire.received();
    wire.write(received.subarray(echoed));
    echoed = received.length;
  }, 20);
  onTestFinished(() => clearInterval(timer));
  await expectToldOnce(daemon, /only echoes the recorder's own frames/);
});

test('so is a vehicle that signs, when there is no key', async () => {
  const { daemon } = await recordSimulator({ signingKey: KEY });
  await expectToldOnce(daemon, /System 1 signs its frames/);
});
