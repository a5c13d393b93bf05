import { Playback } from '../flight/index.js';
import { readCapture } from '../mavlink/capture.js';
import { MavlinkError, readFailure } from '../mavlink/error.js';
import { kindOf } from '../onboard/kind.js';
import { Flights } from './replaying/flights.js';
import { type Input, openInput } from './replaying/input.js';
import type { ReplayOptions, ReplayResult } from './replaying/options.js';

export type { ReplayedFlight, ReplayOptions, ReplayResult } from './replaying/options.js';

async function replayMavlink(
  input: Input,
  name: string,
  flights: Flights,
  options: ReplayOptions,
): Promise<ReplayResult> {
  const { dialect, documents } = options;
  const playback: Playback = new Playback(
    { documents, openFlight: ({ systemId }, flownMeta) => flights.open({ systemId, playback, flownMeta }) },
    { dialect, settings: options.settings },
  );
  const { frames, damage } = await readCapture(input.chunks(), dialect, (frame) => playback.frame(frame), {
    unknown: true,
    onProgress: (bytesRead) => {
      options.onProgress(bytesRead);
      return flights.write();
    },
  }).catch((error: unknown) => {
    if (!(error instanceof MavlinkError)) throw error;
    const named = error.message.replace('the input', () => name);
    throw new MavlinkError(
      named.replace('a .tlog or a raw MAVLink stream', 'a .tlog, a raw MAVLink stream, a DataFlash log or a ULog'),
    );
  });
  playback.engine.stop('end_of_capture');
  return { frames, damage };
}

/** Turns one capture or onboard log into .mfx files. */
export async function replay(
  source: string | AsyncIterable<Uint8Array>,
  options: ReplayOptions,
): Promise<ReplayResult> {
  const name = typeof source === 'string' ? source : 'the input';
  const input = await openInput(source, options.onProgress).catch((error: unknown) => {
    throw new MavlinkError(`Cannot read ${name}: ${readFailure(error)}.`);
  });
  const kind = kindOf(input.head);
  const flights = new Flights(options);
  try {
    const result = kind
      ? await (await import('./replaying/onboard.js')).replayOnboard(input, name, kind, flights, options)
      : await replayMavlink(input, name, flights, options);
    await flights.finish();
    return result;
  } finally {
    await flights.close();
  }
}
