// Whole replays, down to the synced .mfx, as processes.
import { randomBytes } from 'node:crypto';
import { copyFileSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { here, inTurns, replayInto, row, runNode } from './measure.mjs';

const ROUNDS = 5;

export async function benchReplay(capture, folder) {
  const out = join(folder, 'out');
  const replay = (...args) => replayInto(out, args);
  const tenth = join(folder, 'tenth.tlog');
  const { size } = statSync(capture);
  writeFileSync(tenth, readFileSync(capture).subarray(0, size / 10));

  const [peer, part, whole] = await inTurns(ROUNDS, [
    () => runNode([here('peer-replay.mjs'), capture]),
    () => replay(tenth),
    () => replay(capture),
  ]);
  const ratios = whole.all.map((run, i) => peer.all[i].seconds / run.seconds).sort((a, b) => a - b);
  console.log(`Replay of ${(size / 1e6).toFixed(0)} MB, median of ${ROUNDS}`);
  row('mfx-recorder replay', `${whole.text}: ${whole.stdout.trim().split('  ').at(-1)}`);
  row('node-mavlink, parsing only', `${peer.text}: ${peer.stdout.trim()}`);
  row(
    'times as fast',
    `${(peer.seconds / whole.seconds).toFixed(1)} (${ratios[0].toFixed(1)} to ${ratios.at(-1).toFixed(1)})`,
  );
  row('a tenth of the input', part.text);
  row(
    'ten times the input takes',
    `${(whole.seconds / part.seconds).toFixed(1)} times as long, ${(100 * (whole.mib / part.mib - 1)).toFixed(0)}% more memory`,
  );

  const many = join(folder, 'many');
  mkdirSync(many);
  for (let i = 0; i < 8; i++) copyFileSync(capture, join(many, `${i}.tlog`));
  const [one, all] = [await replay(many, '--force', '--jobs', '1'), await replay(many, '--force')];
  row('8 copies on 1 core', `${one.seconds.toFixed(2)} s`);
  row(`8 copies on ${availableParallelism()} cores`, `${all.seconds.toFixed(2)} s`);
  rmSync(many, { recursive: true });

  console.log('Captures without MAVLink, 10 MB and 100 MB');
  const fills = {
    '0xFD only': (n) => Buffer.alloc(n, 0xfd),
    '0xFE only': (n) => Buffer.alloc(n, 0xfe),
    noise: randomBytes,
  };
  for (const [name, fill] of Object.entries(fills)) {
    const seconds = [];
    for (const bytes of [1e7, 1e8]) {
      writeFileSync(tenth, fill(bytes));
      seconds.push((await replay(tenth)).seconds.toFixed(2));
    }
    row(name, `${seconds.join(' s and ')} s`);
  }
}
