import { expect, test } from 'vitest';
import { MAX_PEERS } from '../../src/links/peers.js';
import { until } from '../support/cli.js';
import { FRAME, freePort, NO_TICKS, repeat, ticks, udpSocket, watch } from './rig.js';

async function listening(options = {}) {
  const port = await freePort(udpSocket);
  const rig = watch(`udpin:127.0.0.1:${port}`, options);
  await rig.opened();
  return { ...rig, port };
}

test('keeps senders apart, and answers each from the listening port', async () => {
  const { link, peers, port } = await listening(NO_TICKS);
  const [a, b] = [await udpSocket(), await udpSocket()];
  await a.send('<fra', port);
  await b.send('other', port);
  await a.send('me>', port);
  await until(() => link.status().bytesReceived === 12);
  expect(peers.map(({ name, text }) => [name, text])).toEqual([
    [`127.0.0.1:${a.port}`, FRAME],
    [`127.0.0.1:${b.port}`, 'other'],
  ]);
  expect(link.status()).toEqual({ source: `udpin:127.0.0.1:${port}`, state: 'receiving', peers: 2, bytesReceived: 12 });
  expect(peers[1].send('answer')).toBe(true);
  expect(await until(() => b.heard[0])).toEqual({ text: 'answer', port });
});

test('says once that the address is in use, and takes it when it is free', async () => {
  const holder = await udpSocket();
  const { link, warnings, opened } = watch(`udpin:127.0.0.1:${holder.port}`);
  await until(() => warnings.length);
  await ticks(5);
  expect(warnings).toEqual([expect.stringMatching(/address in use.*Stop that program/)]);
  expect(link.status()).toMatchObject({ state: 'waiting', trouble: warnings[0] });
  await holder.close();
  await opened();
  expect(link.status().trouble).not.toBe(warnings[0]);
});

test('tells of silence, then of noise, once each, and again after frames have come', async () => {
  const { link, warnings, infos, port, receiving } = await listening();
  const vehicle = await udpSocket();
  await until(() => warnings.length === 1);
  let text = 'noise';
  const stop = repeat(() => vehicle.send(text, port));
  await until(() => warnings.length === 2);
  await ticks(15);
  expect(warnings).toEqual([expect.stringMatching(/no data\. Check/), expect.stringMatching(/but no MAVLink frames/)]);
  text = FRAME;
  await receiving();
  expect(link.status().trouble).toBeUndefined();
  expect(infos).toEqual([`udpin:127.0.0.1:${port} is receiving MAVLink.`]);
  stop();
  await until(() => warnings.length === 3);
  expect(warnings[2]).toBe(warnings[0]);
});

test('forgets a sender that has stopped, and takes it back as a new peer', async () => {
  const { peers, port } = await listening();
  const vehicle = await udpSocket();
  await vehicle.send(FRAME, port);
  await until(() => peers[0]?.closed);
  expect(peers[0].send('late')).toBe(false);
  await vehicle.send(FRAME, port);
  await until(() => peers[1]?.text === FRAME);
});

test.each(['noise', FRAME])('a flood of senders of %s does not push out the vehicle', async (text) => {
  const { link, peers, warnings, port } = await listening(NO_TICKS);
  await (await udpSocket()).send(FRAME, port);
  for (let count = 0; count < 3 * MAX_PEERS; count++) await (await udpSocket()).send(text, port);
  await until(() => peers.length === 3 * MAX_PEERS + 1);
  expect(peers[0].closed).toBe(false);
  expect(link.status().peers).toBe(MAX_PEERS);
  expect(warnings).toEqual([expect.stringMatching(/more than 32 peers/)]);
});

test.each(['127.0.0.1', 'localhost'])('udpout to %s speaks first, from the same port after a restart', async (host) => {
  const vehicle = await udpSocket();
  for (const count of [1, 2]) {
    const { link, peers, opened, receiving } = watch(`udpout:${host}:${vehicle.port}`, NO_TICKS);
    await opened();
    peers[0].send('hello');
    await until(() => vehicle.heard.length === count);
    await vehicle.send(FRAME, vehicle.heard[0].port);
    await receiving();
    expect(peers.map((peer) => peer.text)).toEqual([FRAME]);
    await link.close();
  }
  expect(vehicle.heard[1].port).toBe(vehicle.heard[0].port);
});

test('two links to one address both work, and what is sent just before closing leaves', async () => {
  const vehicle = await udpSocket();
  const rigs = [0, 1].map(() => watch(`udpout:127.0.0.1:${vehicle.port}`, NO_TICKS));
  for (const { opened } of rigs) await opened();
  for (const { link, peers } of rigs) {
    peers[0].send('last');
    await link.close();
  }
  await until(() => vehicle.heard.length === 2);
  expect(vehicle.heard[0].port).not.toBe(vehicle.heard[1].port);
});

test.runIf(process.platform === 'linux')('udpout may be a broadcast address', async () => {
  const vehicle = await udpSocket('127.255.255.255');
  const { peers, opened } = watch(`udpout:127.255.255.255:${vehicle.port}`, NO_TICKS);
  await opened();
  peers[0].send('anyone?');
  await vehicle.send(FRAME, (await until(() => vehicle.heard[0])).port);
  await until(() => peers[1]?.text === FRAME);
});

test('closing while it opens leaves the port free and says nothing', async () => {
  const source = `udpin:127.0.0.1:${await freePort(udpSocket)}`;
  const first = watch(source);
  await first.link.close();
  await ticks(3);
  await watch(source, NO_TICKS).opened();
  expect(first.warnings).toEqual([]);
});
