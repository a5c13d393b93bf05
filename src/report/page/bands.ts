import uPlot from 'uplot';
import { make } from './dom.js';
import type { Mode } from './flight.js';
import { COLOURS, FONT } from './palette.js';

/** The height of the strip of mode names above the first chart. */
export const STRIP_PX = 20;
const MOST_NAMES = 24;

function coloursOf(modes: readonly Mode[]): Map<string, string> {
  const colours = new Map<string, string>();
  for (const { name } of modes) {
    if (!colours.has(name)) colours.set(name, COLOURS.bands[colours.size % COLOURS.bands.length] as string);
  }
  return colours;
}

/** Names the modes by colour, for the bands that are too narrow to hold their name. */
export function modeKey(modes: readonly Mode[]): HTMLElement {
  const items = [...coloursOf(modes)].slice(0, MOST_NAMES).map(([name, colour]) => {
    const swatch = make('i', 'swatch');
    swatch.style.background = `${colour}66`;
    return make('span', '', swatch, name);
  });
  return make('div', 'key', ...items);
}

/** Paints the flight modes behind a chart's lines, and with `named` their names above it. */
export function bandPainter(modes: readonly Mode[], named: boolean): (plot: uPlot) => void {
  const colours = coloursOf(modes);
  return (plot) => {
    const { ctx: pen, bbox } = plot;
    const ratio = uPlot.pxRatio;
    const xOf = (t: number): number =>
      Math.min(Math.max(plot.valToPos(t, 'x', true), bbox.left), bbox.left + bbox.width);
    pen.save();
    pen.font = `600 ${11 * ratio}px ${FONT}`;
    pen.textAlign = 'left';
    pen.textBaseline = 'middle';
    for (const { name, fromT, toT } of modes) {
      const left = Math.round(xOf(fromT));
      const width = Math.round(xOf(toT)) - left;
      if (!(width > 0)) continue;
      pen.fillStyle = `${colours.get(name)}22`;
      pen.fillRect(left, bbox.top, width, bbox.height);
      if (!named) continue;
      const top = bbox.top - STRIP_PX * ratio;
      pen.fillStyle = `${colours.get(name)}66`;
      pen.fillRect(left, top, width, (STRIP_PX - 2) * ratio);
      const label = [name, name.slice(name.lastIndexOf('.') + 1)].find(
        (text) => pen.measureText(text).width + 6 * ratio < width,
      );
      pen.fillStyle = COLOURS.ink;
      if (label) pen.fillText(label, left + 4 * ratio, top + (STRIP_PX / 2) * ratio);
    }
    pen.restore();
  };
}
