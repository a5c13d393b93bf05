import { expect, test } from 'vitest';
import { longTrack } from '../support/mfx-samples.js';
import { colouredPixels, openReport, PHONE, vehicleAt } from './open-report.js';

const details = (page) => page.locator('#rows .detail').allTextContents();
const readouts = (page) => page.locator('figcaption b').allTextContents();

test('the charts, the track and the event list share one cursor', async () => {
  const page = await openReport();
  const start = await vehicleAt(page);
  await page.hover('#speed .u-over');
  expect(await readouts(page)).toEqual(['10.0 m', '5.0 m/s', '16.50 V', '0.5 m']);
  expect(await page.textContent('#moment')).toBe('0:01.0 · LOITER · 10:00:01 UTC');
  expect((await vehicleAt(page)).y).toBeLessThan(start.y - 100);
  await page.mouse.move(start.x, start.y);
  expect(await page.textContent('#place')).toBe('47.000000, 8.000000');
  await page.click('text=image 2 failed');
  expect(await page.textContent('#place')).toBe('47.001000, 8.000000');
});

test('the track is to scale with north up, also across the antimeridian', async () => {
  // At 60° a degree of longitude is half as long as one of latitude.
  const points = [
    [0, 60, 179.999],
    [1, 60.001, -179.999],
  ];
  const page = await openReport({ points, events: [[1, 'landing', 'info', 'down']] });
  const from = await vehicleAt(page);
  await page.focus('#rows button');
  const to = await vehicleAt(page);
  expect(to.x - from.x).toBeGreaterThan(200);
  expect((to.x - from.x) / (from.y - to.y)).toBeCloseTo(1, 1);
});

test('the key follows the colouring, and lists the route, home, photos and events', async () => {
  const x_mission = { item_1: ['NAV_WAYPOINT', '47.002', '8.001', '20', 'home'], item_2: ['NAV_LAND', '-', '-'] };
  const page = await openReport({ extensions: { x_mission, x_vehicle: { home_lat: 47, home_lon: 8 } } });
  const key = () => page.locator('#key span').allTextContents();
  expect(await key()).toEqual(['0.0 m20.0 m', 'Plan', 'Photo', 'Event', 'Home', 'Warning', 'Critical']);
  await page.click('[aria-label="Colour by speed"]');
  expect((await key())[0]).toBe('0.0 m/s7.5 m/s');
});

test('events are filtered by text, type and severity', async () => {
  const page = await openReport();
  await page.fill('#search', 'LOW battery');
  expect(await details(page)).toEqual(['critical Battery low']);
  await page.fill('#search', '');
  await page.selectOption('#type', 'photo');
  expect(await page.textContent('#count')).toBe('2 of 4');
  await page.selectOption('#severity', 'Warning or worse');
  expect(await details(page)).toEqual(['warning image 2 failed, camera 100']);
});

test('hostile text stays text', async () => {
  const text = '</script></title><!--<script>alert(1)</script><img src=x onerror=alert(2)>$&';
  const page = await openReport({
    meta: { drone_id: text, location: text, status: text },
    events: [
      [0, text, 'info', text],
      [1, 'mode', 'info', text],
      [2, '__proto__', 'info', 'constructor'],
    ],
    extensions: { x_vehicle: { firmware: text } },
  });
  expect(await page.textContent('h1')).toBe(text);
  expect(await page.title()).toContain(text);
  expect(await details(page)).toEqual([text, text, 'constructor']);
  expect([await page.locator('img').count(), await page.locator('script').count()]).toEqual([0, 2]);
});

test('draws 200,000 points, zooms into them, and pages 5,000 events', async () => {
  const events = Array.from({ length: 5000 }, (_, i) => [i / 10, 'photo', 'info', `image ${i}`]);
  const page = await openReport({ points: longTrack(200_000), events });
  expect(await colouredPixels(page, '#height canvas')).toBeGreaterThan(1000);
  const whole = await colouredPixels(page, '#map canvas');
  const { x, y, width } = await page.locator('#height .u-over').boundingBox();
  await page.mouse.move(x + width * 0.5, y + 20);
  await page.mouse.down();
  await page.mouse.move(x + width * 0.6, y + 20, { steps: 4 });
  await page.mouse.up();
  await page.hover('#battery .u-over');
  expect(await page.textContent('#moment')).toMatch(/^3:0[1-5]:/);
  expect(await colouredPixels(page, '#map canvas')).toBeLessThan(whole * 0.8);
  await page.click('#more');
  expect(await page.locator('#rows li').count()).toBe(400);
});

test('fits a phone, where a tap moves the cursor', async () => {
  const long = 'W'.repeat(300);
  const page = await openReport({ meta: { drone_id: long }, events: [[0, long, 'info', long]] }, PHONE);
  await page.click('summary');
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(PHONE.viewport.width);
  expect((await page.locator('#height .u-over').boundingBox()).width).toBeGreaterThan(250);
  await page.tap('#height .u-over');
  expect((await readouts(page))[0]).toBe('10.0 m');
});

test('a flight without points says so, and still lists its events', async () => {
  const page = await openReport({ points: [] });
  expect(await page.textContent('#track')).toContain('No positions');
  await page.click('text=Battery low');
  expect(await details(page)).toHaveLength(4);
});

test('a flight of one point is drawn', async () => {
  const page = await openReport({ points: [[0, 47, 8, 400]], events: [] });
  expect(await page.isVisible('#vehicle')).toBe(true);
  expect(await readouts(page)).toEqual(['0.0 m']);
});

test('no line is drawn across a silence', async () => {
  const points = [...longTrack(1000)];
  const whole = await colouredPixels(await openReport({ points }), '#height canvas');
  const broken = await openReport({ points: points.filter(([t]) => t < 10 || t > 90) });
  expect(await colouredPixels(broken, '#height canvas')).toBeLessThan(whole / 3);
});
