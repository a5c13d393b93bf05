import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import { Parser } from '../../src/mavlink/index.js';
import { dialect } from '../support/mavlink.js';

const LOOPBACK = '127.0.0.1';

async function bound() {
  const socket = createSocket({ type: 'udp4', recvBufferSize: 1 << 22 });
  await once(socket.bind(0, LOOPBACK), 'listening');
  return socket;
}

export async function freePort() {
  const socket = await bound();
  const { port } = socket.address();
  await once(socket.close(), 'close');
  return port;
}

/** A parser that hands on each message decoded, with its name and its size in bytes. */
export const messagesTo = (take) =>
  new Parser(dialect, (frame) =>
    take({ ...frame.decode(), $name: frame.name, $bytes: frame.bytes.length, $ms: Date.now() }),
  );

/** A loopback port that answers whoever last sent to it. */
export async function openPort(onBytes) {
  const socket = await bound();
  let peer = 0;
  socket.on('message', (bytes, from) => {
    peer = from.port;
    onBytes(bytes);
  });
  onTestFinished(() => void socket.close());
  return {
    port: socket.address().port,
    send: (bytes, port = peer) => port && socket.send(bytes, port, LOOPBACK),
  };
}

/** The wire between the firmware's second port and the recorder. `messages` is all that passed; `$up` is from the recorder. */
export async function openTap() {
  const messages = [];
  const down = messagesTo((message) => messages.push(message));
  const up = messagesTo((message) => messages.push({ ...message, $up: true }));
  const recorderPort = await freePort();
  const recorder = await openPort((bytes) => {
    up.push(bytes);
    firmware.send(bytes);
  });
  const firmware = await openPort((bytes) => {
    down.push(bytes);
    recorder.send(bytes, recorderPort);
  });
  return {
    port: firmware.port,
    args: ['--udp', String(recorderPort)],
    messages,
    all: (name, from = 0) => messages.slice(from).filter(({ $name }) => $name === name),
  };
}
