import { DataFlashReader } from './dataflash/binary-reader.js';
import { Boots } from './dataflash/boots.js';
import { Survey as BootSurvey } from './dataflash/survey.js';
import { TextLogReader } from './dataflash/text-reader.js';
import { Translation as BootTranslation } from './dataflash/translation.js';
import type { LogKind } from './kind.js';
import type { LogReader } from './reading/reader.js';
import type { LogRecord } from './reading/record.js';
import type { LogListener } from './sending/listener.js';
import { ULogReader } from './ulog/reader.js';
import { Survey as ULogSurvey } from './ulog/survey.js';
import { Translation as ULogTranslation } from './ulog/translation.js';

/**
 * An autopilot's own log. It is read twice, because what the first row needs may stand anywhere in it: the kind of
 * vehicle, the date, whether it began armed. This does no I/O, and its memory does not grow with the log.
 *
 * @example
 * const log = openLog(kindOf(bytes));
 * for (const reader of [() => log.survey(), () => log.translate(listener)]) {
 *   const pass = reader();
 *   pass.push(bytes);
 *   pass.end();
 * }
 */
export interface OnboardLog {
  survey(): LogReader;
  /** After the survey: why no flight can come of this log, if that is so. */
  readonly lack: string | undefined;
  /** After the survey: the event metadata that the log carries, as xz. */
  readonly eventsMetadata?: Uint8Array;
  translate(listener: LogListener): LogReader;
}

/** A reader that tells `listener` when it has ended. */
function ending(reader: LogReader, listener: { end(): void }): LogReader {
  return {
    damage: reader.damage,
    push: (chunk) => reader.push(chunk),
    end() {
      reader.end();
      listener.end();
    },
  };
}

function dataFlashLog({ format, encoding }: LogKind): OnboardLog {
  const surveys: BootSurvey[] = [];
  function read(boots: Boots): LogReader {
    const take = (record: LogRecord): void => boots.push(record);
    return ending(format === 'DataFlash' ? new DataFlashReader(take) : new TextLogReader(take, encoding), boots);
  }
  return {
    survey: () => read(new Boots((index) => (surveys[index] = new BootSurvey(surveys[index - 1])))),
    get lack() {
      if (surveys.some(({ timed }) => timed)) return undefined;
      return surveys[0]?.seen.has('GPS')
        ? 'its records have no boot time, as before ArduPilot 3.1'
        : 'it ends before its first timed record';
    },
    translate: (listener) =>
      read(
        new Boots((index) => {
          if (index > 0) listener.reboot();
          // A file that is still being written may have more boots the second time.
          return new BootTranslation(surveys[index] ?? new BootSurvey(surveys.at(-1)), listener);
        }),
      ),
  };
}

function uLog(): OnboardLog {
  const survey = new ULogSurvey();
  return {
    survey: () => ending(new ULogReader(survey), survey),
    get lack() {
      return survey.firstStatus ? undefined : 'it has no vehicle_status, which tells when the vehicle is armed';
    },
    get eventsMetadata() {
      return survey.eventsMetadata;
    },
    translate(listener) {
      const translation = new ULogTranslation(survey, listener);
      return ending(new ULogReader(translation), translation);
    },
  };
}

export const openLog = (kind: LogKind): OnboardLog => (kind.format === 'ULog' ? uLog() : dataFlashLog(kind));
