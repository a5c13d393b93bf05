import { createRequire } from 'node:module';
import type * as FastXml from 'fast-xml-parser';

// The package's one-file CommonJS build loads in a seventh of the time of its ES modules.
export const { XMLParser, XMLValidator } = createRequire(import.meta.url)('fast-xml-parser') as typeof FastXml;
