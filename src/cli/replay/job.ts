import { type Config, metaFor, settingsOf } from '../../daemon/config/config.js';
import { loadInputs } from '../../daemon/config/inputs.js';
import type { Logger } from '../../store/logger.js';
import { type ReplayedFlight, type ReplayResult, replay } from '../../store/replay.js';
import { ReplaySealer } from '../../store/seal/replayed.js';
import type { Capture } from './captures.js';

export interface JobSettings {
  readonly config: Config;
  readonly force: boolean;
  readonly startMs: number | undefined;
}

/** What happens to a capture, as plain data that can leave a worker thread. */
export type Progress =
  | { readonly bytesRead: number }
  | { readonly flight: ReplayedFlight }
  | ({ readonly done: true } & ReplayResult)
  | { readonly done: true; readonly error: string };

/** Replays one capture. It never rejects: a failure is progress too. */
export type Replayer = (capture: Capture, tell: (progress: Progress) => void) => Promise<void>;

export async function createReplayer({ config, force, startMs }: JobSettings, log: Logger): Promise<Replayer> {
  const { dialect, documents, sealKey } = await loadInputs(config, log);
  return async ({ path, modifiedMs }, tell) => {
    const sealer = sealKey && new ReplaySealer(sealKey);
    try {
      const result = await replay(path === '-' ? process.stdin : path, {
        out: config.out,
        dialect,
        documents,
        force,
        settings: settingsOf(config),
        sealer,
        assumed: startMs === undefined ? { endMs: modifiedMs } : { firstFlightMs: startMs },
        metaFor: (systemId) => metaFor(config, systemId),
        onFlight: (flight) => tell({ flight }),
        onProgress: (bytesRead) => tell({ bytesRead }),
      });
      if (sealer?.failure) throw new Error(sealer.failure);
      tell({ done: true, ...result });
    } catch (error) {
      tell({ done: true, error: (error as Error).message });
    }
  };
}
