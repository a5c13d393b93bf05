import { toJson } from '../../mfx/export/common.js';
import { printable } from '../../mfx/text.js';
import { type MfxValidation, validateMfx } from '../../mfx/validate.js';
import { plural } from '../../mfx/view/wording.js';
import { causeOf, findFlights, readBytes } from '../flights/read.js';
import type { Command } from '../parsing/command.js';

function validateFile(path: string): Promise<MfxValidation> {
  return readBytes(path).then(validateMfx, (error: unknown) => ({
    valid: false,
    issues: [{ rule: 'READ', severity: 'error', line: null, message: causeOf(error) }],
  }));
}

function describe(file: string, { valid, issues }: MfxValidation): string[] {
  const warnings = issues.filter((issue) => issue.severity === 'warning').length;
  const verdict = valid ? `valid${warnings ? `, with ${plural(warnings, 'warning')}` : ''}` : 'invalid';
  return [
    ...issues.map(({ rule, severity, line, message }) => {
      return `${file}: ${line === null ? '' : `line ${line}: `}${severity} ${rule}: ${message}`;
    }),
    `${file}: ${verdict}`,
  ];
}

export const command: Command<{ json?: boolean }> = {
  usage: 'FILE... [--json]',
  words: [1, Number.POSITIVE_INFINITY],
  flags: { json: { type: 'boolean', describe: 'Print one JSON object for each file' } },
  examples: [
    ['validate flight.mfx', 'Exit with 1 if the file breaks a rule; warnings pass'],
    ['validate recordings --json', 'Check every .mfx file in a folder'],
  ],
  async run(paths, { json }) {
    let code = 0;
    for (const file of await findFlights(paths)) {
      const result = await validateFile(file);
      if (!result.valid) code = 1;
      const lines = json ? [toJson({ file, ...result })] : describe(file, result).map(printable);
      console.log(lines.join('\n'));
    }
    return code;
  },
};
