import type { LogRecord, RecordHandler } from './record.js';

/** Hands each record to whatever asked for its name. */
export class Handlers<Name extends string> {
  readonly #names: readonly Name[];
  readonly #byKind: RecordHandler[][];

  /** `names` are all that the reader gives. */
  constructor(names: readonly Name[]) {
    this.#names = names;
    this.#byKind = names.map(() => []);
  }

  on(names: Name | readonly Name[], handler: RecordHandler): void {
    for (const name of typeof names === 'string' ? [names] : names)
      this.#byKind[this.#names.indexOf(name)]?.push(handler);
  }

  take(record: LogRecord): void {
    const handlers = this.#byKind[record.layout.kind] as RecordHandler[];
    for (let i = 0; i < handlers.length; i++) (handlers[i] as RecordHandler)(record);
  }
}
