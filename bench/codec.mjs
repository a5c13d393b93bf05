// The codec alone, in this process.
import { crcOf, viewOf } from '../dist/mavlink/crc.js';
import { Encoder, loadDialect, readCapture } from '../dist/mavlink/index.js';
import { here, median, row, runNode } from './measure.mjs';

async function medianSeconds(work) {
  const runs = [];
  for (let i = 0; i < 5; i++) {
    const startMs = performance.now();
    await work();
    runs.push((performance.now() - startMs) / 1000);
  }
  return median(runs);
}

export async function benchCodec(capture) {
  console.log('Codec, median of 5');
  const dialect = loadDialect();
  const view = viewOf(new Uint8Array(64e6).fill(0x5a));
  row('CRC', `${(64 / (await medianSeconds(() => crcOf(view, 0, view.byteLength)))).toFixed(0)} MB/s`);

  let frames = 0;
  const parseS = await medianSeconds(async () => {
    ({ frames } = await readCapture(capture, dialect, () => {}));
  });
  row(
    'reading and parsing the capture',
    `${parseS.toFixed(2)} s, ${(frames / parseS / 1e6).toFixed(1)} million frames/s`,
  );

  const encoder = new Encoder(dialect, { systemId: 1, componentId: 1 });
  const encodeS = await medianSeconds(() => {
    for (let i = 0; i < 1e5; i++)
      encoder.encode('GLOBAL_POSITION_INT', { time_boot_ms: i, lat: i, lon: -i, alt: i, hdg: 9 });
  });
  row('encoding', `${(0.1 / encodeS).toFixed(2)} million frames/s`);

  const script = `const { loadDialect } = await import(${JSON.stringify(here('../dist/mavlink/index.js'))});
    const startMs = performance.now(); loadDialect(); console.log(performance.now() - startMs);`;
  const loads = [];
  for (let i = 0; i < 5; i++) loads.push(Number((await runNode(['--input-type=module', '-e', script])).stdout));
  row('loading the bundled dialect, cold', `${median(loads).toFixed(0)} ms`);
}
