import type { MfxFile } from '../mfx/parse.js';
import { parseDate } from '../mfx/values.js';
import { eventsOf } from '../mfx/view/events.js';
import { homeOf, routeOf } from '../mfx/view/plan.js';
import { heightsOf } from '../mfx/view/summary.js';
import { type Position, Track } from '../mfx/view/track.js';
import { type ChartData, type LineData, type Place, pack, type ReportData } from './data.js';

const placeOf = ({ lat, lon }: Position): Place => [lat, lon];

function line(label: string, unit: string, decimals: number, values?: Float64Array): LineData[] {
  return values?.some(Number.isFinite) ? [{ label, unit, decimals, values: pack(values, 2) }] : [];
}

function chartsOf(file: MfxFile): ChartData[] {
  const column = (name: string): Float64Array | undefined => file.trajectory.numbers(name);
  // Vehicles without the sensor, or outside a mission, report zero throughout.
  const inUse = (name: string): Float64Array | undefined => (column(name)?.some(Boolean) ? column(name) : undefined);
  const heights = heightsOf(file);
  const charts: ChartData[] = [
    { name: 'height', title: 'Height', lines: line(`above ${heights?.above}`, 'm', 1, heights?.heightsM) },
    {
      name: 'speed',
      title: 'Speed',
      lines: [...line('ground', 'm/s', 1, column('speed_ms')), ...line('air', 'm/s', 1, inUse('airspeed_ms'))],
    },
    {
      name: 'battery',
      title: 'Battery',
      lines: [...line('voltage', 'V', 2, inUse('battery_v')), ...line('left', '%', 0, inUse('battery_pct'))],
    },
    { name: 'xtrack', title: 'Cross-track', lines: line('error', 'm', 1, inUse('xtrack_m')) },
  ];
  return charts.filter((chart) => chart.lines.length > 0);
}

/** Picks out of a flight what the page draws. */
export function collect(file: MfxFile): ReportData {
  const { trajectory } = file;
  const home = homeOf(file);
  const startMs = parseDate(file.meta.date_start);
  return {
    startMs: Number.isNaN(startMs) ? null : startMs,
    t: pack(trajectory.numbers('t') ?? [], 3),
    lat: pack(trajectory.numbers('lat') ?? [], 7),
    lon: pack(trajectory.numbers('lon') ?? [], 7),
    charts: chartsOf(file),
    events: Array.from(eventsOf(file, new Track(file)), ({ t, type, severity, detail, position }) => ({
      t: Number.isNaN(t) ? null : t,
      type,
      severity,
      detail,
      place: position && placeOf(position),
    })),
    home: home && placeOf(home),
    route: routeOf(file).map((waypoint) => ({ seq: waypoint.seq, place: placeOf(waypoint) })),
  };
}
