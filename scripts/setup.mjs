// Makes a fresh clone ready: installs the dependencies if they are missing or out of date, and builds.
// It is also the `prepare` script, which `npm install -g` of a git URL runs without the build tools.
import { spawnSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function run(command, ...args) {
  const { status } = spawnSync(command, args, { stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

const installing = process.env.npm_lifecycle_event === 'prepare';
const outdated = !installing && changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json');
if (outdated || !existsSync('node_modules/rolldown')) {
  run('npm', 'ci', '--include=dev', '--ignore-scripts', '--global=false', '--prefix', '.');
}
run(process.execPath, 'scripts/build.mjs');
