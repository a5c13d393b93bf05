import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { renderUnit } from '../../src/daemon/service/unit.js';
import { ROOT, tempFolder } from '../support/cli.js';

const SHIPPED = join(ROOT, 'systemd/mfx-recorder.service');

function tool(name, args, env = {}) {
  const { error, status, stdout, stderr } = spawnSync(name, args, {
    encoding: 'utf8',
    env: { ...process.env, ...env },
  });
  if (error) throw error;
  return { status, output: stdout + stderr };
}

/** The unit for a node that is in a folder of this name, and a package under a home folder. */
function installed(name) {
  const folder = join(tempFolder(), name);
  mkdirSync(folder);
  symlinkSync(process.execPath, join(folder, 'node'));
  const installation = { node: join(folder, 'node'), packageFolder: `/home/${name}/mfx-recorder` };
  const file = join(tempFolder(), 'mfx-recorder.service');
  writeFileSync(file, renderUnit(readFileSync(SHIPPED, 'utf8'), installation, 'dialout'));
  return file;
}

const NAMES = ['my node 100%h', 'a:b $HOME', 'o\'neil "x" \\y'];

describe.each([['as shipped', () => SHIPPED], ...NAMES.map((name) => [name, () => installed(name)])])(
  'the unit (%s)',
  (_, unit: () => string) => {
    test('is verified without a remark', () => {
      expect(tool('systemd-analyze', ['verify', unit()])).toEqual({ status: 0, output: '' });
    });

    test('has an exposure of 2.5 or less', () => {
      const { output } = tool('systemd-analyze', ['security', '--offline=true', unit()]);
      expect(Number(/Overall exposure level.*: ([\d.]+)/.exec(output)?.[1])).toBeLessThanOrEqual(2.5);
    });
  },
);

test.each([
  ['mfx-recorder-page.service', 1.5],
  ['mfx-recorder-ports@.service', 1.5],
])('%s is verified without a remark, and has an exposure of %d or less', (name, most) => {
  const unit = join(ROOT, 'systemd', name);
  expect(tool('systemd-analyze', ['verify', unit])).toEqual({ status: 0, output: '' });
  const { output } = tool('systemd-analyze', ['security', '--offline=true', unit]);
  expect(Number(/Overall exposure level.*: ([\d.]+)/.exec(output)?.[1])).toBeLessThanOrEqual(most);
});

test.each(NAMES)('systemd reads %j back as the path to bind', (name) => {
  const { output } = tool('systemd-analyze', ['verify', installed(name)], { SYSTEMD_LOG_LEVEL: 'debug' });
  expect(output).toContain(`BindReadOnlyPaths: /home/${name}/mfx-recorder:/home/${name}/mfx-recorder:`);
});

test('systemd-sysusers makes the user and its group from the shipped file', () => {
  const root = tempFolder();
  mkdirSync(join(root, 'etc'));
  expect(tool('systemd-sysusers', [`--root=${root}`, join(ROOT, 'systemd/mfx-recorder.sysusers')]).status).toBe(0);
  expect(readFileSync(join(root, 'etc/passwd'), 'utf8')).toMatch(
    /^mfx-recorder:.*:\/var\/lib\/mfx-recorder:.*nologin$/m,
  );
  expect(readFileSync(join(root, 'etc/group'), 'utf8')).toMatch(/^mfx-recorder:/m);
});
