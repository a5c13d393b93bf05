import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Signer } from '../../src/mavlink/index.js';
import { readSigningKey } from '../../src/mavlink/signing-key.js';
import { tempFolder } from '../support/cli.js';
import { attitudes, encoder, hex, KEY, parse, START_MS } from '../support/mavlink.js';

const MINUTE_TICKS = 6_000_000;
const signed = (count, options, key = KEY) => parse(attitudes(count, { signer: new Signer(key, options) })).frames;

describe('Signer', () => {
  it('ends a frame with link, timestamp and six bytes of SHA-256', () => {
    const [{ bytes }] = signed(1, { linkId: 3, timestamp: 0x060504030201 });
    const hash = createHash('sha256').update(KEY).update(bytes.subarray(0, -6)).digest('hex');
    expect(hex(bytes.subarray(-13))).toBe(`03010203040506${hash.slice(0, 12)}`);
  });

  it('tells good frames from unsigned, forged and replayed ones', () => {
    const checker = new Signer(KEY, { timestamp: 0 });
    const [first, second] = signed(2, { timestamp: 100 });
    const [forged] = signed(1, { timestamp: 900 }, KEY.toReversed());
    const [unsigned] = parse(attitudes(1)).frames;
    const verdicts = [unsigned, forged, second, second, first].map((frame) => checker.check(frame));
    expect(verdicts).toEqual(['unsigned', 'forged', 'ok', 'replayed', 'replayed']);
  });

  it('accepts a new stream only if it is less than a minute behind', () => {
    const check = (timestamp) => new Signer(KEY, { timestamp: 2 * MINUTE_TICKS }).check(signed(1, { timestamp })[0]);
    expect([check(MINUTE_TICKS + 1), check(MINUTE_TICKS - 1)]).toEqual(['ok', 'replayed']);
  });

  it('catches up with a peer whose clock is ahead', () => {
    const [ours, theirs] = [0, 9 * MINUTE_TICKS].map((timestamp) => new Signer(KEY, { timestamp }));
    const from = (signer) => parse([encoder({ signer }).encode('HEARTBEAT')]).frames[0];
    expect([theirs.check(from(ours)), ours.check(from(theirs)), theirs.check(from(ours))]).toEqual([
      'replayed',
      'ok',
      'ok',
    ]);
  });

  it('is still believed by a peer that starts an hour later', () => {
    let nowMs = START_MS;
    const sender = encoder({ signer: new Signer(KEY, { now: () => nowMs }) });
    sender.encode('HEARTBEAT');
    nowMs += 3_600_000;
    expect(new Signer(KEY, { now: () => nowMs }).check(parse([sender.encode('HEARTBEAT')]).frames[0])).toBe('ok');
  });

  it('refuses a key of the wrong length', () => {
    expect(() => new Signer(KEY.subarray(1))).toThrow(/32 bytes, not 31/);
  });
});

describe('readSigningKey', () => {
  function read(content) {
    const path = join(tempFolder(), 'key');
    writeFileSync(path, content);
    return hex(readSigningKey(path));
  }

  it.each([
    ['raw bytes', KEY],
    ['hex with a line end', `${hex(KEY).toUpperCase()}\r\n`],
    ['hex in UTF-16', Buffer.from(`\ufeff${hex(KEY)}`, 'utf16le')],
  ])('reads %s', (_, content) => {
    expect(read(content)).toBe(hex(KEY));
  });

  it('names the file, but not its content, when it is no key', () => {
    expect(() => read('secret')).toThrow(/^Cannot use the signing key \S+key: it holds neither(?!.*secret)/);
  });
});
