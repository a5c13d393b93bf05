// Flies a simulated vehicle over loopback UDP into the real recorder, and prints the summary of its file.
import { spawn } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createInterface } from 'node:readline';

const out = process.argv[2] ?? 'recordings';
const cli = (args, stdio) => spawn(process.execPath, ['dist/cli/main.js', ...args], { stdio });

const probe = createSocket('udp4');
await once(probe.bind(0, '127.0.0.1'), 'listening');
const address = `127.0.0.1:${probe.address().port}`;
probe.close();

const recorder = cli(['--udp', address, '--out', out], ['ignore', 'ignore', 'pipe']);
const flags = [
  '--autopilot',
  'px4',
  '--camera',
  '--speed',
  '15',
  '--wait',
  '60',
  '--start-time',
  new Date().toISOString(),
];
let simulator;
let file;
for await (const line of createInterface({ input: recorder.stderr })) {
  const entry = line.startsWith('{') ? JSON.parse(line) : { msg: line };
  console.log(`recorder: ${entry.msg}`);
  file ??= entry.file;
  if (entry.sources) {
    simulator = cli(['simulate', '--to', `udpout:${address}`, ...flags], 'inherit');
    simulator.on('exit', () => recorder.kill('SIGTERM'));
  }
}
simulator?.kill();
if (!file) {
  console.error('The demo wrote no flight. The lines above say why.');
  process.exit(1);
}
console.log();
const [code] = await once(cli(['info', file], 'inherit'), 'exit');
console.log(`\nTo see it: node dist/cli/main.js report ${file}`);
process.exit(code);
