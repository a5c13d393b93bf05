// `info` on a folder of 200 flights and of 2,000, beside an earlier release.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CLI, inTurns, RELEASE, replayInto, row, runNode } from './measure.mjs';

const ROUNDS = 3;
const HOUR_MS = 3_600_000;

export async function benchLogbook(folder) {
  const [capture, out, book] = ['short.tlog', 'out', 'book'].map((name) => join(folder, name));
  await runNode([CLI, 'simulate', '--output', capture, '--duration', '300']);
  await replayInto(out, [capture]);
  const flight = readFileSync(
    join(
      out,
      readdirSync(out).find((name) => name.endsWith('.mfx')),
    ),
    'utf8',
  );
  mkdirSync(book);
  console.log(`The logbook, of flights of ${(flight.length / 1000).toFixed(0)} kB, median of ${ROUNDS}`);
  let written = 0;
  for (const count of [200, 2000]) {
    for (; written < count; written++) {
      const later = (_, key, date) => `${key}${new Date(Date.parse(date) + written * HOUR_MS).toISOString()}`;
      const text = flight
        .replace(/^(date_\w+ +: )(.*)/gm, later)
        .replace(/uuid:\w{8}/, `uuid:${String(written).padStart(8, '0')}`);
      writeFileSync(join(book, `${written}.mfx`), text);
    }
    const builds = RELEASE ? [CLI, RELEASE] : [CLI];
    const [ours, release] = await inTurns(
      ROUNDS,
      builds.map((cli) => () => runNode([cli, 'info', book])),
    );
    row(`${count} flights`, ours.text);
    if (release) row('  the earlier release', release.text);
  }
  rmSync(book, { recursive: true });
}
