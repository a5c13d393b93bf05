// Makes a fresh clone ready: installs the dependencies if they are missing or out of date, and builds.
import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const installed = changedAt('node_modules/.package-lock.json') >= changedAt('package-lock.json');
// `npm ci` builds too, through the prepare script.
const args = installed ? ['run', '-s', 'build'] : ['ci', '--include=dev'];
process.exit(spawnSync('npm', args, { stdio: 'inherit' }).status ?? 1);
