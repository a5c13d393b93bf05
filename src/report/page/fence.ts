import type { Flight } from './flight.js';
import type { Ground, Metres } from './ground.js';
import { COLOURS } from './palette.js';
import type { Viewport } from './viewport.js';

const CIRCLE_STEPS = 120;

export interface Outline {
  readonly inclusion: boolean;
  readonly corners: readonly Metres[];
}

export function outlinesOf({ fence: { polygons, circles } }: Flight, ground: Ground): Outline[] {
  return [
    ...polygons.map(({ inclusion, corners }) => ({ inclusion, corners: corners.map((at) => ground.project(at)) })),
    ...circles.map(({ inclusion, centre, radiusM }) => {
      const [east, north] = ground.project(centre);
      const corners = Array.from({ length: CIRCLE_STEPS }, (_, step): Metres => {
        const angle = (2 * Math.PI * step) / CIRCLE_STEPS;
        return [east + radiusM * Math.sin(angle), north + radiusM * Math.cos(angle)];
      });
      return { inclusion, corners };
    }),
  ];
}

/** A line for each shape. One to stay out of is shaded. */
export function paintFence(pen: CanvasRenderingContext2D, view: Viewport, outlines: readonly Outline[]): void {
  pen.strokeStyle = COLOURS.fence;
  pen.fillStyle = `${COLOURS.fence}26`;
  pen.lineWidth = 2;
  for (const { inclusion, corners } of outlines) {
    pen.beginPath();
    for (const [east, north] of corners) pen.lineTo(view.x(east), view.y(north));
    pen.closePath();
    if (!inclusion) pen.fill();
    pen.stroke();
  }
}
