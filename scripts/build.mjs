// Compiles src/ into dist/.
import { execFileSync } from 'node:child_process';
import { chmodSync } from 'node:fs';

execFileSync('tsc', { stdio: 'inherit' });
chmodSync('dist/cli/main.js', 0o755);
