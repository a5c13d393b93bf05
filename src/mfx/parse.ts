import { Block } from './block.js';
import type { OnFault } from './columns.js';
import { decode } from './decode.js';
import { MfxError } from './error.js';
import { findSection, outline, type Section } from './outline.js';
import { type MfxTable, readTable } from './table.js';
import { numberOf, type ParsedValue } from './values.js';

/** The keys of a section. It has no prototype, so any name is an ordinary key. */
export type ParsedKeys = Readonly<Record<string, ParsedValue>>;

export interface MfxFile {
  readonly version: string;
  readonly meta: ParsedKeys;
  readonly frequencyHz: number | null;
  readonly trajectory: MfxTable;
  /** Without rows when the file has no `[events]`. */
  readonly events: MfxTable;
  /** The `[x_*]` sections by their full names. */
  readonly extensions: Readonly<Record<string, ParsedKeys>>;
  readonly index: ParsedKeys;
}

const refuse: OnFault = (_, reason, line) => {
  throw new MfxError(reason, line);
};

function keysOf(section: Section | undefined): ParsedKeys {
  const keys: Record<string, ParsedValue> = Object.create(null);
  for (const [name, { value }] of section?.keys ?? []) keys[name] = value;
  return keys;
}

function checkTimes(table: MfxTable, block: Block): void {
  const times = table.numbers('t');
  for (let row = 0, last = Number.NEGATIVE_INFINITY; row < table.length; row++) {
    const t = times?.[row] ?? Number.NaN;
    if (Number.isNaN(t)) throw new MfxError('The point has no time "t".', block.lines[row]);
    if (t < last) throw new MfxError(`Time runs backwards: t = ${t} follows ${last}.`, block.lines[row]);
    last = t;
  }
}

/**
 * Reads a .mfx file. It throws an `MfxError` only where the data cannot be made out, so a wrong checksum is
 * left for the caller to see in each table, and the other rules to `validateMfx`.
 *
 * @example
 * const { meta, trajectory } = parseMfx(await readFile('flight.mfx'));
 * console.log(meta.drone_id, trajectory.checksum, trajectory.numbers('alt_m'));
 */
export function parseMfx(input: string | Uint8Array): MfxFile {
  const parts = outline(decode(input).text);
  const meta = findSection(parts, 'meta');
  const points = findSection(parts, 'trajectory');
  if (!meta || !points?.block) {
    throw new MfxError(`There is no [${meta ? 'trajectory' : 'meta'}] section. Is the file cut short?`);
  }
  const trajectory = readTable(points.block, refuse);
  checkTimes(trajectory, points.block);
  const extensions: Record<string, ParsedKeys> = Object.create(null);
  for (const section of parts.sections) if (section.name.startsWith('x_')) extensions[section.name] = keysOf(section);
  return {
    version: parts.version,
    meta: keysOf(meta),
    frequencyHz: numberOf(points.keys.get('frequency_hz')?.value),
    trajectory,
    events: readTable(findSection(parts, 'events')?.block ?? new Block(''), refuse),
    extensions,
    index: keysOf(findSection(parts, 'index')),
  };
}
