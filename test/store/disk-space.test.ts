import { mkdirSync, readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { DiskKeeper } from '../../src/daemon/finished/disk-keeper.js';
import { tempFolder } from '../support/cli.js';
import { record, simulate } from '../support/store.js';
import { disk, resetDiskAfterTest } from './faulty-disk.js';

vi.mock('node:fs/promises', async (original) => (await import('./faulty-disk.js')).wrap(await original()));

const nameOf = (short) => short.replace(/^\d{4}/, '$&0101T000000Z_sys1_0badcafe');
const THREE = ['2021.mfx', '2021.tlog', '2022.mfx', '2022.tlog', '2023.mfx', '2023.tlog'];

/** A folder of the recorder's files, each 0.1 MB, named and dated by a year. */
async function folderOf(shortNames, limits) {
  resetDiskAfterTest();
  const [{ path }] = await record(simulate());
  const out = tempFolder();
  for (const short of shortNames) {
    const own = readFileSync(path.replace(/\.mfx$/, short.slice(4)));
    const date = new Date(short.slice(0, 4));
    writeFileSync(join(out, nameOf(short)), Buffer.concat([own], 100_000));
    utimesSync(join(out, nameOf(short)), date, date);
  }
  const warnings = [];
  const keeper = new DiskKeeper({ out, ...limits }, (level, text) => void (level === 'warn' && warnings.push(text)));
  const left = () =>
    readdirSync(out)
      .map((name) => name.replace('0101T000000Z_sys1_0badcafe', ''))
      .sort();
  return { out, keeper, warnings, left };
}

test.each([
  ['nothing unless configured', THREE, { min_free_mb: 1e9 }, THREE],
  ['the oldest raw log first', THREE, { max_size_mb: 0.5 }, THREE.filter((name) => name !== '2021.tlog')],
  ['a .mfx only after all raw logs', THREE, { max_size_mb: 0.2 }, ['2022.mfx', '2023.mfx']],
  ['never the newest flight', THREE, { max_size_mb: 0.001 }, ['2023.mfx']],
  ['by age, counted from the newest flight', THREE, { max_age_days: 400 }, THREE.slice(2)],
  ['by age nothing that has no date', ['1970.mfx', ...THREE], { max_age_days: 1 }, ['1970.mfx', ...THREE.slice(4)]],
  ['by size last what has no date', ['1970.mfx', ...THREE], { max_size_mb: 0.2 }, ['1970.mfx', '2023.mfx']],
])('pruning removes %s', async (_, names, limits, expected) => {
  const { keeper, left } = await folderOf(names, limits);
  await keeper.prune([]);
  expect(left()).toEqual(expected);
});

test('pruning leaves what is not its own, not finished, or spared', async () => {
  const { out, keeper, left } = await folderOf(THREE, { max_size_mb: 0.001 });
  const journal = readFileSync(join(out, nameOf('2021.tlog')));
  for (const name of [nameOf('2020.mfx'), nameOf('2020.tlog'), 'notes.txt']) writeFileSync(join(out, name), 'mine');
  for (const folder of ['.journal', 'unreadable']) mkdirSync(join(out, folder));
  const copies = ['renamed.tlog', `.journal/${nameOf('2020.tlog')}`, `unreadable/${nameOf('2020.tlog')}`];
  for (const name of copies) writeFileSync(join(out, name), journal);
  await keeper.prune([join(out, nameOf('2021.mfx'))]);
  expect(left().join(' ')).toBe('.journal 2020.mfx 2020.tlog 2021.mfx 2023.mfx notes.txt renamed.tlog unreadable');
  for (const name of copies) expect(readFileSync(join(out, name))).toHaveLength(journal.length);
});

test('a file that cannot be removed is reported, stops no other removal, and costs no flight', async () => {
  const { keeper, left, warnings } = await folderOf(THREE, { max_size_mb: 0.3 });
  disk.fault = ({ name, path }) => (name === 'unlink' && path.endsWith(nameOf('2021.tlog')) ? 'EPERM' : undefined);
  await keeper.prune([]);
  expect(left()).toEqual(['2021.mfx', '2021.tlog', '2022.mfx', '2023.mfx']);
  expect(warnings).toEqual([expect.stringMatching(/permission denied/)]);
});

test('two flights that are published together prune once, and spare each other', async () => {
  const { out, keeper, left, warnings } = await folderOf(THREE, { max_size_mb: 0.001 });
  await Promise.all([keeper.prune([]), keeper.prune([join(out, nameOf('2022.mfx'))])]);
  expect([left(), warnings]).toEqual([['2022.mfx', '2023.mfx'], []]);
});

test.each([
  [0, 0],
  [1e9, 1],
])('a floor of %i MB gives %i warning, however often it is measured', async (mb, count) => {
  const { keeper, warnings } = await folderOf([], { min_free_mb: mb });
  await keeper.measure();
  await keeper.measure();
  expect(keeper.freeBytes).toBeGreaterThan(0);
  expect(warnings).toHaveLength(count);
});
