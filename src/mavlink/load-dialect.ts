import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseBundledXml } from './bundled-xml.js';
import { Dialect, type EnumSource, type MessageSource } from './dialect.js';
import { type DialectXml, parseDialectXml } from './dialect-xml.js';
import { MavlinkError, readFailure } from './error.js';
import { decodeText, readSmallFile } from './text-file.js';

const BUNDLED_NAMES = ['minimal', 'standard', 'common', 'ardupilotmega'];
const BUNDLED_FOLDER = fileURLToPath(new URL('../../dialects', import.meta.url));
const MAX_FILE_MIB = 8;
const MAX_FILES = 64;
/** A reason may quote the file, at any length. */
const MAX_REASON_CHARS = 250;

function readXml(path: string): DialectXml {
  try {
    const text = decodeText(readSmallFile(path, MAX_FILE_MIB));
    const bundled = dirname(path) === BUNDLED_FOLDER && BUNDLED_NAMES.includes(basename(path, '.xml'));
    return bundled ? parseBundledXml(text) : parseDialectXml(text);
  } catch (error) {
    const reason = readFailure(error).slice(0, MAX_REASON_CHARS).replace(/\s+/g, ' ');
    throw new MavlinkError(`Cannot use the dialect ${path}: ${reason}`);
  }
}

/** An include is looked for beside its file, then among the bundled dialects. */
function findInclude(name: string, parent: string): string {
  const path = [resolve(dirname(parent), name), join(BUNDLED_FOLDER, basename(name))].find(existsSync);
  if (!path) throw new MavlinkError(`${parent} includes ${name}, which is missing. Put it beside that file.`);
  return path;
}

function findTop(nameOrPath: string): string {
  if (BUNDLED_NAMES.includes(nameOrPath)) return join(BUNDLED_FOLDER, `${nameOrPath}.xml`);
  if (existsSync(nameOrPath)) return nameOrPath;
  throw new MavlinkError(`There is no dialect ${nameOrPath}. Name an XML file, or one of ${BUNDLED_NAMES.join(', ')}.`);
}

/** Loads `minimal`, `standard`, `common`, `ardupilotmega` or an XML file, with all that it includes. */
export function loadDialect(nameOrPath = 'ardupilotmega'): Dialect {
  const seen = new Set<string>();
  const owners = new Map<number | string, string>();
  const messages: MessageSource[] = [];
  const enums = new Map<string, EnumSource[]>();

  function load(given: string): void {
    const path = realpathSync(given);
    if (seen.has(path)) return;
    if (seen.add(path).size > MAX_FILES) {
      throw new MavlinkError(`${nameOrPath} includes more than ${MAX_FILES} files. Merge some.`);
    }
    const xml = readXml(path);
    for (const include of new Set(xml.includes)) load(findInclude(include, given));
    for (const message of xml.messages) {
      const here = `${message.name} (id ${message.id}) in ${path}`;
      const other = owners.get(message.id) ?? owners.get(message.name);
      if (other) throw new MavlinkError(`${here} clashes with ${other}. Give each its own id and name.`);
      owners.set(message.id, here).set(message.name, here);
      messages.push(message);
    }
    for (const [name, source] of xml.enums) {
      const sources = enums.get(name) ?? [];
      sources.push(source);
      enums.set(name, sources);
    }
  }

  load(findTop(nameOrPath));
  return new Dialect(messages, enums);
}
