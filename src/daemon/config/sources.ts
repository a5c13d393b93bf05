import type { Source } from '../../links/link.js';
import { formatSource, parseAddress, parseSource } from '../../links/source.js';
import type { Config } from './config.js';
import { ConfigError } from './error.js';

/** In place of a device: every autopilot on USB. */
const AUTO = 'auto';

export const wantsAuto = ({ sources = [], port = [] }: Config): boolean => [...sources, ...port].includes(AUTO);

/** The same settings, with `--port auto` if they name no link. */
export function orAuto(config: Config): Config {
  const { sources = [], port = [], udp = [], tcp = [] } = config;
  return [sources, port, udp, tcp].flat().length > 0 ? config : { ...config, port: [AUTO] };
}

/** The links to open, but for `auto`. `baud` is for every serial device that has no rate of its own. */
export function sourcesOf(config: Config): Source[] {
  const { udp = [], tcp = [], baud } = config;
  const named = (texts: readonly string[] = []): string[] => texts.filter((text) => text !== AUTO);
  let all: Source[];
  try {
    all = [
      ...named(config.port).map((path): Source => (path.includes(',') ? parseSource(path) : { kind: 'serial', path })),
      ...udp.map((address) => parseAddress('udp', address)),
      ...tcp.map((address) => parseAddress('tcp', address)),
      ...named(config.sources).map(parseSource),
    ];
  } catch (error) {
    throw new ConfigError((error as Error).message);
  }
  if (all.length === 0 && !wantsAuto(config)) {
    throw new ConfigError(
      'No link is given. Use --port auto, --port /dev/ttyUSB0, --udp 14550 or --tcp HOST:PORT, or set "sources" in the configuration.',
    );
  }
  const withRates = all.map((source) => (source.kind === 'serial' ? { ...source, baud: source.baud ?? baud } : source));
  return [...new Map(withRates.map((source) => [formatSource(source), source])).values()];
}
