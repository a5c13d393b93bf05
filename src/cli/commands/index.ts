import type { Command } from '../parsing/command.js';

interface Entry {
  readonly summary: string;
  /** Only the command that runs is loaded, which keeps start-up short. */
  load(): Promise<{ command: Command<never> }>;
}

/** Every command, in the order of the help. `record` runs when none is named. */
export const COMMANDS: Readonly<Record<string, Entry>> = {
  record: { summary: 'Record flights from a link (the default)', load: () => import('./record.js') },
  replay: { summary: 'Turn captures and onboard logs into .mfx files', load: () => import('./replay.js') },
  status: { summary: 'Show what the running recorder hears and does', load: () => import('./status.js') },
  console: { summary: 'Open a terminal into the running recorder', load: () => import('./console.js') },
  serve: { summary: 'Serve the status, logbook and downloads as a page', load: () => import('./serve.js') },
  info: { summary: 'Summarise a flight, or a folder as a logbook', load: () => import('./info.js') },
  diff: { summary: 'List what changed between two flights', load: () => import('./diff.js') },
  report: { summary: 'Write a flight as one offline HTML page', load: () => import('./report.js') },
  export: { summary: 'Write a track, table, geotags, parameters or mission', load: () => import('./export.js') },
  validate: { summary: 'Check .mfx files against the rules of the format', load: () => import('./validate.js') },
  dump: { summary: 'Print the decoded messages of a capture or link', load: () => import('./dump.js') },
  ports: { summary: 'List serial devices with their stable names', load: () => import('./ports.js') },
  simulate: { summary: 'Fly a simulated vehicle to a link or a .tlog', load: () => import('./simulate.js') },
  'install-service': {
    summary: 'Install the recorder as a systemd service',
    load: () => import('./install-service.js'),
  },
};
