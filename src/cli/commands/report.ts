import { renderReport } from '../../report/render.js';
import { type Tiles, tilesOf } from '../../report/tiles.js';
import { readFlight } from '../flights/read.js';
import { checkOutput, writeOutput } from '../flights/write.js';
import { type Command, UsageError } from '../parsing/command.js';
import { parseZone, TIMEZONE_FLAG } from '../parsing/local-time.js';

type Flags = { [name in 'output' | 'timezone' | 'tiles' | 'attribution']?: string };

function parseTiles({ tiles, attribution }: Flags): Tiles | undefined {
  if (attribution && !tiles) throw new UsageError('--attribution goes with --tiles.');
  try {
    return tiles ? tilesOf(tiles, attribution) : undefined;
  } catch (cause) {
    throw new UsageError(`--tiles ${(cause as Error).message}.`, { cause });
  }
}

export const command: Command<Flags> = {
  usage: 'FILE [options]',
  words: [1, 1],
  flags: {
    output: { type: 'string', describe: 'The file to write (default: FILE, ending in .html)' },
    timezone: TIMEZONE_FLAG,
    tiles: { type: 'string', describe: 'A tile server for a base map, with {z}, {x} and {y} in its address' },
    attribution: { type: 'string', describe: "The credit that the map's owner asks for" },
  },
  examples: [
    ['report flight.mfx', 'Write flight.html beside it'],
    ['report flight.mfx --output survey.html --timezone local', 'Choose the name, and show local times'],
    ["report flight.mfx --tiles 'http://localhost:8080/{z}/{x}/{y}.png'", 'Draw the track on a map'],
  ],
  async run([path = ''], flags) {
    const output = flags.output ?? (path === '-' ? '-' : `${path.replace(/\.mfx$/i, '')}.html`);
    const [zone, tiles] = [parseZone(flags.timezone), parseTiles(flags)];
    await checkOutput(path, output);
    await writeOutput(output, [await renderReport(await readFlight(path), { zone, tiles })]);
    if (tiles?.guessed)
      console.error(
        `mfx-recorder: note: the credit reads "${tiles.attribution}". Give its owner's with --attribution.`,
      );
    return 0;
  },
};
