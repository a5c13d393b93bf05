import uPlot from 'uplot';
import { STRIP_PX } from './bands.js';
import { optionsOf, TIME_AXIS_PX } from './chart-options.js';
import { make } from './dom.js';
import { type Chart, type Flight, formatValue, indexAt } from './flight.js';
import type { Focus } from './shared.js';

/** So that one is in sight of every chart. */
const TIME_AXIS_EVERY = 4;

/** One chart with its readout. It draws the shared cursor itself, as uPlot's own follows only a mouse. */
export function showChart(parent: HTMLElement, flight: Flight, chart: Chart, { cursor, span }: Focus): void {
  const at = flight.charts.indexOf(chart);
  const fromEnd = flight.charts.length - 1 - at;
  const [first, timed] = [at === 0, fromEnd === 0 || (fromEnd % TIME_AXIS_EVERY === 0 && at > 0)];
  const readouts = chart.lines.map(() => make('b', ''));
  const labels = chart.lines.map(({ label }, i) => make('span', `line-${i}`, `${label} `, readouts[i] ?? ''));
  const area = make('div', 'plot');
  const figure = make('figure', '', make('figcaption', '', make('h3', '', chart.title), ...labels), area);
  figure.id = chart.name;
  figure.style.flexBasis = `${100 + (first ? STRIP_PX : 0) + (timed ? TIME_AXIS_PX : 0)}px`;
  parent.append(figure);

  const size = (): { width: number; height: number } => ({ width: area.clientWidth, height: area.clientHeight });
  const data: uPlot.AlignedData = [flight.t, ...chart.lines.map((line) => line.values)];
  const plot = new uPlot({ ...optionsOf(flight, chart, first, timed), ...size() }, data, area);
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
