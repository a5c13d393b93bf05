import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { loadDialect, Signer } from '../../src/mavlink/index.js';
import { SHARED } from '../support/cli.js';
import { dialect, encoder, hex, KEY, parse } from '../support/mavlink.js';

const FOLDER = join(SHARED, 'mavlink');
const [layouts, vectors] = ['layouts', 'frames'].map((name) => JSON.parse(readFileSync(join(FOLDER, `${name}.json`))));

const layoutsOf = (loaded) =>
  loaded.messages().map(({ id, name, crcExtra, fields }) => ({
    id,
    name,
    crc_extra: crcExtra,
    fields: fields.map((field) => [field.name, field.type, field.count]),
  }));

const official = (name) => loadDialect(join(FOLDER, 'official', name));

/** The bundled dialect is ardupilotmega, and one message of the development dialect that the engine reads. */
function withBorrowed(reference) {
  const borrowed = layoutsOf(official('development.xml')).find(({ name }) => name === 'GNSS_INTEGRITY');
  return [...reference, borrowed].sort((a, b) => a.id - b.id);
}

/** The reference writes 64-bit values as strings. */
function valuesOf({ name, fields }) {
  const wide = (key) => /int64/.test(dialect.message(name).fields.find((field) => field.name === key).type);
  const widen = (value) => (Array.isArray(value) ? value.map(BigInt) : BigInt(value));
  return Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, wide(key) ? widen(value) : value]));
}

describe("pymavlink's reference data", () => {
  it('has the 325 layouts of the bundled dialect', () => {
    expect(layouts).toHaveLength(325);
    expect(layoutsOf(dialect)).toEqual(withBorrowed(layouts));
  });

  it.each(['v1', 'v2', 'truncated', 'signed'])('has %s frames that decode and encode alike', (form) => {
    const chosen = vectors.filter((vector) => vector.form === form);
    expect(chosen.length).toBeGreaterThan(150);
    for (const vector of chosen) {
      const signer = form === 'signed' ? new Signer(KEY, { linkId: 3, timestamp: 123_456_789 }) : undefined;
      const sender = encoder({
        systemId: 7,
        componentId: 9,
        sequence: vector.seq,
        version: form === 'v1' ? 1 : 2,
        signer,
      });
      const [frame] = parse([Buffer.from(vector.hex, 'hex')]).frames;
      expect(frame, vector.name).toMatchObject({
        name: vector.name,
        systemId: 7,
        componentId: 9,
        sequence: vector.seq,
      });
      expect(frame.decode(), vector.name).toMatchObject(valuesOf(vector));
      expect(new Signer(KEY, { timestamp: 0 }).check(frame)).toBe(signer ? 'ok' : 'unsigned');
      expect(hex(sender.encode(vector.name, valuesOf(vector))), vector.name).toBe(vector.hex);
    }
  });
});

describe('the official dialects', () => {
  it.each(readdirSync(join(FOLDER, 'official')))('%s loads unchanged', (name) => {
    expect(official(name).messages().length).toBeGreaterThan(0);
  });

  it('lay ardupilotmega out as the bundled one does', () => {
    expect(layoutsOf(dialect)).toEqual(withBorrowed(layoutsOf(official('ardupilotmega.xml'))));
  });
});
