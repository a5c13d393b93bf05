import uPlot from 'uplot';
import { bandPainter, STRIP_PX } from './bands.js';
import { make } from './dom.js';
import { type Chart, type Flight, formatTime, formatValue, indexAt } from './flight.js';
import { COLOURS, FONT } from './palette.js';
import type { Focus } from './shared.js';

const TIME_STEPS_S = [0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21_600, 86_400];
const SIDE_PX = 42;
const TIME_AXIS_PX = 24;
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

function optionsOf(
  flight: Flight,
  { lines }: Chart,
  first: boolean,
  last: boolean,
): Omit<uPlot.Options, 'width' | 'height'> {
  const units = [...new Set(lines.map((line) => line.unit))];
  const named = first && flight.modes.length > 0;
  return {
    padding: [named ? STRIP_PX : 5, units.length > 1 ? 0 : SIDE_PX - 10, last ? 0 : 5, 0],
    legend: { show: false },
    cursor: {
      x: false,
      y: false,
      points: { show: false },
      drag: { setScale: false, dist: 6 },
      bind: { dblclick: () => null },
    },
    scales: { x: { time: false }, ...Object.fromEntries(units.map((unit) => [unit, { range: valueRange }])) },
    series: [
      {},
      ...lines.map(({ unit }, i) => ({
        scale: unit,
        stroke: COLOURS.lines[i],
        width: 1.5,
        points: { show: flight.t.length < 2 },
      })),
    ],
    axes: [
      {
        ...AXIS,
        size: last ? TIME_AXIS_PX : 0,
        space: 60,
        incrs: TIME_STEPS_S,
        values: (_, ticks, __, ___, step) => ticks.map((t) => (last ? formatTime(t, step < 1 ? 1 : 0) : '')),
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
    hooks: { drawClear: [bandPainter(flight.modes, named)] },
  };
}

/** One chart with its readout. It draws the shared cursor itself, as uPlot's own follows only a mouse. */
export function showChart(parent: HTMLElement, flight: Flight, chart: Chart, { cursor, span }: Focus): void {
  const [first, last] = [chart === flight.charts[0], chart === flight.charts.at(-1)];
  const readouts = chart.lines.map(() => make('b', ''));
  const labels = chart.lines.map(({ label }, i) => make('span', `line-${i}`, `${label} `, readouts[i] ?? ''));
  const area = make('div', 'plot');
  const figure = make('figure', '', make('figcaption', '', make('h3', '', chart.title), ...labels), area);
  figure.id = chart.name;
  figure.style.flexBasis = `${110 + (first ? STRIP_PX : 0) + (last ? TIME_AXIS_PX : 0)}px`;
  parent.append(figure);

  const size = (): { width: number; height: number } => ({ width: area.clientWidth, height: area.clientHeight });
  const data: uPlot.AlignedData = [flight.t, ...chart.lines.map((line) => line.values)];
  const plot = new uPlot({ ...optionsOf(flight, chart, first, last), ...size() }, data, area);
  new ResizeObserver(() => plot.setSize(size())).observe(area);

  const hair = plot.over.appendChild(make('i', 'hair'));
  const showCursor = (): void => {
    const [fromT, toT] = span.value;
    const part = ((flight.t[cursor.value] ?? Number.NaN) - fromT) / (toT - fromT);
    hair.hidden = !(part >= 0 && part <= 1);
    hair.style.left = `${part * 100}%`;
    chart.lines.forEach((line, i) => {
      readouts[i]?.replaceChildren(formatValue(line, line.values[cursor.value]));
    });
  };
  cursor.watch(showCursor);
  span.watch(([min, max]) => {
    plot.setScale('x', { min, max });
    showCursor();
  });
  for (const type of ['pointerdown', 'pointermove'] as const) {
    plot.over.addEventListener(type, ({ clientX }) => {
      cursor.set(indexAt(flight, plot.posToVal(clientX - plot.over.getBoundingClientRect().left, 'x')));
    });
  }
  plot.hooks.setSelect = [
    ({ select: { left, width } }) => {
      const [fromT, toT] = [plot.posToVal(left, 'x'), plot.posToVal(left + width, 'x')];
      if (width > 0) span.set([fromT, Math.max(toT, fromT + 1)]);
      plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
    },
  ];
}
