import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { until } from '../support/cli.js';
import { explainedText } from '../support/mfx-explained.js';
import { DESKTOP, openReport, painted } from './open-report.js';

/** Serves white tiles up to `mostZoom`, with a green disc at each of `places`. */
async function tileServer(places, mostZoom) {
  const asked = [];
  const server = createServer((request, response) => {
    const [z, x, y] = request.url.match(/-?\d+/g).map(Number);
    asked.push({ z, x, y });
    if (z > mostZoom || x < 0 || x >= 2 ** z) return response.writeHead(404).end();
    const discs = places.map(([lat, lon]) => {
      const down = (1 - Math.log(Math.tan(Math.PI / 4 + (lat * Math.PI) / 360)) / Math.PI) / 2;
      const [cx, cy] = [((lon + 180) / 360) * 2 ** z - x, down * 2 ** z - y];
      return `<circle cx="${cx * 256}" cy="${cy * 256}" r="${2 ** (z - 13)}" fill="#0f0"/>`;
    });
    const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"><path d="M0 0h256v256H0" fill="#fff"/>${discs.join('')}</svg>`;
    response.writeHead(200, { 'content-type': 'image/svg+xml' }).end(svg);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { asked, origin: `http://127.0.0.1:${server.address().port}` };
}

async function openOnMap(from, to, mostZoom) {
  const { asked, origin } = await tileServer([to], mostZoom);
  const points = [from, to].map(([lat, lon], i) => ({ t: i * 30, lat, lon, alt_m: i }));
  const text = await explainedText({ points, events: [{ t: 30, type: 'message', detail: 'there' }] });
  const flags = ['--tiles', `${origin}/{z}/{x}/{y}.svg`, '--attribution', '© <b>Our</b> survey'];
  return { asked, page: await openReport(text, DESKTOP, { flags, origin }) };
}

/** How far the middle of the green on the map is from the vehicle, in pixels. NaN while there is none. */
async function greenFromVehicle(page) {
  await painted(page);
  // A canvas with pictures from elsewhere cannot be read, but a screenshot of it can.
  const shot = (await page.locator('#map').screenshot()).toString('base64');
  return page.evaluate(async (png) => {
    const image = await createImageBitmap(new Blob([Uint8Array.from(atob(png), (c) => c.charCodeAt(0))]));
    const pen = new OffscreenCanvas(image.width, image.height).getContext('2d');
    pen.drawImage(image, 0, 0);
    const { data } = pen.getImageData(0, 0, image.width, image.height);
    const [xs, ys] = [[], []];
    for (let i = 0; i < data.length / 4; i++) {
      if (data[4 * i + 1] - Math.max(data[4 * i], data[4 * i + 2]) < 100) continue;
      xs.push(i % image.width);
      ys.push(Math.floor(i / image.width));
    }
    const middle = (all) => (Math.min(...all) + Math.max(...all)) / 2;
    const [map, vehicle] = ['#map', '#vehicle'].map((id) => document.querySelector(id).getBoundingClientRect());
    return Math.hypot(middle(xs) + map.x - vehicle.x - 12, middle(ys) + map.y - vehicle.y - 12);
  }, shot);
}

test.each([
  ['far north', [60, 8], [60.002, 8.003], 19],
  ['across the antimeridian', [-16, 179.999], [-16.002, -179.998], 19],
  ['from a server without fine tiles', [47, 8], [47.002, 8.003], 15],
])('the base map lies under the track: %s', async (_, from, to, mostZoom) => {
  const { page, asked } = await openOnMap(from, to, mostZoom);
  await page.focus('#rows button');
  await until(async () => (await greenFromVehicle(page)) < 3, 15_000);
  expect(await page.textContent('.credit')).toBe('© <b>Our</b> survey');
  expect(asked.length).toBeLessThan(40);
});

test('without its server the page says so, and works as before', async () => {
  const { page } = await openOnMap([47, 8], [47.002, 8.003], -1);
  await page.waitForSelector('text=The base map could not be loaded');
  await page.focus('#rows button');
  expect(await page.textContent('#place')).toBe('47.002000, 8.003000');
});
