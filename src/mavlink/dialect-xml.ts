import { type DeclaredField, defineMessage } from './definition.js';
import type { EnumSource, MessageSource } from './dialect.js';
import { MavlinkError } from './error.js';
import { XMLParser, XMLValidator } from './xml.js';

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
// Messages and enums stay text until they are asked for.
const outerParser = new XMLParser({ ...OPTIONS, stopNodes: ['mavlink.messages.message', 'mavlink.enums.enum'] });
const innerParser = new XMLParser(OPTIONS);

const attributes = (element: Element): Partial<Record<string, string>> => element[':@'] ?? {};
const named = (elements: Element[], tag: string): Element[] => elements.filter((element) => tag in element);
const inside = (elements: Element[], tag: string): Element[] =>
  named(elements, tag).flatMap((e) => e[tag] as Element[]);
const textOf = (element: Element, tag: string): string => String((element[tag] as Element[])[0]?.['#text'] ?? '');
const expand = (element: Element, tag: string): Element[] => innerParser.parse(textOf(element, tag));

function readFields(message: string, element: Element): DeclaredField[] {
  const fields: DeclaredField[] = [];
  let extension = false;
  for (const child of expand(element, 'message')) {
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
  return { id: Number(id), name, define: () => defineMessage(Number(id), name, readFields(name, element)) };
}

function readEntries(element: Element): [number, string][] {
  let next = 0;
  return named(expand(element, 'enum'), 'entry').map((entry) => {
    const { name = '', value } = attributes(entry);
    const power = /^2\*\*(\d+)$/.exec(value ?? '');
    const number = power ? 2 ** Number(power[1]) : Number(value ?? next);
    if (Number.isNaN(number)) throw new MavlinkError(`the enum entry ${name} has the value "${value}". Use a number.`);
    next = number + 1;
    return [number, name];
  });
}

/** Reads one dialect file's text. With `check`, all of it is judged now and not when first used. */
export function parseDialectXml(text: string, check: boolean): DialectXml {
  const verdict = check ? XMLValidator.validate(text) : true;
  if (verdict !== true) throw new MavlinkError(`line ${verdict.err.line} is not well-formed XML: ${verdict.err.msg}`);
  // A tag inside a comment or CDATA would end a stop node early.
  const top: Element[] = outerParser.parse(text.replace(COMMENTS_AND_CDATA, ''));
  if (named(top, 'mavlink').length === 0) throw new MavlinkError('it has no <mavlink> element. Is it a dialect?');
  const root = inside(top, 'mavlink');
  const xml: DialectXml = {
    includes: named(root, 'include').map((element) => textOf(element, 'include')),
    messages: named(inside(root, 'messages'), 'message').map(readMessage),
    enums: named(inside(root, 'enums'), 'enum').map((e) => [attributes(e).name ?? '', () => readEntries(e)]),
  };
  if (check) {
    for (const message of xml.messages) message.define();
    for (const [, entries] of xml.enums) entries();
  }
  return xml;
}
