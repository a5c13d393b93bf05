import fc from 'fast-check';
import { CaptureParser } from '../../src/mavlink/capture-parser.js';
import { Frame } from '../../src/mavlink/frame.js';
import { Encoder, loadDialect, Parser } from '../../src/mavlink/index.js';
import { tlogRecord } from '../../src/mavlink/tlog.js';

export const dialect = loadDialect();
export const KEY = Uint8Array.from({ length: 32 }, (_, i) => i);
export const START_MS = Date.UTC(2024, 4, 6, 7, 8, 9);

export const hex = (bytes) => Buffer.from(bytes).toString('hex');
export const encoder = (options = {}) => new Encoder(dialect, { systemId: 1, componentId: 1, ...options });

/** `count` frames that all differ. */
export function attitudes(count, options = {}) {
  const sender = encoder(options);
  return Array.from({ length: count }, (_, i) => sender.encode('ATTITUDE', { time_boot_ms: i + 1, yawspeed: 1.5 }));
}

/** The records of a .tlog, 100 ms apart. */
export const records = (frames) => frames.map((frame, i) => tlogRecord(frame, START_MS + i * 100));

export function parse(chunks, options = {}, using = dialect) {
  const frames = [];
  const parser = new Parser(using, (frame) => frames.push(frame.clone()), options);
  for (const chunk of chunks) parser.push(chunk);
  parser.end();
  return { frames, hexes: frames.map((frame) => hex(frame.bytes)), stats: { ...parser.stats } };
}

const parsed = [];
const sharedParser = new Parser(dialect, ({ bytes }) => parsed.push(Buffer.from(bytes)));

export function frameOf(bytes, arrivalMs = Number.NaN) {
  sharedParser.push(bytes);
  sharedParser.end();
  // A copy in Buffer's pool costs a fraction of `clone`.
  const [copy] = parsed.splice(0);
  return Object.assign(new Frame(dialect, copy).place(0, copy.length), { arrivalMs });
}

export function parseCapture(chunks, options = {}) {
  const [hexes, times] = [[], []];
  const onFrame = (frame) => {
    hexes.push(hex(frame.bytes));
    times.push(frame.arrivalMs);
  };
  const parser = new CaptureParser(dialect, onFrame, options);
  for (const chunk of chunks) parser.push(chunk);
  parser.end();
  return { hexes, times, format: parser.format, stats: { ...parser.stats } };
}

/** Cuts `bytes` into pieces, going round `sizes`. */
export function cut(bytes, sizes) {
  const chunks = [];
  for (let at = 0; at < bytes.length; at += chunks.at(-1).length) {
    chunks.push(bytes.subarray(at, at + sizes[chunks.length % sizes.length]));
  }
  return chunks;
}

function valueOfType(type) {
  if (type === 'float') return fc.float();
  if (type === 'double') return fc.double();
  const [, unsigned, bits] = /^(u?)int(\d+)/.exec(type);
  const min = unsigned ? 0n : -(2n ** BigInt(bits - 1));
  const whole = fc.bigInt({ min, max: min + 2n ** BigInt(bits) - 1n });
  return bits === '64' ? whole : whole.map(Number);
}

/** Any values for all the fields of a message. */
export function valuesOf(message) {
  const fields = message.fields.map(({ name, type, count }) => {
    if (type === 'char') return [name, fc.string({ maxLength: count || 1 })];
    return [name, count ? fc.array(valueOfType(type), { minLength: count, maxLength: count }) : valueOfType(type)];
  });
  return fc.record(Object.fromEntries(fields), { noNullPrototype: true });
}

/** Any unsigned frame of the bundled dialect, in either version. */
export const anyFrame = fc
  .tuple(fc.constantFrom(...dialect.messages()), fc.boolean())
  .chain(([message, old]) =>
    valuesOf(message).map((values) => encoder({ version: old && message.id < 256 ? 1 : 2 }).encode(message.id, values)),
  );

/** Bytes that are rich in start bytes and plausible headers. */
export const noise = fc
  .array(fc.oneof(fc.constantFrom(0xfd, 0xfe, 0, 0, 1, 30), fc.nat(255)), { maxLength: 300, size: 'max' })
  .map((bytes) => Buffer.from(bytes));

export const chunkSizes = fc.array(fc.integer({ min: 1, max: 600 }), { minLength: 1 });

/** Edits for `mutate`: at a place, some bytes are taken out and others put in. */
export const editsWith = (insert) => fc.array(fc.tuple(fc.nat(), fc.nat(20), insert), { maxLength: 6 });

export function mutate(bytes, edits) {
  return edits.reduce((now, [place, removed, inserted]) => {
    const at = place % (now.length + 1);
    return Buffer.concat([now.subarray(0, at), Buffer.from(inserted), now.subarray(at + removed)]);
  }, bytes);
}
