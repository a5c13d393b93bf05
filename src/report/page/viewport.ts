import type { Ground, Metres } from './ground.js';

const MARGIN_PX = 48;
/** Below this a track is only the noise of its receiver. */
const LEAST_EXTENT_M = 10;
const MOST_PX_PER_M = 200;

/** Which part of the ground the map shows, at one scale for both axes. Pixels are CSS pixels. */
export class Viewport {
  width = 1;
  height = 1;
  /** 1 shows the whole flight. */
  zoom = 1;
  pxPerM = 1;
  readonly #middle: Metres;
  readonly #extent: Metres;
  #east: number;
  #north: number;

  /** Fits the track's main part, and what is near it: a leap, or a mission for another field, would shrink it to a dot. */
  constructor({ eastM, northM, mainRows }: Ground, marks: readonly Metres[]) {
    let [west, east, south, north] = [0, 0, 0, 0];
    const include = (x: number, y: number): void => {
      if (x < west) west = x;
      if (x > east) east = x;
      if (y < south) south = y;
      if (y > north) north = y;
    };
    for (let i = mainRows[0]; i <= mainRows[1]; i++) include(eastM[i] as number, northM[i] as number);
    const reachM = 2 * Math.max(east - west, north - south, LEAST_EXTENT_M);
    const includeNear = (x: number, y: number): unknown => Math.hypot(x, y) < reachM && include(x, y);
    for (let i = 0; i < eastM.length; i++) includeNear(eastM[i] as number, northM[i] as number);
    for (const [x, y] of marks) includeNear(x, y);
    this.#middle = [(west + east) / 2, (south + north) / 2];
    this.#extent = [Math.max(east - west, LEAST_EXTENT_M), Math.max(north - south, LEAST_EXTENT_M)];
    [this.#east, this.#north] = this.#middle;
  }

  x(eastM: number): number {
    return this.width / 2 + (eastM - this.#east) * this.pxPerM;
  }

  y(northM: number): number {
    return this.height / 2 - (northM - this.#north) * this.pxPerM;
  }

  metresAt(x: number, y: number): Metres {
    return [this.#east + (x - this.width / 2) / this.pxPerM, this.#north - (y - this.height / 2) / this.pxPerM];
  }

  resize(width: number, height: number): void {
    [this.width, this.height] = [width, height];
    const room = (px: number): number => Math.max(px - 2 * MARGIN_PX, 1);
    this.pxPerM = this.zoom * Math.min(room(width) / this.#extent[0], room(height) / this.#extent[1]);
  }

  pan(dx: number, dy: number): void {
    this.#east -= dx / this.pxPerM;
    this.#north += dy / this.pxPerM;
  }

  /** Keeps the ground under the pixel `x, y` in place. */
  zoomBy(factor: number, x = this.width / 2, y = this.height / 2): void {
    const [east, north] = this.metresAt(x, y);
    this.zoom = Math.max(1 / 64, this.zoom * Math.min(factor, MOST_PX_PER_M / this.pxPerM));
    this.resize(this.width, this.height);
    this.pan(x - this.x(east), y - this.y(north));
  }

  fit(): void {
    this.zoom = 1;
    [this.#east, this.#north] = this.#middle;
    this.resize(this.width, this.height);
  }
}
