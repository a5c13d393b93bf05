import type { Source } from '../../links/link.js';
import { formatSource, parseAddress, parseSource } from '../../links/source.js';
import type { Config } from './config.js';
import { ConfigError } from './error.js';

/** The links to open. `baud` is for every serial device that has no rate of its own. */
export function sourcesOf({ sources = [], port = [], udp = [], tcp = [], baud }: Config): Source[] {
  let all: Source[];
  try {
    all = [
      ...port.map((path): Source => (path.includes(',') ? parseSource(path) : { kind: 'serial', path })),
      ...udp.map((address) => parseAddress('udp', address)),
      ...tcp.map((address) => parseAddress('tcp', address)),
      ...sources.map(parseSource),
    ];
  } catch (error) {
    throw new ConfigError((error as Error).message);
  }
  if (all.length === 0) {
    throw new ConfigError(
      'No link is given. Use --port /dev/ttyUSB0, --udp 14550 or --tcp HOST:PORT, or set "sources" in the configuration.',
    );
  }
  const withRates = all.map((source) => (source.kind === 'serial' ? { ...source, baud: source.baud ?? baud } : source));
  return [...new Map(withRates.map((source) => [formatSource(source), source])).values()];
}
