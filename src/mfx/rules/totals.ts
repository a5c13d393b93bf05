import type { Block } from '../block.js';
import type { Section } from '../outline.js';
import type { MfxTable } from '../table.js';
import { numberOf } from '../values.js';
import type { Issues } from './issues.js';

/** The bounding box of `[index]`: V17. */
export function checkBbox({ keys }: Section, block: Block, points: MfxTable, issues: Issues): void {
  const key = keys.get('bbox');
  if (!key || key.value === null) return;
  const corners = Array.isArray(key.value) ? key.value : [];
  if (corners.length !== 4 || typeof corners[0] !== 'number') {
    issues.add('V17', key.line, 'Write bbox as (lon_min,lat_min,lon_max,lat_max).');
    return;
  }
  const [west, south, east, north] = corners as [number, number, number, number];
  const lons = points.numbers('lon');
  points.numbers('lat')?.forEach((lat, row) => {
    const lon = lons?.[row] ?? Number.NaN;
    if (!Number.isNaN(lat + lon) && (lat < south || lat > north || lon < west || lon > east)) {
      issues.add('V17', block.lines[row], `The point ${lat}, ${lon} is outside the bbox of line ${key.line}.`);
    }
  });
}

/** The anomaly count of `[index]`: V19. */
export function checkAnomalies({ keys }: Section, events: MfxTable, issues: Issues): void {
  const key = keys.get('anomalies');
  if (!key || key.value === null) return;
  const at = events.columns.findLastIndex(({ name }) => name === 'severity');
  let count = 0;
  for (let row = 0; row < events.length; row++) {
    const severity = events.row(row)[at];
    if (severity === 'warning' || severity === 'critical') count++;
  }
  if (numberOf(key.value) !== count) {
    issues.add('V19', key.line, `anomalies should be ${count}, the number of warning and critical events.`);
  }
}
