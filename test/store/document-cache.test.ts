import { mkdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { DEFINITION_VERSION, definitionXml, MODEL, VENDOR } from '../../src/sim/camera/definition.js';
import { xz } from '../../src/sim/protocol/xz.js';
import { DocumentCache } from '../../src/store/documents/document-cache.js';
import { ROOT, tempFolder } from '../support/cli.js';
import { filesIn } from '../support/store.js';

const metadata = (bytes = 0) => Buffer.from('{"version":2,"components":{}}'.padEnd(bytes));
const openIn = (cacheFolder, more = {}) => DocumentCache.open({ cacheFolder, log: () => {}, ...more });
const upTo = (count) => Array.from({ length: count }, (_, i) => i);
const known = (cache, count) => upTo(count).filter((crc) => cache.eventCatalog(crc));
const entryPath = (folder, crc) => join(folder, `events-${crc.toString(16).padStart(8, '0')}.json`);
const camera = {
  vendor: VENDOR,
  model: MODEL,
  definitionUri: 'mftp://../../a.xml',
  definitionVersion: DEFINITION_VERSION,
  frame: undefined,
};

test('what was fetched is there after a restart, for that firmware and camera only', async () => {
  const folder = tempFolder();
  const first = await openIn(folder);
  await first.addEvents(1, xz(metadata()));
  await first.addCamera(camera, Buffer.from(definitionXml()));
  const second = await openIn(folder);
  expect(known(second, 3)).toEqual([1]);
  expect(second.cameraDefinition(camera).model).toBe(MODEL);
  expect(second.cameraDefinition({ ...camera, model: 'other' })).toBeUndefined();
});

test.each([
  ['32 documents', 40, 0, 32],
  ['8 MiB', 5, 3 * 2 ** 20, 2],
])('the cache keeps the newest %s, whatever it finds on disk', async (_, count, bytes, kept) => {
  const folder = tempFolder();
  writeFileSync(join(folder, 'notes.txt'), 'mine');
  for (const crc of upTo(count)) {
    writeFileSync(entryPath(folder, crc), metadata(bytes));
    utimesSync(entryPath(folder, crc), crc, crc);
  }
  const cache = await openIn(folder);
  expect(known(cache, count)).toEqual(upTo(count).slice(-kept));
  await cache.addEvents(count, metadata(bytes));
  const newest = upTo(count + 1).slice(-kept);
  expect(known(cache, count + 1)).toEqual(newest);
  expect(filesIn(folder)).toEqual([...newest.map((crc) => entryPath(folder, crc)), join(folder, 'notes.txt')]);
});

test('a damaged entry counts as missing, hides no other, and can be fetched again', async () => {
  const folder = tempFolder();
  mkdirSync(entryPath(folder, 0));
  writeFileSync(entryPath(folder, 1), Buffer.alloc(100));
  writeFileSync(entryPath(folder, 2), metadata());
  const cache = await openIn(folder);
  expect(known(cache, 3)).toEqual([2]);
  await cache.addEvents(1, metadata());
  expect(known(await openIn(folder), 3)).toEqual([1, 2]);
});

test.each([
  ['an xz bomb', readFileSync(join(ROOT, 'test/store/fixtures/zeros-200mb.xz')), /more than 4 MiB/],
  ['xz that is cut short', xz(metadata(500)).subarray(0, 200), /damaged or cut short/],
  ['another kind of document', Buffer.from('{}'), /components/],
])('%s is refused, and the next document is taken', async (_, bytes, reason) => {
  const folder = tempFolder();
  const cache = await openIn(folder);
  await expect(cache.addEvents(0, bytes)).rejects.toThrow(reason);
  await cache.addEvents(1, xz(metadata()));
  expect(filesIn(folder)).toEqual([entryPath(folder, 1)]);
});

test('a cache that cannot be written is reported, and the document is used all the same', async () => {
  const [file, reports] = [join(tempFolder(), 'file'), []];
  writeFileSync(file, '');
  const cache = await openIn(join(file, 'cache'), { log: (_, message) => reports.push(message) });
  await cache.addEvents(0, metadata());
  expect([known(cache, 1), reports]).toEqual([[0], [expect.stringMatching(/Cannot update the cache/)]]);
});
