import type { Frame } from '../../mavlink/frame.js';
import { HEARTBEAT } from '../../mavlink/messages.js';
import type { Address } from '../base/address.js';
import { isArmed } from '../base/heartbeat.js';
import type { Documents } from '../documents/documents.js';
import type { FlightSink } from '../file/sink.js';
import type { FlightOpening } from '../recording/host.js';
import { Engine, type EngineOptions } from './engine.js';
import { isNoteFrame, type Note, NoteReader, type UserMeta } from './notes.js';
import type { Vehicle } from './vehicle.js';

export interface PlaybackHost {
  readonly documents: Documents;
  /** `flownMeta` is what a journal says that the flight was flown with. */
  openFlight(opening: FlightOpening, flownMeta: UserMeta | undefined): FlightSink;
}

/** Feeds a capture to an engine. If it is a journal, that gives its one flight, with the recorder's notes. */
export class Playback {
  readonly engine: Engine;
  readonly #notes = new NoteReader();
  #journal: { vehicle: Vehicle; armedAtMs: number; meta: UserMeta | undefined; opened: boolean } | undefined;

  constructor(host: PlaybackHost, options: EngineOptions) {
    const openFlight = (opening: FlightOpening): FlightSink | undefined => {
      const journal = this.#journal;
      if (!journal) return host.openFlight(opening, undefined);
      if (journal.opened || this.engine.find(opening) !== journal.vehicle) return undefined;
      journal.opened = true;
      return host.openFlight(opening, journal.meta);
    };
    this.engine = new Engine({ documents: host.documents, openFlight }, options);
  }

  /** The vehicle whose journal this is. */
  get vehicle(): Vehicle | undefined {
    return this.#journal?.vehicle;
  }

  /** Ends the reading of a journal. Says whether its flight is still open, for another engine to take over. */
  leaveOpen(): boolean {
    this.vehicle?.release();
    if (!this.vehicle?.armed) this.engine.stop('interrupted');
    return this.vehicle?.armed === true;
  }

  /** Says that what follows is a journal, for one whose first note may be lost. */
  expectJournal(address: Address, armedAtMs = 0, meta?: UserMeta): void {
    this.engine.stop('end_of_capture');
    this.#journal = { vehicle: this.engine.add(address), armedAtMs, meta, opened: false };
  }

  frame(frame: Frame): void {
    const journal = this.#journal;
    if (frame.systemId === 0 && isNoteFrame(frame)) {
      const note = this.#notes.read(frame);
      if (note) this.#note(note, frame.arrivalMs);
    } else if (!journal || journal.opened || !this.#isEarlierFlight(frame, frame.arrivalMs < journal.armedAtMs)) {
      this.engine.frame(frame);
    }
  }

  #isEarlierFlight(frame: Frame, early: boolean): boolean {
    return (
      early && frame.messageId === HEARTBEAT.messageId && this.engine.find(frame) === this.vehicle && isArmed(frame)
    );
  }

  #note(note: Note, arrivalMs: number): void {
    if (note.note === 'flight') this.expectJournal(note, note.armedAtMs, note.meta);
    else if (note.note === 'mark') this.vehicle?.mark(note.text, note.source, arrivalMs);
    else if (note.note === 'restart') this.vehicle?.suspend(arrivalMs);
    else this.vehicle?.stop(note.ending);
  }
}
