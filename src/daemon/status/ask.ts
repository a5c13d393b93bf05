import type { Socket } from 'node:net';
import { text } from 'node:stream/consumers';
import type { Status } from './status.js';

/** Asks the recorder at the other end of a console's socket. */
export async function askStatus(socket: Socket, limitMs: number): Promise<Status> {
  socket.setTimeout(limitMs, () => socket.destroy()).end('status json\n');
  try {
    return JSON.parse(await text(socket));
  } catch {
    throw new Error('The recorder does not answer. Close some consoles if many are open; else look at its log.');
  }
}
