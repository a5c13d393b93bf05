import { expect, test } from 'vitest';
import { run, said } from '../support/cli.js';
import { explainedText } from '../support/mfx-explained.js';
import { saved } from '../support/mfx-samples.js';

const flight = (x_parameters) => explainedText({ x_parameters, x_recorder: { parameters: 'whole' } });
const BEFORE = await flight({ RTL_ALT: 1500, STAT_BOOTCNT: 4, LND_FLIGHT_T_LO: 1 });
const AFTER = await flight({ RTL_ALT: 3000, STAT_BOOTCNT: 5, LND_FLIGHT_T_LO: 2 });

test("lists what changed, and both firmwares' counters only when asked", async () => {
  const paths = [saved(BEFORE), saved(AFTER)];
  const { code, stdout } = await run(['diff', ...paths, '--timezone', 'Asia/Tokyo']);
  expect([code, stdout]).toEqual([0, said(`A  ${paths[0]}, 2026-05-04 19:00:00 Asia/Tokyo\n`)]);
  expect(stdout).toContain('Parameters: 1 difference\n  RTL_ALT  1500 -> 3000\n  (2 counters left out');
  expect((await run(['diff', ...paths, '--counters'])).stdout).toMatch(/STAT_BOOTCNT +4 -> 5/);
});

test('--json says whether anything differs, and one file may be standard input', async () => {
  const diff = async (input) => JSON.parse((await run(['diff', saved(BEFORE), '-', '--json'], { input })).stdout);
  expect(await diff(AFTER)).toMatchObject({
    b: { file: '-', date_start: '2026-05-04T10:00:00.000Z' },
    differs: true,
    parameters: { compared: true, changes: [{ name: 'RTL_ALT', a: 1500, b: 3000 }] },
    mission: { compared: false },
  });
  expect((await diff(BEFORE)).differs).toBe(false);
});

test('names the file that cannot be read, and passes no escape code to the terminal', async () => {
  const path = saved(BEFORE);
  expect(await run(['diff', path, `${path}.gone`])).toMatchObject({ code: 1, stderr: said('.gone: No such file') });
  expect((await run(['diff', '-', '-'])).code).toBe(2);
  const edited = saved(BEFORE.replace('kestrel', 'kes\x1b[2Jtrel'));
  expect((await run(['diff', path, edited])).stdout).toContain('kestrel -> kes [2Jtrel');
});
