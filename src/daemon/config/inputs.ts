import type { Dialect } from '../../mavlink/dialect.js';
import { recordingDialect } from '../../store/dialect.js';
import { Library } from '../../store/library.js';
import type { Report } from '../../store/report.js';
import type { Config } from './config.js';
import { ConfigError } from './error.js';

/** Loads the files that the configuration names and that recording and replay both need. */
export async function loadInputs(config: Config, report: Report): Promise<{ dialect: Dialect; library: Library }> {
  try {
    const { cache_dir: cacheFolder, events_metadata: eventsMetadata, camera_definitions: cameraFolder } = config;
    const dialect = recordingDialect(config.dialect);
    return { dialect, library: await Library.open({ cacheFolder, eventsMetadata, cameraFolder, report }) };
  } catch (error) {
    throw new ConfigError((error as Error).message);
  }
}
