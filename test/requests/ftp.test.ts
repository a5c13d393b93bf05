import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeFtp } from '../../src/requests/ftp-packet.js';
import { FtpRead, MAX_DOWNLOAD_BYTES } from '../../src/requests/ftp-read.js';
import { parseFtpUri } from '../../src/requests/ftp-uri.js';
import { FTP } from '../support/sim.js';

const SESSION = 3;
const fileOf = (length) => Uint8Array.from({ length }, (_, i) => i * 7 + (i >> 8));
const sizeBytes = (size) => new Uint8Array(Uint32Array.of(size).buffer);

function answer(request, file, chunk = 239) {
  const { opcode, offset, size, sequence } = request;
  const read = file.subarray(offset, offset + Math.min(size, chunk));
  const data = { [FTP.open]: sizeBytes(file.length), [FTP.read]: read }[opcode] ?? new Uint8Array();
  return {
    sequence: (sequence + 1) & 0xffff,
    session: SESSION,
    opcode: FTP.ack,
    size: data.length,
    answers: opcode,
    offset,
    data,
  };
}

/** Runs a transfer in ticks of 250 ms. `respond` gives `[ticks of delay, reply]` pairs for each request. */
async function transfer(respond, { sequence = 0, path = '/file', onTick = (_read, _nowMs) => {} } = {}) {
  const [sent, flying] = [[], []];
  let [tick, outcome] = [0, undefined];
  const read = new FtpRead(path, sequence, 0, (payload) => {
    sent.push(decodeFtp(payload));
    for (const [delay, reply] of respond(sent.at(-1), sent.length)) flying.push({ at: tick + 1 + delay, reply });
  });
  const settle = (value) => {
    outcome = value;
  };
  read.result.then(settle, settle);
  for (; !outcome && tick < 20_000; await null) {
    tick++;
    onTick(read, tick * 250);
    for (const { reply } of flying.filter(({ at }) => at === tick)) read.receive(reply, tick * 250);
    read.tick(tick * 250);
  }
  return { outcome, sent, opcodes: sent.map(({ opcode }) => opcode) };
}

test.each([0, 1, 239, 240, 5000])('a file of %i bytes is read, and its session closed', async (length) => {
  const file = fileOf(length);
  const { outcome, sent } = await transfer((request) => [[0, answer(request, file)]], { sequence: 65_530 });
  expect(outcome).toEqual(file);
  expect(sent).toHaveLength(Math.ceil(length / 239) + (length ? 3 : 2));
  expect(sent.at(-1)).toMatchObject({ opcode: FTP.terminate, session: SESSION });
});

test('loss, delay, repeats and short reads never change the file', async () => {
  // A fate is the delays of a reply's copies. Every fifth request gets through, so that there is progress.
  const fates = fc.array(fc.array(fc.nat(8), { maxLength: 3 }), { minLength: 1 });
  const property = fc.asyncProperty(
    fc.nat(3000),
    fc.nat(65_535),
    fc.integer({ min: 20, max: 239 }),
    fates,
    async (length, sequence, chunk, delays) => {
      const file = fileOf(length);
      const respond = (request, n) =>
        (n % 5 ? delays[n % delays.length] : [0]).map((delay) => [delay, answer(request, file, chunk)]);
      expect((await transfer(respond, { sequence })).outcome).toEqual(file);
    },
  );
  await fc.assert(property);
});

test('hostile replies end in a bounded file or an error, and draw nothing but reads', async () => {
  const byte = fc.oneof(fc.constantFrom(0, 1, 4, 5, 128, 129), fc.nat(255));
  const data = fc.oneof(
    fc.uint8Array({ maxLength: 239, size: 'max' }),
    fc.nat(2 ** 32 - 1).map(sizeBytes),
    fc.nat(2000).map(sizeBytes),
  );
  const lie = fc.record(
    { session: byte, opcode: byte, size: byte, answers: byte, offset: fc.nat(2 ** 32 - 1), data },
    { requiredKeys: [] },
  );
  const property = fc.asyncProperty(
    fc.array(fc.oneof(fc.constant({}), lie), { maxLength: 30, size: 'max' }),
    async (lies) => {
      const file = fileOf(1500);
      const { outcome, sent } = await transfer((request, n) => [[0, { ...answer(request, file), ...lies[n - 1] }]]);
      if (outcome instanceof Error) expect(outcome.name).toBe('Error');
      else expect(outcome.length).toBeLessThanOrEqual(MAX_DOWNLOAD_BYTES);
      expect(
        sent.filter(({ opcode, size }) => ![FTP.open, FTP.read, FTP.terminate].includes(opcode) || size > 239),
      ).toEqual([]);
      expect(sent.length).toBeLessThan(300);
    },
  );
  await fc.assert(property);
});

test('a file over the limit is closed unread', async () => {
  const { outcome, opcodes } = await transfer((request) => [
    [0, answer(request, new Uint8Array(MAX_DOWNLOAD_BYTES + 1))],
  ]);
  expect(outcome.message).toBe('the file is larger than 1 MiB');
  expect(opcodes).toEqual([FTP.open, FTP.terminate]);
});

test("a refusal is named, and another client's session is not closed", async () => {
  const refuse = (request) => [[0, { ...answer(request, fileOf(0)), opcode: FTP.nak, data: Uint8Array.of(5) }]];
  const { outcome, opcodes } = await transfer(refuse);
  expect(outcome.message).toBe('another transfer is going on');
  expect(opcodes).toEqual([FTP.open]);
});

test.each([2, 4, 6])(
  'a session that another client takes unheard after %i requests is neither used nor closed',
  async (taken) => {
    const [ours, theirs] = [fileOf(1200), fileOf(3000).reverse()];
    const { outcome, opcodes } = await transfer((request, n) => [[0, answer(request, n > taken ? theirs : ours)]]);
    expect(outcome.message).toBe('another client took over the transfer');
    expect(opcodes).not.toContain(FTP.terminate);
  },
);

test("a close whose answer is lost is not repeated on the next client's session", async () => {
  const ours = fileOf(500);
  let open = ours;
  const { outcome, opcodes } = await transfer((request) => {
    if (request.opcode !== FTP.terminate) return [[0, answer(request, open)]];
    open = fileOf(3000).reverse();
    return [];
  });
  expect(outcome).toEqual(ours);
  expect(opcodes.filter((opcode) => opcode === FTP.terminate)).toHaveLength(1);
});

test.each(['checks', 'closes'])('a session is closed although 15 %s in a row are lost', async (kind) => {
  const file = fileOf(100);
  let [lost, closed] = [0, false];
  const { outcome } = await transfer((request, n) => {
    const closes = request.opcode === FTP.terminate;
    if (n > 2 && closes === (kind === 'closes') && lost++ < 15) return [];
    closed ||= closes;
    return [[0, answer(request, file)]];
  });
  expect({ outcome, closed }).toEqual({ outcome: file, closed: true });
});

test('a server that never answers is given up on, and a path that does not fit is never sent', async () => {
  expect((await transfer(() => [])).outcome.message).toBe('it does not answer');
  const { outcome, sent } = await transfer(() => [], { path: 'é'.repeat(120) });
  expect([outcome.message, sent]).toEqual(['its path is too long', []]);
});

test('a session that opens after the transfer was stopped is closed', async () => {
  const onTick = (read, nowMs) => read.abort('stopped', nowMs);
  const { outcome, opcodes } = await transfer((request, n) => [[n === 1 ? 4 : 0, answer(request, fileOf(500))]], {
    onTick,
  });
  expect(outcome.message).toBe('stopped');
  expect(opcodes).toEqual([FTP.open, FTP.terminate]);
});

test.each([
  ['mftp://etc/a.json', 1, '/etc/a.json'],
  ['MFTP:///etc/a.json', 1, '/etc/a.json'],
  ['mavlinkftp://a.xml', 1, '/a.xml'],
  ['mftp://[;comp=100]a.xml', 100, '/a.xml'],
  ['mftp://;comp=100/a.xml', 100, '/a.xml'],
  ['mftp://comp=100:a.xml', 100, '/a.xml'],
  ['mftp://[comp=100:]@ROMFS/a.xml', 100, '@ROMFS/a.xml'],
  ['mftp://comp=0:a.xml', 1, '/a.xml'],
])('%s is read from component %i as %s', (uri, componentId, path) => {
  expect(parseFtpUri(uri, 1)).toEqual({ componentId, path });
});

test.each(['mftp://', 'mftp://comp=257:a.xml', 'file:///a.xml', 'a.xml'])('%s is no FTP address', (uri) => {
  expect(parseFtpUri(uri, 1)).toBeUndefined();
});
