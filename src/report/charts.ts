import type { MfxFile } from '../mfx/parse.js';
import { heightsOf } from '../mfx/view/summary.js';
import { type ChartData, type LineData, pack } from './data.js';

function line(label: string, unit: string, decimals: number, values?: Float64Array): LineData[] {
  return values?.some(Number.isFinite) ? [{ label, unit, decimals, values: pack(values, 2) }] : [];
}

/** The charts for which the flight has data. */
export function chartsOf(file: MfxFile): ChartData[] {
  const column = (name: string): Float64Array | undefined => file.trajectory.numbers(name);
  // Vehicles without the sensor, or outside a mission, report zero throughout.
  const inUse = (name: string): Float64Array | undefined => (column(name)?.some(Boolean) ? column(name) : undefined);
  const heights = heightsOf(file);
  const chart = (name: ChartData['name'], title: string, ...lines: LineData[][]): ChartData[] =>
    lines.flat().length > 0 ? [{ name, title, lines: lines.flat() }] : [];
  return [
    chart(
      'height',
      'Height',
      line(`above ${heights?.above}`, 'm', 1, heights?.heightsM),
      line('rangefinder', 'm', 1, inUse('rangefinder_m')),
    ),
    chart('speed', 'Speed', line('ground', 'm/s', 1, column('speed_ms')), line('air', 'm/s', 1, inUse('airspeed_ms'))),
    chart('attitude', 'Attitude', line('roll', '°', 1, inUse('roll')), line('pitch', '°', 1, inUse('pitch'))),
    chart(
      'power',
      'Power',
      line('current', 'A', 1, inUse('current_a')),
      line('throttle', '%', 0, inUse('throttle_pct')),
    ),
    chart(
      'battery',
      'Battery',
      line('voltage', 'V', 2, inUse('battery_v')),
      line('left', '%', 0, inUse('battery_pct')),
    ),
    chart('vibration', 'Vibration', line('worst axis', 'm/s²', 1, inUse('vibration_ms2'))),
    chart('gps', 'GPS', line('satellites', '', 0, inUse('satellites')), line('HDOP', '', 2, inUse('hdop'))),
    chart('radio', 'RC link', line('signal', '%', 0, inUse('rssi_pct'))),
    chart('xtrack', 'Cross-track', line('error', 'm', 1, inUse('xtrack_m'))),
  ].flat();
}
