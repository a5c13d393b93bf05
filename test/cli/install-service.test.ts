import {
  chmodSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { commandSteps } from '../../src/daemon/service/install-steps.js';
import { checkReadable, renderUnit } from '../../src/daemon/service/unit.js';
import { CLI, ROOT, run, tempFolder } from '../support/cli.js';

const UNIT = 'etc/systemd/system/mfx-recorder.service';
const CONFIG = 'etc/mfx-recorder.toml';
const read = (...path) => readFileSync(join(...path), 'utf8');
const TEMPLATE = read(ROOT, 'systemd/mfx-recorder.service');

function put(path, text = '', mode = 0o644) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text, { mode });
}

/** A PATH that holds nothing but stand-ins for the system's commands, which note how they were called. */
function standIns(scripts = {}) {
  const PATH = tempFolder();
  const log = join(PATH, 'calls');
  put(log);
  for (const [name, script] of Object.entries({ 'systemd-sysusers': '', udevadm: '', systemctl: '', ...scripts })) {
    if (script !== null) put(join(PATH, name), `#!/bin/sh\necho ${name} "$@" >> '${log}'\n${script}\n`, 0o755);
  }
  return { PATH, calls: () => read(log).match(/.+/g) ?? [] };
}

function runCommands({ PATH }) {
  vi.stubEnv('PATH', PATH);
  onTestFinished(() => void vi.unstubAllEnvs());
  return commandSteps().map((step) => step.run());
}

const settings = (unit, key) => [...unit.matchAll(new RegExp(`^${key}=(.*)`, 'gm'))].map((match) => match[1]);

test('--root stages files that all can read, runs nothing, and says what comes next', async () => {
  const [root, { PATH, calls }] = [tempFolder(), standIns()];
  const { code, stdout } = await run(['install-service', '--root', root], { env: { PATH } });
  expect([code, calls()]).toEqual([0, []]);
  for (const file of [UNIT, CONFIG, 'etc/udev/rules.d/70-mfx-recorder.rules', 'etc/sysusers.d/mfx-recorder.conf']) {
    expect(stdout).toContain(`Wrote ${join(root, file)}`);
    expect(statSync(join(root, file)).mode & 0o777).toBe(0o644);
  }
  const [start] = settings(read(root, UNIT), 'ExecStart');
  expect(start.replaceAll('%%', '%')).toBe(`"${process.execPath}" "${CLI}" --auto-by-default --config /${CONFIG}`);
  const page = read(root, 'etc/systemd/system/mfx-recorder-page.service');
  expect(settings(page, 'ExecStart')).toEqual([start.replace('--auto-by-default', 'serve')]);
  expect(settings(page, 'SupplementaryGroups')).toEqual(['mfx-recorder']);
  expect(read(root, CONFIG)).toBe(read(ROOT, 'config/mfx-recorder.toml'));
  expect(stdout).toMatch(/Next.*systemd-sysusers.*"sources".*systemctl restart.*mfx-recorder status/s);
});

test('installing again renews the unit and keeps the configuration', async () => {
  const root = tempFolder();
  put(join(root, CONFIG), 'mine');
  put(join(root, UNIT), 'old');
  put(join(root, 'etc/group'), 'root:x:0:\nuucp:x:14:\n');
  const { stdout } = await run(['install-service', '--root', root], { env: { PATH: standIns().PATH } });
  expect(stdout).toContain(`Kept ${join(root, CONFIG)}`);
  expect(read(root, CONFIG)).toBe('mine');
  expect(settings(read(root, UNIT), 'SupplementaryGroups')).toEqual(['uucp']);
});

test('a dry run writes nothing', async () => {
  const root = tempFolder();
  const { code, stdout } = await run(['install-service', '--root', root, '--dry-run'], {
    env: { PATH: standIns().PATH },
  });
  expect(stdout).toContain(`Would write ${join(root, UNIT)}`);
  expect([code, readdirSync(root)]).toEqual([0, []]);
});

test('a folder that cannot be written is named', async () => {
  const root = tempFolder();
  put(join(root, 'etc/systemd'));
  const { code, stderr } = await run(['install-service', '--root', root], { env: { PATH: standIns().PATH } });
  expect([code, stderr]).toEqual([1, expect.stringContaining(`Cannot write ${join(root, UNIT)}`)]);
});

test('creates the user, then enables the service without starting it', () => {
  const system = standIns();
  runCommands(system);
  expect(system.calls()).toEqual([
    'systemd-sysusers /etc/sysusers.d/mfx-recorder.conf',
    'udevadm control --reload',
    'systemctl daemon-reload',
    'systemctl enable mfx-recorder.service',
  ]);
});

test('goes on without udevadm, but not without the user', () => {
  expect(runCommands(standIns({ udevadm: null }))[1]).toMatch(/Could not run udevadm.*not on the PATH.*next boot/);
  const system = standIns({ 'systemd-sysusers': 'echo passwd is locked >&2; exit 1' });
  expect(() => runCommands(system)).toThrow(/systemd-sysusers.*failed: passwd is locked/);
  expect(system.calls()).toHaveLength(1);
});

test('a system-wide installation leaves home folders closed', () => {
  const unit = renderUnit(TEMPLATE, { node: '/usr/bin/node', packageFolder: '/opt/mfx' }, 'dialout');
  expect([settings(unit, 'ProtectHome'), settings(unit, 'BindReadOnlyPaths')]).toEqual([['yes'], []]);
});

test('of a home folder, only node and the modules are shown to the service, whatever their names', () => {
  const installation = { node: '/home/a b/100%/node', packageFolder: '/home/a b/$x/node_modules/mfx-recorder' };
  const unit = renderUnit(TEMPLATE, installation, 'dialout');
  expect(settings(unit, 'ExecStart')).toEqual([
    `"/home/a b/100%%/node" "/home/a b/$$x/node_modules/mfx-recorder/dist/cli/main.js" --auto-by-default --config /${CONFIG}`,
  ]);
  expect(settings(unit, 'BindReadOnlyPaths')).toEqual(['"/home/a b/100%%/node"', '"/home/a b/$x/node_modules"']);
  expect([settings(unit, 'ProtectHome'), settings(unit, 'UMask')]).toEqual([['tmpfs'], ['0022']]);
});

test('a path cannot add lines to the unit', () => {
  const installation = { node: '/opt/a\nUser=root/node', packageFolder: '/opt/mfx' };
  expect(() => renderUnit(TEMPLATE, installation, 'dialout')).toThrow(/control characters/);
});

test.runIf(process.platform === 'linux')(
  'an nvm prefix in a private folder will do, but not one that is private',
  () => {
    const prefix = join(tempFolder(), '.nvm/versions/node/v20');
    const installation = {
      node: join(prefix, 'bin/node'),
      packageFolder: join(prefix, 'lib/node_modules/mfx-recorder'),
    };
    put(installation.node, '', 0o755);
    put(join(prefix, 'include/node/node.h'));
    put(join(installation.packageFolder, 'dist/cli/main.js'));
    for (const path of ['', ...readdirSync(prefix, { recursive: true })]) chmodSync(join(prefix, path), 0o755);
    expect(settings(renderUnit(TEMPLATE, installation, 'dialout'), 'BindReadOnlyPaths')).toEqual([`"${prefix}"`]);
    checkReadable(installation);
    chmodSync(join(prefix, 'lib'), 0o700);
    expect(() => checkReadable(installation)).toThrow(`${prefix}/lib is closed to other users`);
  },
);

// /dev/shm is the one writable place outside the folders that the sandbox hides.
test.runIf(existsSync('/dev/shm'))('any other private folder above the package is covered by an open one', () => {
  const folder = realpathSync(mkdtempSync('/dev/shm/mfx-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const unit = renderUnit(TEMPLATE, { node: '/usr/bin/node', packageFolder: `${folder}/a/mfx` }, 'dialout');
  expect(settings(unit, 'TemporaryFileSystem')).toEqual([`"${folder}:ro"`]);
  expect(settings(unit, 'BindReadOnlyPaths')).toEqual([`"${folder}/a/mfx"`]);
});
