import { text } from 'node:stream/consumers';
import { findDaemon } from '../../daemon/console/find-daemon.js';
import type { Status } from '../../daemon/status/status.js';
import { statusLines } from '../../daemon/status/text.js';
import { printable } from '../../mfx/text.js';
import type { Command } from '../parsing/command.js';
import { DAEMON_FLAGS } from '../parsing/shared-flags.js';

const ANSWER_MS = 5_000;

async function ask(flags: Record<string, unknown>): Promise<Status> {
  const socket = await findDaemon(flags);
  socket.setTimeout(ANSWER_MS, () => socket.destroy()).end('status json\n');
  try {
    return JSON.parse(await text(socket));
  } catch {
    throw new Error('The recorder does not answer. Close some consoles if many are open; else look at its log.');
  }
}

export const command: Command = {
  usage: '[options]',
  words: [0, 0],
  flags: { ...DAEMON_FLAGS, json: { type: 'boolean', describe: 'Print one JSON object' } },
  examples: [
    ['status', 'Show the links, vehicles, flight and disk'],
    ['status > /dev/null && echo ready', 'In a pre-flight script: it fails unless a vehicle is heard'],
  ],
  async run(_, flags) {
    const status = await ask(flags);
    console.log(flags.json ? JSON.stringify(status) : statusLines(status).map(printable).join('\n'));
    return status.vehicles.some((vehicle) => vehicle.heard) ? 0 : 1;
  },
};
