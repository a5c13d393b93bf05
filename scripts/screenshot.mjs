// Makes the README's picture: node scripts/screenshot.mjs FILE.mfx OUT.png
// Needs a built project, and Chromium on the PATH or named by CHROMIUM.
import { execFileSync } from 'node:child_process';
import { launchChromium } from './chromium.mjs';

const [input, output] = process.argv.slice(2);
if (!input || !output) {
  console.error('Usage: node scripts/screenshot.mjs FILE.mfx OUT.png');
  process.exit(2);
}

const report = ['dist/cli/main.js', 'report', input, '--output', '-'];
const html = execFileSync(process.execPath, report, { encoding: 'utf8', maxBuffer: 2 ** 28 });
const browser = await launchChromium();
try {
  const page = await browser.newPage({ viewport: { width: 1280, height: 1400 }, deviceScaleFactor: 1.5 });
  await page.setContent(html);
  const chart = page.locator('.u-over').first();
  // In mid-flight the cursor shows that the charts and the track move together.
  if (await chart.count()) await chart.hover();
  // The picture ends below the track, at the end of a chart.
  const boxes = await page
    .locator('#track, figure')
    .evaluateAll((all) => all.map((one) => one.getBoundingClientRect()));
  const [track, ...charts] = boxes.map(({ bottom }) => bottom);
  const height = charts.find((bottom) => bottom > track + 100) ?? track;
  await page.screenshot({ path: output, clip: { x: 0, y: 0, width: 1280, height } });
} finally {
  await browser.close();
}
