// Vitest runs each module through a wrapper that makes every call between files slow, and transforms it anew for each
// worker. So the tests get src/ as plain JavaScript, which Node loads itself.
import { rmSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const SOURCE = join(ROOT, 'src');
/** As deep as src/, since some modules find files by their own place. */
export const COMPILED = join(ROOT, '.compiled');

export async function setup() {
  rmSync(COMPILED, { recursive: true, force: true });
  const entryPoints = ['src/**/*.ts'];
  await build({
    absWorkingDir: ROOT,
    entryPoints,
    outbase: SOURCE,
    outdir: COMPILED,
    target: 'node20',
    sourcemap: 'inline',
  });
}

export const compiledSources = {
  name: 'compiled-sources',
  enforce: 'pre',
  resolveId(id, importer) {
    const path = importer && id.startsWith('.') ? resolve(dirname(importer), id) : '';
    return path.startsWith(`${SOURCE}/`) ? join(COMPILED, relative(SOURCE, path)) : undefined;
  },
};
