import type uPlot from 'uplot';
import { formatTime } from '../time.js';
import { bandPainter, STRIP_PX } from './bands.js';
import type { Chart, Flight, Line } from './flight.js';
import { COLOURS, FONT } from './palette.js';

const TIME_STEPS_S = [0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21_600, 86_400];
const SIDE_PX = 42;
export const TIME_AXIS_PX = 24;
const AXIS: uPlot.Axis = {
  stroke: COLOURS.muted,
  font: `11px ${FONT}`,
  grid: { stroke: COLOURS.grid, width: 1 },
  ticks: { show: false },
  gap: 4,
};

/** At least one unit tall, so that sensor noise does not look like flight. */
function valueRange(_: uPlot, low: number | null, high: number | null): uPlot.Range.MinMax {
  if (low === null || high === null) return [0, 1];
  const margin = Math.max((high - low) * 0.08, (1 - (high - low)) / 2, Math.abs(high) * 1e-6);
  return [low >= 0 ? Math.max(0, low - margin) : low - margin, high + margin];
}

/** These scales reach from zero to where trouble begins at least, so that a good flight looks like one. */
const LEAST_TOPS = new Map([
  ['satellites', 12],
  ['HDOP', 2.5],
  ['m/s²', 30],
]);

/** Reverse thrust is a negative throttle. */
const percentRange = (_: uPlot, low: number | null): uPlot.Range.MinMax => [(low ?? 0) < 0 ? -100 : 0, 100];

function rangeOf(scale: string): uPlot.Range.Function {
  const top = LEAST_TOPS.get(scale);
  if (top) return (plot, _, high) => valueRange(plot, 0, Math.max(high ?? 0, top));
  return scale === '%' ? percentRange : valueRange;
}

function gapFinder({ t, gaps }: Flight): uPlot.Series.GapsRefiner {
  return (plot, _, first, last, nullGaps) => {
    const xOf = (index: number): number => plot.valToPos(t[index] ?? 0, 'x', true);
    const silences = [...gaps].filter((i) => i > first && i <= last).map((i): [number, number] => [xOf(i - 1), xOf(i)]);
    const merged: [number, number][] = [];
    // uPlot clips by them, so they must be in order and apart.
    for (const [from, to] of [...nullGaps, ...silences].sort((a, b) => a[0] - b[0])) {
      const before = merged.at(-1);
      if (before && from <= before[1]) before[1] = Math.max(before[1], to);
      else merged.push([from, to]);
    }
    return merged;
  };
}

/** A line at the moment at which each finding began. */
function findingPainter({ findings }: Flight): (plot: uPlot) => void {
  return (plot) => {
    const { ctx: pen, bbox } = plot;
    pen.save();
    for (const { t, incident } of findings.toReversed()) {
      const x = plot.valToPos(t, 'x', true);
      pen.fillStyle = incident ? COLOURS.critical : COLOURS.warning;
      if (x >= bbox.left && x <= bbox.left + bbox.width)
        pen.fillRect(x - devicePixelRatio, bbox.top, 2 * devicePixelRatio, bbox.height);
    }
    pen.restore();
  };
}

/** Lines of one unit share a scale. Those without a unit have nothing in common. */
const scaleOf = ({ unit, label }: Line): string => unit || label;

/** The first chart carries the names of the modes, and a `timed` one the time axis. */
export function optionsOf(
  flight: Flight,
  { lines }: Chart,
  first: boolean,
  timed: boolean,
): Omit<uPlot.Options, 'width' | 'height'> {
  const units = [...new Set(lines.map(scaleOf))];
  const named = first && flight.modes.length > 0;
  return {
    padding: [named ? STRIP_PX : 5, units.length > 1 ? 0 : SIDE_PX - 10, timed ? 0 : 5, 0],
    legend: { show: false },
    cursor: {
      x: false,
      y: false,
      points: { show: false },
      drag: { setScale: false, dist: 6 },
      bind: { dblclick: () => null },
    },
    scales: {
      x: { time: false },
      ...Object.fromEntries(units.map((unit) => [unit, { range: rangeOf(unit) }])),
    },
    series: [
      {},
      ...lines.map((line, i) => ({
        scale: scaleOf(line),
        stroke: COLOURS.lines[i],
        width: 1.5,
        pxAlign: 0,
        gaps: gapFinder(flight),
        points: { show: flight.t.length < 2 },
      })),
    ],
    axes: [
      {
        ...AXIS,
        size: timed ? TIME_AXIS_PX : 0,
        space: 60,
        incrs: TIME_STEPS_S,
        values: (_, ticks, __, ___, step) => ticks.map((t) => (timed ? formatTime(t, step < 1 ? 1 : 0) : '')),
      },
      ...units.map((scale, i) => ({
        ...AXIS,
        scale,
        space: 22,
        ...(i > 0
          ? { side: 1, size: SIDE_PX - 10, grid: { show: false }, stroke: COLOURS.lines[i] }
          : { size: SIDE_PX }),
      })),
    ],
    hooks: { drawClear: [bandPainter(flight.modes, named), findingPainter(flight)] },
  };
}
