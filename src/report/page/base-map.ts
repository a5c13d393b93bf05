import type { TileSource } from '../data.js';
import type { Ground } from './ground.js';
import type { Viewport } from './viewport.js';

type Pen = CanvasRenderingContext2D;

const TILE_PX = 256;
const EQUATOR_M = 40_075_017;
const MOST_ZOOM = 19;
/** A server's finest level is not known, so a tile that fails is replaced by one up to so many levels coarser. */
const MOST_STEPS_UP = 5;
const MOST_IN_VIEW = 100;
const MOST_KEPT = 500;
const RADIANS = Math.PI / 180;
/** Web Mercator ends here. */
const LAST_LATITUDE = 85.05;

/** `x` runs on past the antimeridian. */
interface Tile {
  readonly z: number;
  readonly x: number;
  readonly y: number;
}

const parentOf = ({ z, x, y }: Tile): Tile => ({ z: z - 1, x: x >> 1, y: y >> 1 });

/** Pictures from a tile server, under the track. They are asked for only as they come into view. */
export class BaseMap {
  readonly #url: string;
  readonly #ground: Ground;
  readonly #changed: () => void;
  readonly #images = new Map<string, HTMLImageElement>();

  constructor({ url }: TileSource, ground: Ground, changed: () => void) {
    this.#url = url;
    this.#ground = ground;
    this.#changed = changed;
  }

  /** Returns false when nothing in view could be loaded. */
  paint(pen: Pen, view: Viewport): boolean {
    const ready = new Map<HTMLImageElement, Tile>();
    let waiting = false;
    for (const wanted of this.#inView(view)) {
      let ask = true;
      for (let tile = wanted; tile.z >= Math.max(0, wanted.z - MOST_STEPS_UP); tile = parentOf(tile)) {
        const image = this.#image(tile, ask);
        if (image?.complete && image.naturalWidth > 0) {
          ready.set(image, tile);
          break;
        }
        // While one loads, a coarser one that is already here stands in for it.
        if (image && !image.complete) [ask, waiting] = [false, true];
      }
    }
    for (const [image, tile] of [...ready].sort(([, a], [, b]) => a.z - b.z)) this.#draw(pen, view, image, tile);
    // Paler, so that the track stands out on any map.
    pen.fillStyle = '#ffffff40';
    pen.fillRect(0, 0, view.width, view.height);
    return waiting || ready.size > 0;
  }

  #inView(view: Viewport): Tile[] {
    const placeAt = (across: number, down: number): readonly [number, number] =>
      this.#ground.unproject(view.metresAt(across * view.width, down * view.height));
    const tileM = (EQUATOR_M * Math.cos(placeAt(0.5, 0.5)[0] * RADIANS) * view.pxPerM) / TILE_PX;
    const z = Math.min(Math.max(Math.round(Math.log2(tileM)), 0), MOST_ZOOM);
    const corners = [placeAt(0, 0), placeAt(1, 0), placeAt(0, 1), placeAt(1, 1)];
    const xs = corners.map(([, lon]) => Math.floor(2 ** z * (lon / 360 + 0.5)));
    const ys = corners.map(([lat]) => {
      const north = Math.asinh(Math.tan(Math.min(Math.max(lat, -LAST_LATITUDE), LAST_LATITUDE) * RADIANS));
      return Math.floor(2 ** z * (0.5 - north / (2 * Math.PI)));
    });
    const [west, top] = [Math.min(...xs), Math.min(...ys)];
    const [wide, high] = [Math.max(...xs) - west + 1, Math.max(...ys) - top + 1];
    const length = wide * high <= MOST_IN_VIEW ? wide * high : 0;
    return Array.from({ length }, (_, i) => ({ z, x: west + (i % wide), y: top + Math.floor(i / wide) }));
  }

  #image({ z, x, y }: Tile, ask: boolean): HTMLImageElement | undefined {
    const across = 2 ** z;
    const values: Record<string, number> = { z, x: ((x % across) + across) % across, y, '-y': across - 1 - y };
    const url = this.#url.replace(/\{(z|x|-?y)\}/g, (_, name: string) => String(values[name]));
    if (ask && !this.#images.has(url)) {
      const image = new Image();
      image.onload = image.onerror = this.#changed;
      image.src = url;
      if (this.#images.size >= MOST_KEPT) this.#images.delete(this.#images.keys().next().value as string);
      this.#images.set(url, image);
    }
    return this.#images.get(url);
  }

  /** Over one tile the two projections differ by little more than a stretch and a turn. */
  #draw(pen: Pen, view: Viewport, image: HTMLImageElement, { z, x, y }: Tile): void {
    const corner = (right: number, down: number): [number, number] => {
      const lat = Math.atan(Math.sinh(Math.PI * (1 - (2 * (y + down)) / 2 ** z))) / RADIANS;
      const [east, north] = this.#ground.project([lat, 360 * ((x + right) / 2 ** z - 0.5)]);
      return [view.x(east), view.y(north)];
    };
    const [[left, top], right, bottom] = [corner(0, 0), corner(1, 0), corner(0, 1)];
    pen.save();
    pen.transform(right[0] - left, right[1] - top, bottom[0] - left, bottom[1] - top, left, top);
    // A hair too large, or seams would show.
    pen.drawImage(image, 0, 0, 1.002, 1.002);
    pen.restore();
  }
}
