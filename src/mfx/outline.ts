import { Block } from './block.js';
import { MfxError, quote } from './error.js';
import { LIMITS, overLimit } from './limits.js';
import { Lines } from './lines.js';
import { parseSchema } from './schema.js';
import { type ParsedValue, parseValue } from './values.js';

export interface Section {
  readonly name: string;
  readonly line: number;
  readonly keys: Map<string, { readonly value: ParsedValue; readonly line: number }>;
  /** In `[trajectory]` and `[events]` only. */
  readonly block?: Block;
}

/** A file cut into its parts, each with its line. The reader and the validator both start from it. */
export interface Outline {
  readonly version: string;
  readonly versionLine: number;
  readonly sections: readonly Section[];
}

/** A file without the `@mfx` line, which is rule V01 to the validator. */
export class NoHeaderError extends MfxError {}

const TABLES = ['trajectory', 'events'];
const SINGLE = ['meta', ...TABLES];

function readSchema(lines: Lines, block: Block): void {
  const line = lines.number;
  let text = lines.text;
  while (!lines.text.includes('}')) {
    if (!lines.advance() || lines.opens('data[]:') || text.length > LIMITS.lineLength) {
      throw new MfxError('The @schema has no closing "}".', line);
    }
    text += ` ${lines.text}`;
  }
  block.fields = parseSchema(text, line);
  block.schemaLine = line;
}

function openSection(lines: Lines, text: string, seen: Set<string>): Section {
  const { text: heading, number: line } = lines;
  if (!heading.includes(']')) throw new MfxError(`The section name ${quote(heading)} has no closing "]".`, line);
  const name = heading.slice(1, heading.indexOf(']'));
  if (seen.has(name)) throw new MfxError(`A second [${name}] section. Keep each flight in a file of its own.`, line);
  if (SINGLE.includes(name)) seen.add(name);
  return { name, line, keys: new Map(), block: TABLES.includes(name) ? new Block(text) : undefined };
}

/** Returns how many entries the line added. */
function readKey(lines: Lines, section: Section): number {
  const { text, number: line } = lines;
  const colon = text.indexOf(':');
  if (colon < 0) {
    if (section.block && text.includes('|')) throw new MfxError('A row has no "data[]:" line above it.', line);
    if (section.block && lines.opens('frequency_hz')) throw new MfxError('frequency_hz needs a ":" after it.', line);
    return 0;
  }
  const value = parseValue(text.slice(colon + 1).trim());
  section.keys.set(text.slice(0, colon).trim(), { value, line });
  return Array.isArray(value) ? 1 + value.length : 1;
}

export function outline(text: string): Outline {
  const lines = new Lines(text);
  if (!lines.advance()) throw new NoHeaderError('The file is empty.', 1);
  if (!lines.opens('@mfx')) {
    const found = quote((lines.indented ? ' ' : '') + lines.text);
    throw new NoHeaderError(`A .mfx file starts with "@mfx 1.0", but this one starts with ${found}.`, lines.number);
  }
  const header = { version: lines.text.split(/\s+/, 2)[1] ?? '', versionLine: lines.number };
  const sections: Section[] = [];
  const seen = new Set<string>();
  let section: Section | undefined;
  let inRows = false;
  let entries = 0;
  while (lines.advance()) {
    const block = section?.block;
    if (lines.opens('[')) {
      section = openSection(lines, text, seen);
      sections.push(section);
      inRows = false;
      entries++;
    } else if (block && lines.opens('@schema')) {
      readSchema(lines, block);
      inRows = false;
    } else if (block && inRows) {
      block.addRow(lines.start, lines.end, lines.number);
    } else if (block && lines.opens('@checksum')) {
      block.checksum = { declared: lines.text.slice('@checksum'.length).trim(), line: lines.number };
    } else if (block && lines.opens('data[]:') && lines.text === 'data[]:') {
      inRows = true;
    } else if (!block && lines.opens('@')) {
      // A table in an extension: pymfx drops the rest of the section.
      section = undefined;
    } else if (section) {
      entries += readKey(lines, section);
    }
    if (entries > LIMITS.entries) throw overLimit(LIMITS.entries, 'sections, keys and list items', lines.number);
  }
  return { ...header, sections };
}

export function findSection({ sections }: Outline, name: string): Section | undefined {
  return sections.findLast((section) => section.name === name);
}
