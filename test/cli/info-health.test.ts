import { expect, test } from 'vitest';
import { run } from '../support/cli.js';
import { CRASHED, explainedText } from '../support/mfx-explained.js';

test('info lists the findings under the verdict, worst first, and the checks without data', async () => {
  const { stdout } = await run(['info', '-'], { input: await explainedText({ x_health: CRASHED }) });
  expect(stdout.replace(/(?<=\S) {2,}/g, '|')).toContain(
    [
      'Verdict|incident',
      '  incident|ending: crash, falling (13 m/s, limit 5 m/s, at 40.0 s)',
      '  check|vibration: vibration high (70 m/s/s, limit 30 m/s/s, at 25.0 s)',
      '  no data|RC link',
      'Duration',
    ].join('\n'),
  );
});
