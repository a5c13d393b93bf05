// Builds dist/: the library with its types, the command line, and the report's page.
import { spawnSync } from 'node:child_process';
import { chmodSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import * as esbuild from 'esbuild';
import * as rolldown from 'rolldown';

const folderOf = (name) => dirname(createRequire(import.meta.url).resolve(`${name}/package.json`));

const tsc = [join(folderOf('typescript'), 'bin/tsc'), '-p', 'tsconfig.library.json'];
const compiled = spawnSync(process.execPath, tsc, { stdio: 'inherit' });

// Few files start sooner than many. Rolldown, unlike esbuild, leaves `const` as it is, which V8 folds in the hot path.
await rolldown.build({
  input: ['src/cli/main.ts', 'src/cli/replay-worker.ts'],
  platform: 'node',
  external: /^(?!src\/)[^./]/,
  output: { dir: 'dist/cli', cleanDir: true, comments: false },
});
chmodSync('dist/cli/main.js', 0o755);

await esbuild.build({
  entryPoints: ['src/report/page/main.ts', 'src/report/page/main.css'],
  entryNames: 'page',
  outdir: 'dist/report',
  bundle: true,
  minify: true,
  target: ['chrome100', 'firefox104', 'safari16'],
  // uPlot's licence asks for its notice in every copy.
  banner: {
    js: `/* Includes uPlot.\n${readFileSync(join(folderOf('uplot'), 'LICENSE'), 'utf8').replaceAll('\r', '')}*/`,
  },
});
process.exitCode = compiled.status ?? 1;
