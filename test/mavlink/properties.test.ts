import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { MavlinkError, readCapture, Signer } from '../../src/mavlink/index.js';
import {
  anyFrame,
  attitudes,
  chunkSizes,
  cut,
  dialect,
  editsWith,
  encoder,
  hex,
  KEY,
  mutate,
  noise,
  parse,
  parseCapture,
  records,
  valuesOf,
} from '../support/mavlink.js';

const someFrames = fc.array(anyFrame, { minLength: 1 });
const edits = editsWith(fc.oneof(noise, fc.uint8Array()));

describe('frames', () => {
  it('are the same under any chunking, and all decode', () => {
    fc.assert(
      fc.property(someFrames, edits, chunkSizes, (frames, made, sizes) => {
        const bytes = mutate(Buffer.concat(frames), made);
        const [one, many] = [[bytes], cut(bytes, sizes)].map((chunks) => parse(chunks, { unknown: true }));
        expect([many.hexes, many.stats]).toEqual([one.hexes, one.stats]);
        expect(one.hexes.join('').length / 2 + one.stats.skippedBytes).toBe(bytes.length);
        for (const frame of one.frames) frame.decode();
      }),
    );
  });

  it('survive any noise between them', () => {
    fc.assert(
      fc.property(fc.array(fc.tuple(noise, anyFrame)), (pairs) => {
        const good = pairs.map(([, frame]) => hex(frame));
        const { hexes } = parse(pairs.flat());
        // One false header in 65,536 has the right checksum, and no parser can tell that from a frame.
        fc.pre(hexes.every((found) => good.includes(found)));
        expect(hexes).toEqual(good);
      }),
    );
  });

  it('decode to what was encoded, for every message, signed or not', () => {
    const signers = [undefined, new Signer(KEY)];
    const some = fc.constantFrom(...dialect.messages()).chain((m) => valuesOf(m).map((values) => [m, values]));
    const roundTrip = ([message, values], signer) => {
      const [frame] = parse([encoder({ signer: signers[signer] }).encode(message.name, values)]).frames;
      expect([frame.name, frame.signed, frame.decode()]).toEqual([message.name, signer === 1, values]);
    };
    for (const message of dialect.messages())
      roundTrip([message, fc.sample(valuesOf(message), { numRuns: 1 })[0]], message.id % 2);
    fc.assert(fc.property(some, fc.nat(1), roundTrip));
  });
});

describe('captures', () => {
  // Longer than the parser's buffer, so that chunks matter once the format is known.
  const filler = attitudes(3400);
  const lead = { tlog: Buffer.concat(records(filler)), raw: Buffer.concat(filler) };

  it('give the same frames and times under any chunking', () => {
    const format = fc.constantFrom('tlog', 'raw');
    fc.assert(
      fc.property(someFrames, edits, chunkSizes, format, fc.boolean(), (frames, made, sizes, kind, long) => {
        const tail = mutate(Buffer.concat(kind === 'tlog' ? records(frames) : frames), made);
        const head = long ? [lead[kind]] : [];
        const options = { unknown: true, exclude: ['ATTITUDE'] };
        expect(parseCapture([...head, ...cut(tail, sizes)], options)).toEqual(
          parseCapture([Buffer.concat([...head, tail])], options),
        );
      }),
    );
  });

  it('lose no record to noise between records', () => {
    fc.assert(
      fc.property(someFrames, fc.array(noise, { minLength: 1 }), (frames, junk) => {
        const good = frames.map(hex);
        const { hexes } = parseCapture(records(frames).flatMap((record, i) => [junk[i % junk.length], record]));
        fc.pre(hexes.every((found) => good.includes(found)));
        expect(hexes).toEqual(good);
      }),
    );
  });

  it('are read or refused with a MavlinkError, however they are damaged', async () => {
    await fc.assert(
      fc.asyncProperty(fc.array(anyFrame), edits, chunkSizes, fc.boolean(), async (frames, made, sizes, packed) => {
        const tlog = Buffer.concat(records(frames));
        const chunks = cut(mutate(packed ? gzipSync(tlog) : tlog, made), sizes);
        const outcome = await readCapture(Readable.from(chunks), dialect, (frame) => frame.decode()).catch((e) => e);
        return outcome instanceof MavlinkError || outcome.frames > 0;
      }),
    );
  });
});
