import { once } from 'node:events';
import { connect } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { MAX_PEERS } from '../../src/links/peers.js';
import { until } from '../support/cli.js';
import { FRAME, freePort, NO_TICKS, tcpServer, ticks, watch } from './rig.js';

async function client(port, text) {
  const socket = connect(port, '127.0.0.1').on('error', () => {});
  onTestFinished(() => void socket.destroy());
  await once(socket, 'connect');
  socket.write(text);
  return socket;
}

test('says once that it is refused, connects when the server starts, and again when it restarts', async () => {
  const port = await freePort(tcpServer);
  const { peers, warnings } = watch(`tcp:127.0.0.1:${port}`);
  await until(() => warnings.length);
  await ticks(5);
  expect(warnings).toEqual([expect.stringMatching(/refused the connection\. Start/)]);
  for (const word of ['first', 'second']) {
    const server = await tcpServer(port, (socket) => socket.write(word + FRAME));
    const peer = await until(() => peers.find(({ text }) => text === word + FRAME));
    await server.close();
    await until(() => peer.closed);
    expect(peer.send('late')).toBe(false);
  }
});

test('leaves a server that has fallen silent without hanging up', async () => {
  const server = await tcpServer(0, (socket) => socket.write(FRAME));
  const { peers } = watch(`tcp:127.0.0.1:${server.port}`);
  await until(() => peers[1]?.text === FRAME);
  expect(peers[0].closed).toBe(true);
});

test('a server that hangs up on every connection gets one message', async () => {
  const server = await tcpServer(0, (socket) => socket.end());
  const { peers, warnings } = watch(`tcp:127.0.0.1:${server.port}`);
  await until(() => peers.length > 20);
  expect(warnings).toEqual([expect.stringMatching(/sends no data/)]);
});

test('drops what a stuck server does not take, and still closes', async () => {
  const server = await tcpServer(0, (socket) => socket.pause());
  const { link, peers, opened } = watch(`tcp:127.0.0.1:${server.port}`, NO_TICKS);
  await opened();
  const block = Buffer.alloc(1 << 16);
  const results = Array.from({ length: 2000 }, () => peers[0].send(block));
  expect([results[0], results.at(-1)]).toEqual([true, false]);
  await link.close();
});

test('tcpin waits for its port, then serves clients and drops one that falls silent', async () => {
  const holder = await tcpServer();
  const { peers, warnings, opened } = watch(`tcpin:127.0.0.1:${holder.port}`);
  expect(await until(() => warnings[0])).toMatch(/address in use/);
  await holder.close();
  await opened();
  const listener = await client(holder.port, '');
  await once((await client(holder.port, FRAME)).resume(), 'close');
  expect(peers.map(({ text, closed }) => [text, closed])).toEqual([
    ['', false],
    [FRAME, true],
  ]);
  peers[0].send('hello');
  expect(String(await once(listener, 'data'))).toBe('hello');
});

test.each(['', FRAME])('a flood of connections that send %j does not push out the vehicle', async (text) => {
  const port = await freePort(tcpServer);
  const { link, peers, opened, receiving } = watch(`tcpin:127.0.0.1:${port}`, NO_TICKS);
  await opened();
  await client(port, FRAME);
  await receiving();
  const flood = [];
  for (let count = 0; count < 3 * MAX_PEERS; count++) flood.push((await client(port, text)).resume());
  await until(() => flood.filter((socket) => !socket.destroyed).length === MAX_PEERS - 1);
  expect(peers[0].closed).toBe(false);
  expect(link.status().peers).toBe(MAX_PEERS);
});
