import { renderReport } from '../../report/render.js';
import { readFlight } from '../flights/read.js';
import { checkOutput, writeOutput } from '../flights/write.js';
import type { Command } from '../parsing/command.js';

export const command: Command<{ output?: string }> = {
  usage: 'FILE [--output FILE]',
  words: [1, 1],
  flags: {
    output: { type: 'string', describe: 'The file to write (default: FILE, ending in .html)' },
  },
  examples: [
    ['report flight.mfx', 'Write flight.html beside it'],
    ['report flight.mfx --output survey.html', 'Choose the name'],
  ],
  async run([path = ''], flags) {
    const output = flags.output ?? (path === '-' ? '-' : `${path.replace(/\.mfx$/i, '')}.html`);
    await checkOutput(path, output);
    await writeOutput(output, [await renderReport(await readFlight(path))]);
    return 0;
  },
};
