import { loadConfig } from '../../daemon/config/config.js';
import { orAuto } from '../../daemon/config/sources.js';
import { runDaemon } from '../../daemon/run.js';
import type { Command } from '../parsing/command.js';
import { SHARED_FLAGS } from '../parsing/shared-flags.js';

export const command: Command = {
  usage: '--port DEVICE | --udp [HOST:]PORT | --tcp HOST:PORT | --source URL [options]',
  words: [0, 0],
  flags: {
    port: {
      type: 'string',
      repeats: true,
      describe: 'A serial device from "mfx-recorder ports", or auto for any autopilot on USB',
    },
    baud: { type: 'number', describe: 'Its rate (default: found by trying)' },
    udp: { type: 'string', repeats: true, describe: 'Listen on [HOST:]PORT; a bare port means 127.0.0.1' },
    tcp: { type: 'string', repeats: true, describe: 'Connect to HOST:PORT' },
    source: { type: 'string', repeats: true, describe: 'A link as pymavlink or MAVSDK write it' },
    'auto-by-default': { type: 'boolean', describe: 'Use --port auto if no link is given, as the service does' },
    ...SHARED_FLAGS,
    passive: { type: 'boolean', describe: 'Send nothing, not even a heartbeat' },
    'signing-key': { type: 'string', describe: 'A key file: sign what is sent, and accept only signed frames' },
    'log-level': { type: 'string', choices: ['debug', 'info', 'warn', 'error'], describe: 'The least that is logged' },
  },
  examples: [
    ['--port auto', 'Record whatever autopilot is plugged in by USB'],
    ['--port /dev/ttyUSB0', 'Record from a serial port, at whatever rate it runs'],
    ['--udp 14550 --out /data/flights', 'Record what a router on this computer forwards'],
    ['--config /etc/mfx-recorder.toml', 'Take all settings from a file'],
    ['replay flight.tlog', 'Turn a capture into .mfx files'],
  ],
  async run(_, flags) {
    const config = await loadConfig(flags);
    return runDaemon(flags['auto-by-default'] ? orAuto(config) : config);
  },
};
