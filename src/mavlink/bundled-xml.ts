import { type DeclaredField, defineMessage } from './definition.js';
import type { DialectXml } from './dialect-xml.js';

const FIELD = /<field type="([^"]+)" name="(\w+)"(?: units="([^"]*)")?(?: enum="(\w+)")?\/>/g;
const ENTRY = /<entry value="(\d+)" name="(\w+)"\/>/g;

function fieldsIn(text: string): DeclaredField[] {
  const extensionsAt = text.indexOf('<extensions/>');
  return [...text.matchAll(FIELD)].map(({ 1: type = '', 2: name = '', 3: units, 4: enumName, index }) => ({
    name,
    type,
    extension: extensionsAt >= 0 && index > extensionsAt,
    units,
    enum: enumName,
  }));
}

/**
 * Reads a bundled dialect, whose one layout scripts/dialects/generate.mjs fixes. Each element stays text until it
 * is asked for. A general XML parser would be a third of the start-up time.
 */
export function parseBundledXml(text: string): DialectXml {
  const body = (at: number, tag: string): string => text.slice(at, text.indexOf(`</${tag}>`, at));
  return {
    includes: [...text.matchAll(/<include>([^<]+)</g)].map(([, name = '']) => name),
    messages: [...text.matchAll(/<message id="(\d+)" name="(\w+)">/g)].map(({ 1: id, 2: name = '', index }) => ({
      id: Number(id),
      name,
      define: () => defineMessage(Number(id), name, fieldsIn(body(index, 'message'))),
    })),
    enums: [...text.matchAll(/<enum name="(\w+)">/g)].map(({ 1: name = '', index }) => [
      name,
      () => [...body(index, 'enum').matchAll(ENTRY)].map(([, value, entry = '']) => [Number(value), entry]),
    ]),
  };
}
