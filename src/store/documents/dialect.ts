import type { Dialect } from '../../mavlink/dialect.js';
import { loadDialect } from '../../mavlink/load-dialect.js';

/** The dialect to record with. The bundled one fills in what the user's lacks, so that no choice loses a flight. */
export function recordingDialect(nameOrPath: string): Dialect {
  return nameOrPath === 'ardupilotmega' ? loadDialect() : loadDialect(nameOrPath).over(loadDialect());
}
