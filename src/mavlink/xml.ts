import { createRequire } from 'node:module';
import type * as FastXml from 'fast-xml-parser';

/** Loads fast-xml-parser when it is first needed. Its one-file CommonJS build loads seven times faster than its modules. */
export function xmlLibrary(): typeof FastXml {
  return createRequire(import.meta.url)('fast-xml-parser');
}

/** Throws an error that names the line if `text` is not well-formed. */
export function checkWellFormed(text: string): void {
  const verdict = xmlLibrary().XMLValidator.validate(text);
  if (verdict !== true) throw new Error(`line ${verdict.err.line} is not well-formed XML: ${verdict.err.msg}`);
}
