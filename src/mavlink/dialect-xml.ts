import { type DeclaredField, defineMessage } from './definition.js';
import type { EnumSource, MessageSource } from './dialect.js';
import { MavlinkError } from './error.js';
import { checkWellFormed, xmlLibrary } from './xml.js';

/** An element as fast-xml-parser gives it in order: `{ [tag]: children, ':@': attributes }`. */
type Element = Readonly<Record<string, unknown>>;

/** What one dialect file declares. */
export interface DialectXml {
  readonly includes: string[];
  readonly messages: MessageSource[];
  readonly enums: (readonly [string, EnumSource])[];
}

const COMMENTS_AND_CDATA = /<!--.*?(?:-->|$)|<!\[CDATA\[.*?(?:]]>|$)/gs;

const OPTIONS = {
  preserveOrder: true,
  ignoreAttributes: false,
  attributeNamePrefix: '',
  parseTagValue: false,
  processEntities: false,
};

const attributes = (element: Element): Partial<Record<string, string>> => element[':@'] ?? {};
const named = (elements: Element[], tag: string): Element[] => elements.filter((element) => tag in element);
const inside = (elements: Element[], tag: string): Element[] =>
  named(elements, tag).flatMap((element) => children(element, tag));
const children = (element: Element, tag: string): Element[] => element[tag] as Element[];
const textOf = (element: Element, tag: string): string => String(children(element, tag)[0]?.['#text'] ?? '');

function readFields(message: string, element: Element): DeclaredField[] {
  const fields: DeclaredField[] = [];
  let extension = false;
  for (const child of children(element, 'message')) {
    extension ||= 'extensions' in child;
    if (!('field' in child)) continue;
    const { name = '', type = '', units, enum: enumName } = attributes(child);
    if (!/^[a-z]\w*$/i.test(name)) throw new MavlinkError(`a field of ${message} has no proper name. Give it one.`);
    fields.push({ name, type, extension, units, enum: enumName });
  }
  if (fields.length === 0) throw new MavlinkError(`${message} has no field. Give it one.`);
  return fields;
}

function readMessage(element: Element): MessageSource {
  const { id = '', name = '' } = attributes(element);
  if (!/^\w+$/.test(name) || !/^\d+$/.test(id) || Number(id) >= 2 ** 24) {
    throw new MavlinkError(`<message id="${id}" name="${name}"> needs a name, and an id from 0 to 16777215.`);
  }
  const definition = defineMessage(Number(id), name, readFields(name, element));
  return { id: definition.id, name, define: () => definition };
}

function readEntries(element: Element): [number, string][] {
  let next = 0;
  return named(children(element, 'enum'), 'entry').map((entry) => {
    const { name = '', value } = attributes(entry);
    const power = /^2\*\*(\d+)$/.exec(value ?? '');
    const number = power ? 2 ** Number(power[1]) : Number(value ?? next);
    if (Number.isNaN(number)) throw new MavlinkError(`the enum entry ${name} has the value "${value}". Use a number.`);
    next = number + 1;
    return [number, name];
  });
}

function readEnum(element: Element): [string, EnumSource] {
  const entries = readEntries(element);
  return [attributes(element).name ?? '', () => entries];
}

/** Reads and checks the text of any dialect file. */
export function parseDialectXml(text: string): DialectXml {
  checkWellFormed(text);
  const top: Element[] = new (xmlLibrary().XMLParser)(OPTIONS).parse(text.replace(COMMENTS_AND_CDATA, ''));
  if (named(top, 'mavlink').length === 0) throw new MavlinkError('it has no <mavlink> element. Is it a dialect?');
  const root = inside(top, 'mavlink');
  return {
    includes: named(root, 'include').map((element) => textOf(element, 'include')),
    messages: named(inside(root, 'messages'), 'message').map(readMessage),
    enums: named(inside(root, 'enums'), 'enum').map(readEnum),
  };
}
