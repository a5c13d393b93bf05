import type { Handlers } from '../reading/handlers.js';
import type { Autopilot } from '../sending/autopilot.js';
import type { Link } from '../sending/link.js';
import type { RecordName } from './formats.js';
import type { Survey } from './survey.js';
import type { Firmware } from './vehicle.js';

/** What the translators of one boot's records work with. */
export interface Context {
  readonly survey: Survey;
  readonly firmware: Firmware | undefined;
  readonly autopilot: Autopilot;
  readonly link: Link;
  readonly records: Handlers<RecordName>;
  /** Each gets every whole text of the vehicle's. */
  readonly textHandlers: ((text: string) => void)[];
}
