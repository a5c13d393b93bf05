import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, tempFolder } from '../support/cli.js';
import { flightsIn, simulate, tlogOf } from '../support/store.js';

/** Prints what V8 made of each file's cache. */
const SPY = `const vm = require('node:vm');
vm.Script = class extends vm.Script {
  constructor(...args) { super(...args); console.log(String(this.cachedDataRejected)); }
};`;

test('replay runs from the cache that the build made, and gives the same file with a wrong cache or none', () => {
  const folder = tempFolder();
  for (const name of ['dist/cli', 'dialects', 'package.json'])
    cpSync(join(ROOT, name), join(folder, name), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
  writeFileSync(join(folder, 'a.tlog'), tlogOf(simulate()));
  writeFileSync(join(folder, 'spy.cjs'), SPY);
  function replay(out) {
    const said = execFileSync(
      process.execPath,
      ['-r', './spy.cjs', 'dist/cli/main.js', 'replay', 'a.tlog', '--out', out],
      { cwd: folder },
    );
    return [[...new Set(String(said).match(/^(true|false|undefined)$/gm))], flightsIn(join(folder, out))[0].text];
  }
  const [rejected, text] = replay('cached');
  expect(rejected).toEqual(['false']);
  const cache = join(folder, 'dist/cli', `cache-${process.versions.v8}-${process.arch}`);
  for (const name of readdirSync(cache)) writeFileSync(join(cache, name), Buffer.alloc(4096, 1));
  expect(replay('wrong')).toEqual([['true'], text]);
  rmSync(cache, { recursive: true });
  expect(replay('none')).toEqual([['undefined'], text]);
});
