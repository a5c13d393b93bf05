import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { Hook } from '../../src/daemon/finished/on-flight.js';
import { tempFolder, until } from '../support/cli.js';

const LONG_MS = 80_000;
const node = (script, ...args) => [process.execPath, '-e', script, '--', ...args];

async function logOf(command, files, { limitMs = LONG_MS, graceMs = LONG_MS, before = () => {} } = {}) {
  const log = [];
  const hook = new Hook(command, limitMs, (level, message) => log.push(`${level}: ${message}`));
  for (const file of files) hook.add(file);
  await before();
  await hook.close(graceMs);
  return log;
}

test('each file goes in order, as a whole path, where {file} stands or last, and through no shell', async () => {
  const record = join(tempFolder(), 'calls');
  const script = 'const [to, ...args] = process.argv.slice(1); fs.appendFileSync(to, JSON.stringify(args) + "\\n")';
  const odd = '-a b;$HOME $& "c".mfx';
  await logOf(node(script, record, '*', '$HOME'), [odd, 'second.mfx']);
  await logOf(node(script, record, 'from={file}', 'host:'), [odd]);
  expect(
    readFileSync(record, 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ).toEqual([
    ['*', '$HOME', resolve(odd)],
    ['*', '$HOME', resolve('second.mfx')],
    [`from=${resolve(odd)}`, 'host:'],
  ]);
});

test.each([
  [node('process.exit(3)'), 'it exited with 3.'],
  [node('process.kill(process.pid, "SIGTERM")'), 'it died of SIGTERM.'],
  [['/no/such/program'], 'cannot be run'],
  [node('setInterval(() => {}, 1000)'), 'Raise on_flight_timeout', 100],
])('a failure is told, and the next file still gets its turn: %#', async (command, cause, limitMs = LONG_MS) => {
  const log = await logOf(command, ['a.mfx', 'b.mfx'], { limitMs });
  expect(log).toEqual(
    ['a', 'b'].map((name) => expect.stringMatching(`^warn: on_flight failed for ${name}.mfx: .*${cause}`)),
  );
});

test('stopping ends the command with its children, and names the files that are left', async () => {
  const pidFile = join(tempFolder(), 'pid');
  const command = ['sh', '-c', 'sleep 80 & echo $! > "$0.new"; mv "$0.new" "$0"; wait', pidFile];
  const log = await logOf(command, ['a.mfx', 'b.mfx'], { graceMs: 0, before: () => until(() => existsSync(pidFile)) });
  expect(log).toEqual([
    'warn: on_flight did not get to b.mfx.',
    'warn: on_flight failed for a.mfx: it was stopped along with the recorder.',
  ]);
  const stat = `/proc/${readFileSync(pidFile, 'utf8').trim()}/stat`;
  await until(() => {
    try {
      return / Z /.test(readFileSync(stat, 'utf8'));
    } catch {
      return true;
    }
  });
});
