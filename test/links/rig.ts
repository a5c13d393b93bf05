import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { openLink } from '../../src/links/open.js';
import { parseSource } from '../../src/links/source.js';
import { until } from '../support/cli.js';

/** Links know nothing of MAVLink, so here a frame is any text that ends with this. */
export const FRAME = '<frame>';
export const TICK_MS = 20;
/** For a test in which no period may run out. */
export const NO_TICKS = { tickMs: 3_600_000 };

/** Waits for at least so many ticks, to show that something does not happen in them. */
export async function ticks(count) {
  for (let tick = 0; tick < count; tick++) await sleep(TICK_MS);
}

/** Opens a link, and keeps all that it tells its listener. */
export function watch(text, options = {}) {
  const peers = [];
  const warnings = [];
  const infos = [];
  const listener = {
    connected(peer) {
      const seen = { name: peer.name, text: '', closed: false, send: (what) => peer.send(Buffer.from(what)) };
      peers.push(seen);
      return {
        receive(bytes) {
          const from = Math.max(0, seen.text.length - FRAME.length + 1);
          seen.text += Buffer.from(bytes).toString('latin1');
          return seen.text.includes(FRAME, from);
        },
        close() {
          seen.closed = true;
        },
      };
    },
    report: (level, message) => (level === 'warn' ? warnings : infos).push(message),
  };
  const link = openLink(parseSource(text), listener, { tickMs: TICK_MS, ...options });
  onTestFinished(() => link.close());
  const opened = () => until(() => link.status().state !== 'waiting');
  const receiving = () => until(() => link.status().state === 'receiving');
  return { link, peers, warnings, infos, opened, receiving };
}

/** Does something several times a tick, until the result is called or the test ends. */
export function repeat(action) {
  const timer = setInterval(action, TICK_MS / 4);
  onTestFinished(() => clearInterval(timer));
  return () => clearInterval(timer);
}

export async function udpSocket(host = '127.0.0.1') {
  const socket = createSocket('udp4');
  const heard = [];
  socket.on('message', (bytes, from) => heard.push({ text: String(bytes), port: from.port }));
  await once(socket.bind(0, host), 'listening');
  let closing: Promise<void> | undefined;
  const close = () => (closing ??= new Promise((closed) => socket.close(closed)));
  onTestFinished(close);
  const send = (text, port) => new Promise((sent) => socket.send(text, port, '127.0.0.1', sent));
  return { port: socket.address().port, heard, send, close };
}

export async function tcpServer(port = 0, accept = (_socket) => {}) {
  const sockets = [];
  const server = createServer((socket) => {
    sockets.push(socket.on('error', () => {}));
    accept(socket);
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  const close = async () => {
    for (const socket of sockets) socket.destroy();
    await new Promise((closed) => server.close(closed));
  };
  onTestFinished(close);
  return { port: (server.address() as { port: number }).port, sockets, close };
}

export async function freePort(make: typeof udpSocket | typeof tcpServer) {
  const { port, close } = await make();
  await close();
  return port;
}
