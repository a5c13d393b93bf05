// Compiles src/ into dist/, and bundles the report's page into the two files that each report inlines.
import { spawnSync } from 'node:child_process';
import { chmodSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';

const folderOf = (name) => dirname(createRequire(import.meta.url).resolve(`${name}/package.json`));

// tsc emits in spite of type errors, so the rest is built too and the failure comes last.
const compiled = spawnSync(process.execPath, [join(folderOf('typescript'), 'bin/tsc')], { stdio: 'inherit' });
chmodSync('dist/cli/main.js', 0o755);

await build({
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
