// npm run bench -- [CAPTURE] [replay] [codec] [live]. Linux only. docs/performance.md explains the figures.
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { benchCodec } from './codec.mjs';
import { benchLive } from './live.mjs';
import { CLI, runNode } from './measure.mjs';
import { benchReplay } from './replay.mjs';

const PARTS = ['replay', 'codec', 'live'];
const args = process.argv.slice(2);
const runs = (part) => args.includes(part) || !args.some((arg) => PARTS.includes(arg));
const given = args.find((arg) => !PARTS.includes(arg));
const folder = mkdtempSync(join(tmpdir(), 'mfx-bench-'));
try {
  console.log(`Node ${process.versions.node}, ${availableParallelism()} cores of ${cpus()[0]?.model}`);
  const capture = given ? resolve(process.env.INIT_CWD ?? '.', given) : join(folder, 'flight.tlog');
  if (!given && (runs('replay') || runs('codec')))
    await runNode([CLI, 'simulate', '--output', capture, '--duration', '42000']);
  if (runs('replay')) await benchReplay(capture, folder);
  if (runs('codec')) await benchCodec(capture);
  if (runs('live')) await benchLive(folder);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
