import { basename } from 'node:path';
import { printable } from '../../mfx/text.js';
import type { Summary } from '../../mfx/view/summary.js';
import { checksumOf, formatDuration, formatLength, formatStart, formatStatus, plural } from '../../mfx/view/wording.js';

export interface Entry extends Summary {
  readonly file: string;
}

export interface Totals {
  readonly flights: number;
  readonly duration_s: number;
  readonly air_time_s: number;
  readonly distance_m: number;
  readonly photos: number;
}

interface Column {
  readonly heading: string;
  readonly right?: boolean;
  text(entry: Entry): string;
}

const MOST_NAME_LENGTH = 32;
const shown = <T>(value: T | null, format: (value: T) => string): string => (value === null ? '-' : format(value));
/** Cut in the middle, as hardware ids of one make start alike. */
const shortened = (name: string): string =>
  name.length > MOST_NAME_LENGTH ? `${name.slice(0, 12)}...${name.slice(15 - MOST_NAME_LENGTH)}` : name;

const COLUMNS: readonly Column[] = [
  { heading: 'Start (UTC)', text: (entry) => shown(entry.date_start, (date) => formatStart(date).slice(0, -4)) },
  { heading: 'Drone', text: (entry) => shown(entry.drone_id, shortened) },
  { heading: 'Duration', right: true, text: (entry) => shown(entry.duration_s, formatDuration) },
  { heading: 'Distance', right: true, text: (entry) => shown(entry.distance_m, formatLength) },
  { heading: 'Height', right: true, text: (entry) => shown(entry.max_height_m, (m) => `${Math.round(m)} m`) },
  { heading: 'Alerts', right: true, text: (entry) => String(entry.warnings + entry.critical) },
  {
    heading: 'Status',
    text: (entry) => (checksumOf(entry).verdict === 'mismatch' ? 'CHECKSUM MISMATCH' : shortened(formatStatus(entry))),
  },
  { heading: 'File', text: (entry) => basename(entry.file) },
];

export function totalsOf(entries: readonly Entry[]): Totals {
  const sum = (key: Exclude<keyof Totals, 'flights'>): number =>
    Number(entries.reduce((total, entry) => total + (entry[key] ?? 0), 0).toFixed(3));
  return {
    flights: entries.length,
    duration_s: sum('duration_s'),
    air_time_s: sum('air_time_s'),
    distance_m: sum('distance_m'),
    photos: sum('photos'),
  };
}

function totalLine(label: string, entries: readonly Entry[]): string {
  const totals = totalsOf(entries);
  const parts = [plural(totals.flights, 'flight'), formatDuration(totals.duration_s)];
  if (totals.air_time_s > 0) parts.push(`${formatDuration(totals.air_time_s)} in the air`);
  parts.push(formatLength(totals.distance_m));
  if (totals.photos > 0) parts.push(plural(totals.photos, 'photo'));
  return printable(`${label}: ${parts.join(', ')}`);
}

/** A row for each flight, then totals for each drone where there are several, and for all. */
export function formatLogbook(entries: readonly Entry[]): string {
  const padded = COLUMNS.map(({ heading, right, text }) => {
    const cells = [heading, ...entries.map((entry) => printable(text(entry)))];
    const width = cells.reduce((most, cell) => Math.max(most, cell.length), 0);
    return cells.map((cell) => (right ? cell.padStart(width) : cell.padEnd(width)));
  });
  const rows = Array.from({ length: entries.length + 1 }, (_, row) => padded.map((cells) => cells[row]).join('  '));
  const byDrone = new Map<string, Entry[]>();
  for (const entry of entries) {
    const name = entry.drone_id ?? '-';
    if (!byDrone.get(name)?.push(entry)) byDrone.set(name, [entry]);
  }
  const drones = byDrone.size > 1 ? [...byDrone].map(([name, flights]) => totalLine(shortened(name), flights)) : [];
  return [...rows.map((row) => row.trimEnd()), '', ...drones, totalLine('Total', entries)].join('\n');
}
