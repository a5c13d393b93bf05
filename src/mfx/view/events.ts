import type { MfxFile } from '../parse.js';
import { isPosition, type Position, type Track } from './track.js';

export interface FlightEvent {
  /** NaN when unknown. */
  readonly t: number;
  readonly type: string;
  readonly severity: string;
  readonly detail: string;
  readonly position?: Position;
  /** The event has no position of its own, so was placed on the track by its time. */
  readonly placed: boolean;
}

/** The events in the file's order. Without a track, only those with their own position have one. */
export function* eventsOf({ events }: MfxFile, track?: Track): Generator<FlightEvent> {
  const texts = ['type', 'severity', 'detail'].map((name) => events.columns.findLastIndex((c) => c.name === name));
  const numbers = ['t', 'lat', 'lon', 'alt_m'].map((name) => events.numbers(name));
  for (let row = 0; row < events.length; row++) {
    const cells = events.row(row);
    const [type = '', severity = '', detail = ''] = texts.map((at) => cells[at] ?? '');
    const [t = Number.NaN, lat = Number.NaN, lon = Number.NaN, altM = Number.NaN] = numbers.map((all) => all?.[row]);
    const placed = !isPosition(lat, lon);
    yield { t, type, severity, detail, placed, position: placed ? track?.at(t) : { lat, lon, altM } };
  }
}

/** Whether an event is a picture that was taken. The recorder lists failed ones as photos too. */
export function isPicture({ type, detail }: FlightEvent): boolean {
  return type === 'photo' && !/^image \d+ failed/.test(detail);
}
