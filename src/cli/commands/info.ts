import { toJson } from '../../mfx/export/common.js';
import { printable } from '../../mfx/text.js';
import { summarise } from '../../mfx/view/summary.js';
import { checksumOf, figuresOf, formatStart, formatStatus, plural } from '../../mfx/view/wording.js';
import { type Entry, formatLogbook, totalsOf } from '../flights/logbook.js';
import { causeOf, findFlights, readFlight } from '../flights/read.js';
import type { Command } from '../parsing/command.js';

async function readEntry(file: string): Promise<Entry> {
  return { file, ...summarise(await readFlight(file)) };
}

function formatFlight(entry: Entry): string {
  const list = (...parts: (string | null | 0)[]): string => parts.filter(Boolean).join(', ');
  const { warnings, critical } = entry;
  const facts = [
    ['File', entry.file],
    ['Start', entry.date_start && formatStart(entry.date_start)],
    ['Drone', list(entry.drone_id, entry.drone_type)],
    ['Autopilot', list(entry.autopilot, entry.firmware)],
    ['Pilot', entry.pilot_id === 'unknown' ? null : entry.pilot_id],
    ['Location', entry.location],
    ['Status', formatStatus(entry)],
    ...figuresOf(entry).map(([label, text, remark = null]) => [label, list(text, remark)]),
    ['Points', String(entry.points)],
    ['Events', list(String(entry.events), warnings && plural(warnings, 'warning'), critical && `${critical} critical`)],
    ['Integrity', checksumOf(entry).text],
  ].filter(([, text]) => text);
  const width = facts.reduce((most, [label]) => Math.max(most, label?.length ?? 0), 0);
  return facts.map(([label, text]) => printable(`${label?.padEnd(width)}  ${text}`)).join('\n');
}

async function printLogbook(files: readonly string[], json?: boolean): Promise<number> {
  const flights: Entry[] = [];
  const unreadable: { file: string; message: string }[] = [];
  for (const file of files) {
    try {
      flights.push(await readEntry(file));
    } catch (error) {
      unreadable.push({ file, message: causeOf((error as Error).cause ?? error) });
      console.error(printable(`mfx-recorder: ${causeOf(error)}`));
    }
  }
  const startOf = (entry: Entry): number => Date.parse(entry.date_start ?? '') || 0;
  flights.sort((a, b) => startOf(a) - startOf(b));
  if (json) console.log(toJson({ flights, totals: totalsOf(flights), unreadable }));
  else if (flights.length > 0) console.log(formatLogbook(flights));
  return unreadable.length > 0 ? 1 : 0;
}

export const command: Command<{ json?: boolean }> = {
  usage: 'FILE|FOLDER... [--json]',
  words: [1, Number.POSITIVE_INFINITY],
  flags: { json: { type: 'boolean', describe: 'Print one JSON object, in metres and seconds' } },
  examples: [
    ['info flight.mfx', 'Summarise one flight'],
    ['info recordings', 'A logbook of the folder, with totals for each drone'],
  ],
  async run(paths, { json }) {
    const files = await findFlights(paths);
    const [path = ''] = paths;
    if (paths.length > 1 || files[0] !== path) return printLogbook(files, json);
    const entry = await readEntry(path);
    console.log(json ? toJson(entry) : formatFlight(entry));
    return 0;
  },
};
