import { quote } from '../error.js';
import { findSection, type Outline } from '../outline.js';
import type { Issues } from './issues.js';

const STANDARD = ['meta', 'trajectory', 'events', 'index'];

/** The header, and which sections there are in what order: V01, V04, V05, V13, V21. */
export function checkLayout(parts: Outline, issues: Issues): void {
  const { version, versionLine, sections } = parts;
  if (!/^\d+\.\d+$/.test(version)) {
    issues.add('V01', versionLine, `The version is ${quote(version)}. Write it like "@mfx 1.0".`);
  }
  const meta = findSection(parts, 'meta');
  if (!meta) issues.add('V04', null, 'There is no [meta] section.');
  else if (meta !== sections[0]) issues.add('V04', meta.line, '[meta] must be the first section.');
  if (!findSection(parts, 'trajectory')) issues.add('V05', null, 'There is no [trajectory] section.');
  for (const { name, line } of sections) {
    if (!STANDARD.includes(name) && !name.startsWith('x_')) {
      issues.add('V13', line, `Readers drop the section ${quote(name)}. Start its name with "x_".`);
    }
  }
  const index = findSection(parts, 'index');
  if (index && index !== sections.at(-1)) issues.add('V21', index.line, '[index] must be the last section.');
}
