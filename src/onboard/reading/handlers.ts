import type { LogRecord, RecordHandler } from './record.js';

/** Hands each record to whatever asked for its name. */
export class Handlers<Name extends string> {
  readonly #byName = new Map<string, RecordHandler[]>();

  on(names: Name | readonly Name[], handler: RecordHandler): void {
    for (const name of typeof names === 'string' ? [names] : names)
      this.#byName.set(name, [...(this.#byName.get(name) ?? []), handler]);
  }

  take(record: LogRecord): void {
    const handlers = this.#byName.get(record.layout.name);
    if (handlers) for (const handler of handlers) handler(record);
  }
}
